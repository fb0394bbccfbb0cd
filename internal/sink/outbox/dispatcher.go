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
func (d *Dispatcher) Failing() bool { return d.failing.Load() }

// Run sends until ctx ends.
func (d *Dispatcher) Run(ctx context.Context) {
	var reminded time.Time
	var pause time.Duration
	for {
		err := d.Flush(ctx)
		if err == nil && d.Remind != nil && time.Since(reminded) >= remindInterval {
			err = d.Remind(ctx)
			if err == nil {
				reminded = time.Now()
			}
		}
		if ctx.Err() != nil {
			return
		}
		d.noteAttempt(err)
		pause = d.nextPause(pause, err)
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

// noteAttempt logs when delivery starts and stops failing.
func (d *Dispatcher) noteAttempt(err error) {
	wasFailing := d.failing.Swap(err != nil)
	switch {
	case err != nil && !wasFailing:
		d.Log.Warn("cannot deliver; it waits in the ledger", "target", d.Target, "error", err)
	case err == nil && wasFailing:
		d.Log.Info("delivery has caught up", "target", d.Target)
	}
}

// nextPause doubles the last one after each failure, unless the server has named its own.
func (d *Dispatcher) nextPause(last time.Duration, err error) time.Duration {
	asked, _ := errors.AsType[RetryAfter](err)
	switch {
	case err == nil && d.Prompt:
		return promptInterval
	case err == nil:
		return pollInterval
	case asked.Pause > 0:
		return min(asked.Pause, longestRetryAfter)
	}
	return min(2*max(last, pollInterval), longestRetry)
}

// Flush sends until nothing waits or an attempt fails.
func (d *Dispatcher) Flush(ctx context.Context) error {
	for {
		batch, err := d.Queue.NextBatch(d.Target)
		if err != nil || len(batch.Lines) == 0 {
			return err
		}
		refusals, err := d.Sender.Send(ctx, batch.Lines)
		if err != nil {
			return err
		}
		if len(refusals) > 0 {
			d.Log.Error("some lines were refused for good, and are set aside in the ledger",
				"target", d.Target, "answer", refusals[0].Answer)
		}
		if err := d.Queue.Delivered(batch, refusals); err != nil {
			return err
		}
	}
}
