// Package web serves the page, the API and the metrics over HTTP.
package web

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"github.com/pipewarden/pipewarden/internal/agent"
)

const (
	maxBody = 16 << 10 // bytes
	// The page loads nothing from elsewhere, and no other site may frame it.
	policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
		"img-src 'self' data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

type server struct {
	agent     *agent.Agent
	simulated bool
	reporting chan struct{} // one report at a time, as each takes a core
}

// routes are the API's, each of which openapi.yaml describes.
func (s server) routes() map[string]http.Handler {
	return map[string]http.Handler{
		"GET /healthz":             http.HandlerFunc(s.health),
		"GET /metrics":             metricsHandler(s.agent),
		"GET /api/v1/openapi.yaml": asset("application/yaml", openAPI),
		"GET /api/v1/points":       answer(s.points),
		"GET /api/v1/cycles":       answer(s.cycles),
		"GET /api/v1/faults":       answer(s.faults),
		"GET /api/v1/settings":     answer(s.settings),
		"GET /api/v1/days":         answer(s.days),
		"GET /api/v1/events":       answer(s.events),
		"GET /api/v1/what-if":      answer(s.whatIf),
		"GET /api/v1/alerts":       answer(s.alerts),
		"POST /api/v1/acknowledge": answer(s.acknowledge),
		"GET /api/v1/report":       http.HandlerFunc(s.report),
	}
}

func (s server) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range s.routes() {
		mux.Handle(pattern, handler)
	}
	s.addPages(mux)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("Cache-Control", "no-store")
		r.Body = http.MaxBytesReader(w, r.Body, maxBody)
		if r.URL.Path == "/healthz" || s.admit(w, r) {
			mux.ServeHTTP(w, r)
		}
	})
}

// Serve answers on a listener until ctx ends. With simulated set, results say that they are.
func Serve(ctx context.Context, listener net.Listener, a *agent.Agent, simulated bool) error {
	s := server{agent: a, simulated: simulated, reporting: make(chan struct{}, 1)}
	httpServer := &http.Server{
		Handler:           s.handler(),
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       10 * time.Second,
		WriteTimeout:      time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          log.New(io.Discard, "", 0), // a stranger's failed handshake is not the plant's concern
	}
	if a.Config().HTTP.TLS != nil {
		// Asking each time lets a reload renew the certificate.
		current := func(*tls.ClientHelloInfo) (*tls.Config, error) { return a.Config().HTTP.TLS, nil }
		listener = tls.NewListener(listener, &tls.Config{MinVersion: tls.VersionTLS12, GetConfigForClient: current})
	}
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return fmt.Errorf("serving HTTP: %w", err)
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if httpServer.Shutdown(grace) != nil {
		return httpServer.Close()
	}
	return nil
}

func asset(mediaType, content string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		_, _ = io.WriteString(w, content) // a client that has left needs no answer
	})
}
