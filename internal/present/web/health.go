package web

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/pipewarden/pipewarden/internal/agent"
)

// problems lists what keeps the agent from counting.
func (s server) problems(status agent.Status, err error) []string {
	if stalled := errors.Join(err, status.Stalled); stalled != nil {
		return []string{stalled.Error()}
	}
	problems := []string{}
	for _, source := range status.Sources {
		if source.Problem != nil {
			problems = append(problems, s.agent.Config().Redact(fmt.Sprintf("%s: %v", source.URL, source.Problem)))
		}
	}
	return problems
}

// health needs no token, and tells the cause only to those who have one.
func (s server) health(w http.ResponseWriter, r *http.Request) {
	switch problems := s.problems(s.agent.Status()); {
	case len(problems) == 0:
		fmt.Fprintln(w, "ok")
	case s.authorised(r):
		http.Error(w, strings.Join(problems, "\n"), http.StatusServiceUnavailable)
	default:
		http.Error(w, "not ready", http.StatusServiceUnavailable)
	}
}
