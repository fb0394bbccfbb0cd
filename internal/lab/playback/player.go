// Package playback publishes samples as JSON messages, paced by their own times.
package playback

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	// messageBytes is the size at which a message is sent; few large messages keep a broker's queue short.
	messageBytes = 64 << 10
	// A row that is due within slack is not waited for, so that it can share a message with those before it.
	slack = 50 * time.Millisecond
)

// Publisher sends one message.
type Publisher interface {
	Publish(ctx context.Context, topic string, payload []byte) error
}

// Pace says when samples are sent, and with which times.
type Pace struct {
	Speed float64 // event time per wall time; +Inf never waits
	Start *int64  // if set, times are shifted so that the first is this
}

// Player publishes to one topic.
type Player struct {
	Messages int // published so far

	publisher Publisher
	topic     string
	pace      Pace
	began     time.Time // when the first sample was played; zero until then
	firstTime int64     // that sample's own time
	message   []byte    // a JSON array that is not yet closed
}

// New returns a Player whose clock starts with its first sample.
func New(publisher Publisher, topic string, pace Pace) *Player {
	return &Player{publisher: publisher, topic: topic, pace: pace}
}

// Play waits until a row of samples is due, and queues it. Call Flush after the last.
func (p *Player) Play(ctx context.Context, samples []ingest.Sample) error {
	if len(samples) == 0 {
		return nil
	}
	if p.began.IsZero() {
		p.began = time.Now()
		p.firstTime = samples[0].Time
	}
	if err := p.waitFor(ctx, samples[0].Time); err != nil {
		return err
	}
	samples = slices.Clone(samples)
	slices.SortStableFunc(samples, func(a, b ingest.Sample) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Channel, b.Channel))
	})
	if p.pace.Start != nil {
		for i := range samples {
			samples[i].Time += *p.pace.Start - p.firstTime
		}
	}
	p.message = ingest.AppendJSON(p.message, samples)
	if len(p.message) >= messageBytes {
		return p.Flush(ctx)
	}
	return nil
}

// waitFor waits until a sample's time is due. Before any wait, it publishes what is queued.
func (p *Player) waitFor(ctx context.Context, sampleTime int64) error {
	due := time.Duration(min(float64(sampleTime-p.firstTime)/p.pace.Speed, timestamp.Limit))
	if due-time.Since(p.began) <= slack {
		return nil
	}
	if err := p.Flush(ctx); err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(due - time.Since(p.began)):
		return nil
	}
}

// Flush publishes what is queued.
func (p *Player) Flush(ctx context.Context) error {
	if len(p.message) == 0 {
		return nil
	}
	payload := p.message
	p.message = nil
	p.Messages++
	return p.publisher.Publish(ctx, p.topic, append(payload, ']'))
}
