package agent

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/internal/source"
)

const (
	tickInterval = 500 * time.Millisecond
	// settleTime is what a store gets for the last checkpoints, so that a dead Kafka cannot hold up a stop.
	settleTime = 10 * time.Second
)

// input is a source, and where to say how it is doing.
type input struct {
	source.Source
	report func(problem error)
}

// loop takes an origin's messages, counts them, stores them, acknowledges them, and judges the alerts.
// Sources decode ahead of it and a writer stores behind it, so that its own goroutine does little but count.
type loop struct {
	origin *origin
	inputs []input
	routes *routes
	// housekeeping, if not nil, comes before each tick. Its error ends the loop.
	housekeeping     func(now time.Time) error
	acknowledgements chan acknowledgement
}

func newLoop(o *origin, r *routes, inputs ...input) *loop {
	o.store = newAcknowledgingStore(o.store, inputs)
	return &loop{origin: o, inputs: inputs, routes: r, acknowledgements: make(chan acknowledgement)}
}

// run works until ctx ends, and then checkpoints every point. After an error the origin must not be used again.
// Messages that are not stored by then stay unacknowledged, and their sources deliver them again.
func (l *loop) run(ctx context.Context) error {
	// The sources outlive ctx, so that the last acknowledgements still go out.
	sourcesCtx, stopSources := context.WithCancel(context.WithoutCancel(ctx))
	var sources sync.WaitGroup
	defer sources.Wait()
	defer stopSources()
	batches := make(chan *batch)
	sourceFailures := make(chan error, len(l.inputs))
	for _, in := range l.inputs {
		sources.Go(func() {
			if err := l.receive(sourcesCtx, in, batches); err != nil {
				sourceFailures <- fmt.Errorf("resuming %s: %w", cmp.Or(in.Identity().URL, in.Identity().Key), err)
			}
		})
	}

	// A write that has begun is never cut short by a stop.
	writeCtx := context.WithoutCancel(ctx)
	w := startWriter(writeCtx, l.origin.store)
	defer w.stop()
	timer := time.NewTimer(tickInterval)
	defer timer.Stop()
	for {
		var err error
		select {
		case b := <-batches:
			err = l.count(w, b)
		case <-timer.C:
			began := time.Now()
			err = l.whenWritten(w, func() error { return l.tick(writeCtx, began) })
			took := time.Since(began)
			timer.Reset(max(tickInterval-took, took/2)) // however many points move at once, intake keeps its share
		case request := <-l.acknowledgements:
			err = l.acknowledge(writeCtx, w, request)
		case <-w.failed:
			err = w.wait()
		case err = <-sourceFailures:
		case <-ctx.Done():
			settleCtx, cancel := context.WithTimeout(writeCtx, settleTime)
			err = l.whenWritten(w, func() error { return l.origin.settle(settleCtx, time.Now()) })
			cancel()
			return err
		}
		if err != nil {
			return err
		}
	}
}

// receive runs a source from its stored bookmark, and passes on its batches.
func (l *loop) receive(ctx context.Context, in input, batches chan<- *batch) error {
	key := in.Identity().Key
	from, err := l.origin.store.Bookmark(key)
	if err != nil {
		return err
	}
	intake := newIntake(key, from, l.routes, l.origin.config, l.origin.log)
	deliver := func(delivered source.Batch) {
		select {
		case batches <- intake.take(delivered, time.Now()):
		case <-ctx.Done():
		}
	}
	return in.Run(ctx, from, source.Receiver{Deliver: deliver, Report: in.report, Counted: l.newestCounted()})
}

// newestCounted is the time of the newest step in any point's result, in Unix nanoseconds, or zero.
func (l *loop) newestCounted() (newest int64) {
	for _, r := range l.origin.results.configured() {
		if r.LastTime != nil {
			newest = max(newest, r.LastTime.UnixNano())
		}
	}
	return newest
}

func (l *loop) count(w *writer, b *batch) error {
	l.origin.mu.Lock()
	err := l.origin.count(b, time.Now())
	l.origin.mu.Unlock()
	if err == nil {
		w.write(b.commit)
	}
	return err
}

// whenWritten does work that commits. It first waits for the writer, as a checkpoint must follow its samples.
func (l *loop) whenWritten(w *writer, work func() error) error {
	if err := w.wait(); err != nil {
		return err
	}
	l.origin.mu.Lock()
	defer l.origin.mu.Unlock()
	return work()
}

func (l *loop) tick(ctx context.Context, now time.Time) error {
	if l.housekeeping != nil {
		if err := l.housekeeping(now); err != nil {
			return err
		}
	}
	return l.origin.tick(ctx, time.Now())
}

// acknowledge stores someone's acknowledgement of an alert, and answers the request.
func (l *loop) acknowledge(ctx context.Context, w *writer, request acknowledgement) error {
	refusal := ErrNotFiring
	err := l.whenWritten(w, func() error {
		if !l.origin.acknowledge(request) {
			return nil
		}
		refusal = nil
		return l.origin.tick(ctx, time.Now())
	})
	request.done <- cmp.Or(err, refusal)
	return err
}
