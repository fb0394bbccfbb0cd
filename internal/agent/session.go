package agent

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/sink/forward"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/sink/notify"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/source/broker"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const (
	refreshInterval = 500 * time.Millisecond
	finalFlush      = 3 * time.Second
)

// session is the agent's work under one configuration, until that changes or the disk fills.
type session struct {
	config    *configs.Config
	log       *slog.Logger
	ledger    *ledger.Ledger
	broker    *broker.Broker // nil without the embedded one
	member    *member        // nil outside a fleet
	board     *board
	queue     *queue
	reception *reception

	acknowledgements chan acknowledgement
	lastHealth       time.Time

	sources    []*source
	couriers   []*outbox.Dispatcher
	helpers    []func(context.Context)
	overflowed bool

	mu   sync.Mutex // guards core
	core *core
}

func (a *Agent) newSession(config *configs.Config) (s *session, err error) {
	s = &session{config: config, log: a.log, ledger: a.ledger, broker: a.broker, board: newBoard(config), queue: newQueue(), acknowledgements: make(chan acknowledgement)}
	if err := s.restore(); err != nil {
		return nil, fmt.Errorf("restoring from %s: %w", a.ledger.Path, err)
	}
	for i, settings := range config.Sources {
		s.helpers = append(s.helpers, s.subscription(i, settings).Run)
	}
	if config.InfluxDB != nil {
		s.addCourier(outbox.InfluxDB, influx.NewSender(config))
	}
	for _, settings := range config.Notifiers {
		notifier := notify.Notifier{Notifier: settings}
		courier := s.addCourier(notifier.Target(), notifier)
		courier.Prompt, courier.Remind = true, func(ctx context.Context) error { return notifier.Remind(ctx, s.firing()) }
	}
	if config.Forward != nil {
		client, err := kafka.NewClient(config.Forward.Cluster, "pipewarden-"+a.ledger.AgentID)
		if err != nil {
			return nil, fmt.Errorf("forward: %w", err)
		}
		s.addCourier(outbox.Kafka, forward.Forwarder{Client: client, Topic: config.Forward.Topic})
	}
	if config.Kafka != nil {
		if s.member, err = s.newMember(); err != nil {
			return nil, fmt.Errorf("the kafka source: %w", err)
		}
		s.sources, s.helpers = append(s.sources, s.member.source), append(s.helpers, s.member.run)
	}
	return s, nil
}

func (s *session) restore() error {
	own := *s.config
	if len(own.Sources) == 0 && own.Kafka != nil { // nothing feeds the ledger's points, so only those with a past there are built
		stored, _, err := s.ledger.Points(own.Points)
		if own.Points = nil; err != nil {
			return err
		}
		for i, point := range stored {
			if point.ID != 0 {
				own.Points = append(own.Points, s.config.Points[i])
			}
		}
	}
	var err error
	if s.core, err = load(&own, s.ledger, s.board, s.log, time.Now()); err == nil {
		s.reception, err = newReception(s.config, s.ledger, s.core.points, s.log)
	}
	return err
}

func (s *session) addCourier(target outbox.Target, sender outbox.Sender) *outbox.Dispatcher {
	courier := &outbox.Dispatcher{Target: target, Sender: sender, Queue: s.ledger, Log: s.log}
	s.couriers, s.helpers = append(s.couriers, courier), append(s.helpers, courier.Run)
	return courier
}

// run works until ctx ends, the ledger cannot be written, or a usable configuration comes, which it
// returns. Messages not yet on disk at that moment stay unacknowledged, and the broker sends them again.
func (s *session) run(ctx context.Context, reloads <-chan *configs.Config) (*configs.Config, error) {
	// The helpers outlive ctx, so that the last acknowledgements still go out.
	helpersCtx, stopHelpers := context.WithCancel(context.WithoutCancel(ctx))
	var helpers sync.WaitGroup
	for _, helper := range s.helpers {
		helpers.Go(func() { helper(helpersCtx) })
	}
	next, err := s.work(ctx, reloads)
	stopHelpers()
	helpers.Wait()
	flushCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), finalFlush)
	defer cancel()
	for _, courier := range s.couriers {
		if next == nil && err == nil && courier.Flush(flushCtx) != nil {
			s.log.Warn("the outbox waits in the ledger until the next start", "target", courier.Target)
		}
		courier.Sender.Close()
	}
	return next, err
}

func (s *session) work(ctx context.Context, reloads <-chan *configs.Config) (*configs.Config, error) {
	pipeline := s.startPipeline(ctx)
	defer pipeline.stop()
	drained := func(work func(*core) error) error {
		if err := pipeline.drain(); err != nil {
			return err
		}
		return s.locked(work)
	}
	settle := func(c *core) error { return c.settle(time.Now()) }
	timer := time.NewTimer(refreshInterval)
	defer timer.Stop()
	for {
		var err error
		select {
		case <-ctx.Done():
			return nil, drained(settle)
		case next := <-reloads:
			refusal := needsRestart(s.config, next)
			if refusal == nil {
				refusal = s.locked(func(c *core) error { return c.rehearse(next) })
			}
			if refusal == nil {
				return next, drained(settle)
			}
			s.log.Error("the new configuration is refused, and the old one stays", "error", refusal)
		case request := <-s.acknowledgements:
			if err = pipeline.drain(); err != nil {
				request.done <- err
			} else {
				err = s.locked(func(c *core) error { return c.acknowledge(request, time.Now()) })
			}
		case <-timer.C:
			began := time.Now()
			err = drained(s.tick)
			took := time.Since(began)
			timer.Reset(max(refreshInterval-took, took/2)) // however many points move at once, intake keeps its share
		case b := <-pipeline.decoded:
			s.mu.Lock()
			s.core.count(b, time.Now())
			s.mu.Unlock()
			pipeline.write(b)
		case <-pipeline.failed:
			err = pipeline.drain()
		}
		if err != nil {
			return nil, err
		}
	}
}

func (s *session) tick(c *core) error {
	if s.broker != nil && !s.broker.Storing() {
		return fmt.Errorf("%w: the embedded broker cannot store messages", ledger.ErrNoRoom)
	}
	if err := s.ledger.CheckRoom(s.config.Ledger.MinFree); err != nil {
		return err
	}
	if err := c.tick(time.Now()); err != nil {
		return err
	}
	if err := s.reportHealth(time.Now()); err != nil {
		return err
	}
	overflows, err := s.ledger.Thin(s.config.Ledger.OutboxLimit)
	if overflows && !s.overflowed {
		s.log.Error("the outbox is over ledger.outbox_limit with no trends left to thin; damage, cycles, alerts and forwarded samples are kept, and it goes on growing")
	}
	s.overflowed = overflows
	return err
}

func (s *session) locked(work func(*core) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return work(s.core)
}
