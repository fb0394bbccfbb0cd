package agent

import (
	"errors"
	"log/slog"
	"slices"
	"sync"

	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/source/mqttsource"
)

// sources returns those that feed the ledger. A new kind of source is one more line here.
// Kafka is not among them, as each of its partitions is an origin of its own: see [member].
func (s *session) sources() []source.Source {
	return slices.Concat(
		mqttsource.All(s.config, s.broker, s.clientID()),
	)
}

func (s *session) ledgerInputs() (inputs []input) {
	for _, src := range s.sources() {
		identity := src.Identity()
		inputs = append(inputs, input{src, s.addSubscription(identity.URL, identity.ClientID).report})
	}
	return inputs
}

// SourceStatus is how a subscription is doing.
type SourceStatus struct {
	URL, ClientID string
	Problem       error // nil while subscribed
}

var errNotConnected = errors.New("not connected yet")

// subscription holds a source's status, and logs each change in it. It is safe for concurrent use.
type subscription struct {
	log *slog.Logger

	mu     sync.Mutex
	status SourceStatus
}

func (s *session) addSubscription(url, clientID string) *subscription {
	added := &subscription{
		log:    s.log.With("broker", url, "client_id", clientID),
		status: SourceStatus{URL: url, ClientID: clientID, Problem: errNotConnected},
	}
	s.subscriptions = append(s.subscriptions, added)
	return added
}

func (s *subscription) report(problem error) {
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

func (s *subscription) current() SourceStatus {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}
