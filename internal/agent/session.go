package agent

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/sink/forward"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/source/broker"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// session is the agent's work under one configuration, until that changes or the disk fills.
type session struct {
	config  *configs.Config
	log     *slog.Logger
	ledger  *ledger.Ledger
	broker  *broker.Broker // nil without the embedded one
	results *resultCache

	ledgerLoop    *loop
	member        *member // nil outside a fleet
	loops         loopSet
	subscriptions []*subscription
	dispatchers   []*outbox.Dispatcher

	lastHealth time.Time
	overflowed bool // the outbox is over its limit, and that has been logged
}

func (a *Agent) newSession(config *configs.Config) (*session, error) {
	s := &session{config: config, log: a.log, ledger: a.ledger, broker: a.broker}
	s.results = newResultCache(config.Points)
	o, group, err := s.restoreLedger()
	if err != nil {
		return nil, fmt.Errorf("restoring from %s: %w", a.ledger.Path, err)
	}
	channels, err := s.channelsOfPoints(o)
	if err != nil {
		return nil, err
	}
	if config.Forward != nil {
		o.forwarder = forward.NewEncoder(config.Points, channels)
	}
	s.ledgerLoop = newLoop(o, newRoutes([]*pointGroup{group}, channels), s.ledgerInputs()...)
	s.ledgerLoop.housekeeping = s.housekeeping
	s.loops.add(s.ledgerLoop)

	if err := s.addDispatchers(); err != nil {
		return nil, err
	}
	if config.Kafka != nil {
		if s.member, err = s.newMember(channels); err != nil {
			return nil, fmt.Errorf("the kafka source: %w", err)
		}
	}
	return s, nil
}

// clientID names this agent to brokers. It belongs with the ledger, as a broker holds what that has not acknowledged.
func (s *session) clientID() string { return "pipewarden-" + s.ledger.AgentID }

// restoreLedger starts the ledger's origin. If Kafka is the only source, it builds only the points with a past there.
func (s *session) restoreLedger() (*origin, *pointGroup, error) {
	group := wholePlant(s.config)
	if s.config.Kafka != nil && len(s.sources()) == 0 {
		record, err := s.ledger.Read(s.config.Points)
		if err != nil {
			return nil, nil, err
		}
		group.plant.Points = slices.DeleteFunc(slices.Clone(s.config.Points), func(p plant.Point) bool {
			return !record.Holds(plant.Key(p.Component, p.Name))
		})
	}
	o, err := startLedgerOrigin(s.config, group, s.ledger, s.results, s.log)
	return o, group, err
}

// channelsOfPoints returns the channels that each configured point reads, by its key. A point that the ledger's origin
// lacks is built only for that, and to be shown as having no data.
func (s *session) channelsOfPoints(o *origin) (map[string][]string, error) {
	monitored := s.config.Plant()
	lists := make([][]string, len(monitored.Points))
	err := inParallel(len(lists), func(i int) error {
		settings := monitored.Points[i]
		if p := o.byKey[plant.Key(settings.Component, settings.Name)]; p != nil {
			lists[i] = p.Channels()
			return nil
		}
		point, err := engine.Revive(monitored, settings, nil)
		if err != nil {
			return err
		}
		blank, _ := outlook.Assess(point)
		s.results.post(ledgerOrigin, 0, blank)
		lists[i] = point.Channels()
		return nil
	})
	channels := map[string][]string{}
	for i, p := range monitored.Points {
		channels[plant.Key(p.Component, p.Name)] = lists[i]
	}
	return channels, err
}

// run works until ctx ends, the ledger cannot be written, or a usable configuration comes, which it returns.
func (s *session) run(ctx context.Context, reloads <-chan *configs.Config) (next *configs.Config, err error) {
	// The dispatchers outlive the loops, whose last commits may raise alerts.
	dispatchCtx, stopDispatchers := context.WithCancel(context.WithoutCancel(ctx))
	var dispatchers sync.WaitGroup
	for _, d := range s.dispatchers {
		dispatchers.Go(func() { d.Run(dispatchCtx) })
	}

	workCtx, stopWork := context.WithCancel(ctx)
	var work sync.WaitGroup
	work.Go(func() {
		next = s.awaitReload(workCtx, reloads)
		stopWork()
	})
	if s.member != nil {
		work.Go(func() { s.member.run(workCtx) })
	}
	err = s.ledgerLoop.run(workCtx)
	stopWork()
	work.Wait()

	stopDispatchers()
	dispatchers.Wait()
	if next == nil && err == nil {
		s.flushOutbox(context.WithoutCancel(ctx))
	}
	for _, d := range s.dispatchers {
		d.Sender.Close()
	}
	return next, err
}

// awaitReload returns the first configuration that the agent can change to, or nil once ctx ends.
func (s *session) awaitReload(ctx context.Context, reloads <-chan *configs.Config) *configs.Config {
	for {
		select {
		case <-ctx.Done():
			return nil
		case next := <-reloads:
			refusal := needsRestart(s.config, next)
			if refusal == nil {
				refusal = s.ledgerLoop.origin.canContinueUnder(next)
			}
			if refusal == nil {
				return next
			}
			s.log.Error("the new configuration is refused, and the old one stays", "error", refusal)
		}
	}
}

// housekeeping looks after the disk and the outbox, and reports the agent's health.
func (s *session) housekeeping(now time.Time) error {
	if s.broker != nil && !s.broker.Storing() {
		return fmt.Errorf("%w: the embedded broker cannot store messages", ledger.ErrNoRoom)
	}
	if err := s.ledger.CheckRoom(s.config.Ledger.MinFree); err != nil {
		return err
	}
	if err := s.reportHealth(now); err != nil {
		return err
	}
	return s.thinOutbox()
}

// loopSet is the running loops, by the names of their origins. It is safe for concurrent use.
type loopSet struct{ byOrigin sync.Map }

func (s *loopSet) add(l *loop)    { s.byOrigin.Store(l.origin.name, l) }
func (s *loopSet) remove(l *loop) { s.byOrigin.Delete(l.origin.name) }

// get returns nil for an origin that this agent does not count.
func (s *loopSet) get(origin string) *loop {
	l, _ := s.byOrigin.Load(origin)
	found, _ := l.(*loop)
	return found
}
