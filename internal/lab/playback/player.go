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
	// slack lets rows that are due within it share a message.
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
	began     time.Time // zero until the first sample
	first     int64
	message   []byte // being filled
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
		p.began, p.first = time.Now(), samples[0].Time
	}
	due := min(float64(samples[0].Time-p.first)/p.pace.Speed, timestamp.Limit)
	if wait := time.Duration(due) - time.Since(p.began); wait > slack {
		if err := p.Flush(ctx); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Duration(due) - time.Since(p.began)):
		}
	}
	samples = slices.Clone(samples)
	slices.SortStableFunc(samples, func(a, b ingest.Sample) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Channel, b.Channel))
	})
	for i := 0; p.pace.Start != nil && i < len(samples); i++ {
		samples[i].Time += *p.pace.Start - p.first
	}
	if p.message = ingest.AppendJSON(p.message, samples); len(p.message) >= messageBytes {
		return p.Flush(ctx)
	}
	return nil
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
