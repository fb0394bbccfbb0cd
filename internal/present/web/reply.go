package web

import (
	"encoding/json"
	"errors"
	"net/http"

	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// badRequest is the client's mistake.
type badRequest struct{ error }

func statusOf(err error) int {
	switch {
	case errors.As(err, new(badRequest)):
		return http.StatusBadRequest
	case errors.Is(err, agent.ErrNoSuchPoint):
		return http.StatusNotFound
	case errors.Is(err, agent.ErrNotFiring) || errors.Is(err, agent.ErrElsewhere):
		return http.StatusConflict
	case errors.Is(err, ledger.ErrNoRoom):
		return http.StatusServiceUnavailable
	}
	return http.StatusInternalServerError
}

// answer serves a value, or an error, as JSON.
type answer func(*http.Request) (any, error)

func (a answer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if body, err := a(r); err != nil {
		fail(w, statusOf(err), err.Error())
	} else {
		reply(w, http.StatusOK, body)
	}
}

func fail(w http.ResponseWriter, status int, message string) {
	reply(w, status, map[string]string{"error": message})
}

func reply(w http.ResponseWriter, status int, body any) {
	data, err := json.MarshalIndent(body, "", "  ")
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(data, '\n')) // a client that has left needs no answer
}
