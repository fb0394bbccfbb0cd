package agent

import (
	"context"
	"fmt"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/sink/forward"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/sink/notify"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// finalFlush is how long a stop waits for the outbox to empty.
const finalFlush = 3 * time.Second

// addDispatchers gives each configured target of the outbox its dispatcher.
func (s *session) addDispatchers() error {
	add := func(target outbox.Target, sender outbox.Sender) *outbox.Dispatcher {
		d := &outbox.Dispatcher{Target: target, Sender: sender, Queue: s.ledger, Log: s.log}
		s.dispatchers = append(s.dispatchers, d)
		return d
	}
	if s.config.InfluxDB != nil {
		add(outbox.InfluxDB, influx.NewSender(s.config))
	}
	for _, settings := range s.config.Notifiers {
		notifier := notify.Notifier{Notifier: settings}
		d := add(notifier.Target(), notifier)
		d.Prompt = true
		d.Remind = func(ctx context.Context) error { return notifier.Remind(ctx, s.firing()) }
	}
	if s.config.Forward != nil {
		client, err := kafka.NewClient(s.config.Forward.Cluster, s.clientID())
		if err != nil {
			return fmt.Errorf("forward: %w", err)
		}
		add(outbox.Kafka, forward.Sender{Client: client, Topic: s.config.Forward.Topic})
	}
	return nil
}

// firing lists the alerts that this agent answers for.
func (s *session) firing() (firing []alerts.Alert) {
	for _, r := range s.results.configured() {
		if r.Agent != "" && r.Agent != s.ledger.AgentID {
			continue
		}
		for _, standing := range r.Alerts {
			if standing.State == alerts.Firing {
				firing = append(firing, standing.Alert)
			}
		}
	}
	return firing
}

func (s *session) thinOutbox() error {
	overflows, err := s.ledger.Thin(s.config.Ledger.OutboxLimit)
	if overflows && !s.overflowed {
		s.log.Error("the outbox is over ledger.outbox_limit with no trends left to thin; " +
			"damage, cycles, alerts and forwarded samples are kept, and it goes on growing")
	}
	s.overflowed = overflows
	return err
}

func (s *session) flushOutbox(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, finalFlush)
	defer cancel()
	for _, d := range s.dispatchers {
		if err := d.Flush(ctx); err != nil {
			s.log.Warn("the outbox waits in the ledger until the next start", "target", d.Target)
		}
	}
}
