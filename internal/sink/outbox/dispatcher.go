// Package outbox empties the ledger's outbox, however long its targets are away.
package outbox

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"
)

const (
	pollInterval   = 500 * time.Millisecond
	promptInterval = 50 * time.Millisecond
	remindInterval = time.Minute
	longestRetry   = 15 * time.Second
	// longestRetryAfter caps what a server may ask for.
	longestRetryAfter = 5 * time.Minute
)

// Sender reaches a target. An error is worth retrying, and a refusal is not.
type Sender interface {
	Send(ctx context.Context, lines []byte) ([]Refusal, error)
	Close()
}

// RetryAfter is an error from a server that has asked for a pause.
type RetryAfter struct {
	Err   error
	Pause time.Duration
}

func (r RetryAfter) Error() string { return r.Err.Error() }

// Dispatcher carries one target's lines, in order.
type Dispatcher struct {
	Target Target
	Sender Sender
	Queue  Queue
	Log    *slog.Logger
	// Prompt is for what must not wait to share a batch, as alerts must not.
	Prompt bool
	// Remind, if not nil, is called now and then while nothing waits.
	Remind func(context.Context) error

	failing atomic.Bool
}

// Failing reports whether the latest attempt failed.
func (c *Dispatcher) Failing() bool { return c.failing.Load() }

// Run sends until ctx ends.
func (c *Dispatcher) Run(ctx context.Context) {
	var reminded time.Time
	for wait := pollInterval; ; {
		err := c.Flush(ctx)
		if err == nil && c.Remind != nil && time.Since(reminded) >= remindInterval {
			if err = c.Remind(ctx); err == nil {
				reminded = time.Now()
			}
		}
		if ctx.Err() != nil {
			return
		}
		switch wasFailing := c.failing.Swap(err != nil); {
		case err != nil && !wasFailing:
			c.Log.Warn("cannot deliver; it waits in the ledger", "target", c.Target, "error", err)
		case err == nil && wasFailing:
			c.Log.Info("delivery has caught up", "target", c.Target)
		}
		if wait = min(2*max(wait, pollInterval), longestRetry); err == nil && c.Prompt {
			wait = promptInterval
		} else if err == nil {
			wait = pollInterval
		} else if asked, ok := errors.AsType[RetryAfter](err); ok && asked.Pause > 0 {
			wait = min(asked.Pause, longestRetryAfter)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// Flush sends until nothing waits or an attempt fails.
func (c *Dispatcher) Flush(ctx context.Context) error {
	for {
		batch, err := c.Queue.NextBatch(c.Target)
		if err != nil || len(batch.Lines) == 0 {
			return err
		}
		refusals, err := c.Sender.Send(ctx, batch.Lines)
		if err != nil {
			return err
		}
		if len(refusals) > 0 {
			c.Log.Error("some lines were refused for good, and are set aside in the ledger", "target", c.Target, "answer", refusals[0].Answer)
		}
		if err := c.Queue.Delivered(batch, refusals); err != nil {
			return err
		}
	}
}
