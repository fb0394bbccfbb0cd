package agent

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/source/broker"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const (
	roomCheckInterval = 2 * time.Second
	// resumeMargin, in bytes above ledger.min_free, keeps a nearly full disk from starting and stopping the agent
	// by turns.
	resumeMargin = 1 << 20
)

// Agent is a started service.
type Agent struct {
	log    *slog.Logger
	ledger *ledger.Ledger
	broker *broker.Broker // nil without the embedded one, and while the disk is full

	mu      sync.Mutex
	config  *configs.Config
	session *session // the latest; nil if the disk has been full since the start
	stalled error    // why no message is being taken
}

// Start opens the ledger, restores every point and starts the embedded broker.
// Call [Agent.Run] to take messages, and [Agent.Close] in any case.
func Start(config *configs.Config, log *slog.Logger) (*Agent, error) {
	book, err := ledger.Open(config.StateDir)
	if err != nil {
		return nil, err
	}
	logMigration(book, log)
	a := &Agent{config: config, log: log, ledger: book}
	if err := a.stallIfFull(a.beginSession(config, 0)); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// beginSession needs some bytes of room beyond ledger.min_free.
func (a *Agent) beginSession(config *configs.Config, margin int64) error {
	if err := a.ledger.CheckRoom(config.Ledger.MinFree + margin); err != nil {
		return err
	}
	if config.Broker != nil && a.broker == nil {
		started, err := broker.Start(*config.Broker, filepath.Join(config.StateDir, "broker"), a.log)
		if err != nil {
			return err
		}
		a.broker = started
		a.log.Info("embedded broker listening", "address", started.Settings.Listen)
	}
	limitGarbage(len(config.Points))
	s, err := a.newSession(config)
	if err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.config = config
	a.session = s
	a.stalled = nil
	return nil
}

// stallIfFull stops intake if an error is a full disk, and returns any other. It stops the embedded broker too,
// so that publishers keep what that could not.
func (a *Agent) stallIfFull(cause error) error {
	if !errors.Is(cause, ledger.ErrNoRoom) {
		return cause
	}
	a.stopBroker()
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.stalled == nil {
		a.log.Error("no message is taken or acknowledged until there is room",
			"state_dir", a.config.StateDir, "error", cause)
	}
	a.stalled = cause
	return nil
}

func (a *Agent) stopBroker() {
	if a.broker != nil {
		a.broker.Stop()
		a.broker = nil
	}
}

// Close stops the embedded broker and releases the ledger.
func (a *Agent) Close() error {
	a.stopBroker()
	return a.ledger.Close()
}

// Run works until ctx ends, taking up each configuration that comes. It waits out a full disk.
// Meanwhile it checks what a start passes over in a large ledger, and stops if that is damaged.
func (a *Agent) Run(ctx context.Context, reloads <-chan *configs.Config) error {
	jobs, ctx := errgroup.WithContext(ctx)
	jobs.Go(func() error { return a.runSessions(ctx, reloads) })
	jobs.Go(func() error { return a.audit(ctx) })
	return jobs.Wait()
}

func (a *Agent) audit(ctx context.Context) error {
	err := a.ledger.Audit(ctx)
	if errors.Is(err, ledger.ErrDamaged) {
		return err
	}
	if err != nil && ctx.Err() == nil {
		a.log.Warn("the ledger could not be checked", "error", err)
	}
	return nil
}

func (a *Agent) runSessions(ctx context.Context, reloads <-chan *configs.Config) error {
	config := a.config
	for {
		var err error
		if a.stalled == nil {
			config, err = a.runSession(ctx, reloads)
		} else {
			err = a.tryToResume(ctx, config)
		}
		if err := a.stallIfFull(err); err != nil || ctx.Err() != nil {
			return err
		}
	}
}

// runSession runs the latest session and, after a reload, begins the next. It returns the configuration to go on with.
func (a *Agent) runSession(ctx context.Context, reloads <-chan *configs.Config) (*configs.Config, error) {
	next, err := a.session.run(ctx, reloads)
	if next == nil {
		return a.config, err
	}
	if err == nil {
		err = a.beginSession(next, 0)
	}
	if err == nil {
		a.log.Info("configuration reloaded", "points", len(next.Points))
	}
	return next, err
}

func (a *Agent) tryToResume(ctx context.Context, config *configs.Config) error {
	if !sleep(ctx, roomCheckInterval) {
		return nil
	}
	err := a.beginSession(config, resumeMargin)
	if err == nil {
		a.log.Info("there is room again; resuming")
	}
	return err
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(pause):
		return true
	}
}

// needsRestart names a change that a running agent cannot make.
func needsRestart(old, next *configs.Config) error {
	describe := func(b *configs.Broker) string {
		if b == nil {
			return ""
		}
		return fmt.Sprintf("%q %q %q %t", b.Listen, b.Username, b.Password, b.TLS == nil)
	}
	switch {
	case old.StateDir != next.StateDir:
		return errors.New("a change of state_dir needs a restart")
	case old.HTTP.Listen != next.HTTP.Listen || (old.HTTP.TLS == nil) != (next.HTTP.TLS == nil):
		return errors.New("a change of http.listen, or turning http.tls on or off, needs a restart")
	case describe(old.Broker) != describe(next.Broker):
		return errors.New("a change under broker needs a restart")
	}
	return nil
}
