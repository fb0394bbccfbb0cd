package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// webhook is a server that notes when each component's first large cycle is announced.
type webhook struct {
	url string

	mu      sync.Mutex
	alerted map[string]time.Time // Its keys are the components' names.
}

func newWebhook(h testkit.Host) *webhook {
	w := &webhook{alerted: map[string]time.Time{}}
	server := httptest.NewServer(w)
	h.Cleanup(server.Close)
	w.url = server.URL
	return w
}

func (w *webhook) ServeHTTP(response http.ResponseWriter, request *http.Request) {
	var body struct{ Alerts []alerts.Alert }
	if err := json.NewDecoder(request.Body).Decode(&body); err != nil {
		http.Error(response, err.Error(), http.StatusBadRequest)
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, alert := range body.Alerts {
		if alert.Rule == alerts.LargeCycle && w.alerted[alert.Component].IsZero() {
			w.alerted[alert.Component] = time.Now()
		}
	}
}

// firstAlert is zero if none has come.
func (w *webhook) firstAlert(component string) time.Time {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.alerted[component]
}
