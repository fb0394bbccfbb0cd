package agent

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/source/broker"
)

// SourceStatus is how a subscription is doing.
type SourceStatus struct {
	URL, ClientID string
	Problem       error // nil while subscribed
}

// source logs each change in how a subscription is doing.
type source struct {
	log *slog.Logger

	mu     sync.Mutex
	status SourceStatus
}

func newSource(url, clientID string, log *slog.Logger) *source {
	return &source{log: log.With("broker", url, "client_id", clientID), status: SourceStatus{url, clientID, errors.New("not connected yet")}}
}

func (s *source) report(problem error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch before := s.status.Problem; {
	case problem == nil && before != nil:
		s.log.Info("subscribed")
	case problem != nil && (before == nil || before.Error() != problem.Error()):
		s.log.Warn("not subscribed; retrying", "error", problem)
	}
	s.status.Problem = problem
}

func (s *source) current() SourceStatus {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}

// Connection says how to reach a source's broker; embedded is the settings of the embedded one.
func Connection(settings configs.MQTT, embedded *configs.Broker) mqtt.Connection {
	connection := mqtt.Connection{URL: settings.URL, Username: settings.Username, Password: settings.Password, TLS: settings.TLS}
	if settings.URL == "" {
		connection = broker.Connection(*embedded)
	}
	connection.KeepAlive = settings.KeepAlive
	return connection
}

func (s *session) subscription(index int, settings configs.MQTT) mqtt.Subscription {
	subscription := mqtt.Subscription{Topics: settings.Topics, Deliver: func(ctx context.Context, m mqtt.Message) { s.queue.put(ctx, index, m) }}
	var embedded *configs.Broker
	if settings.URL == "" {
		embedded, subscription.Prepare = &s.broker.Settings, s.broker.Rewind
	}
	subscription.Connection = Connection(settings, embedded)
	// The MQTT session belongs with the ledger: the broker holds what this ledger has not acknowledged.
	subscription.Connection.ClientID = cmp.Or(settings.ClientID, "pipewarden-"+s.ledger.AgentID)
	source := newSource(subscription.Connection.URL, subscription.Connection.ClientID, s.log)
	s.sources, subscription.Status = append(s.sources, source), source.report
	return subscription
}
