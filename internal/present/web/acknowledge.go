package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/pipewarden/pipewarden/alerts"
)

// The longest name and note of an acknowledgement, in bytes.
const (
	maxName = 200
	maxNote = 1000
)

type acknowledgement struct {
	Component string      `json:"component"`
	Point     string      `json:"point"`
	Rule      alerts.Kind `json:"rule"`
	By        string      `json:"by"`
	Note      string      `json:"note"`
}

// acknowledge takes the API's JSON.
func (s server) acknowledge(r *http.Request) (any, error) {
	var a acknowledgement
	if err := json.NewDecoder(r.Body).Decode(&a); err != nil {
		return nil, badRequest{fmt.Errorf("the body must be a JSON object: %w", err)}
	}
	return map[string]bool{"acknowledged": true}, s.recordAcknowledgement(r.Context(), a)
}

// acknowledgeForm takes a page's form, and sends the browser back to that page.
func (s server) acknowledgeForm(w http.ResponseWriter, r *http.Request) {
	a := acknowledgement{
		Component: r.PostFormValue("component"),
		Point:     r.PostFormValue("point"),
		Rule:      alerts.Kind(r.PostFormValue("rule")),
		By:        r.PostFormValue("by"),
		Note:      r.PostFormValue("note"),
	}
	if err := s.recordAcknowledgement(r.Context(), a); err != nil {
		s.render(w, statusOf(err), "failure", "Not acknowledged", err.Error())
		return
	}
	back := "./" // relative, like every link, so that a proxy may add a prefix
	if r.PostFormValue("from") == "point" {
		back = pointLink(a.Component, a.Point)
	}
	w.Header().Set("Location", back)
	w.WriteHeader(http.StatusSeeOther)
}

func (s server) recordAcknowledgement(ctx context.Context, a acknowledgement) error {
	by := strings.TrimSpace(strings.ToValidUTF8(a.By, "?"))
	note := strings.TrimSpace(strings.ToValidUTF8(a.Note, "?"))
	if by == "" || len(by) > maxName || len(note) > maxNote || strings.ContainsFunc(by+note, unicode.IsControl) {
		const limits = "give a name of up to %d bytes, and a note of up to %d, each on one line"
		return badRequest{fmt.Errorf(limits, maxName, maxNote)}
	}
	return s.agent.Acknowledge(ctx, a.Component, a.Point, a.Rule, by, note)
}
