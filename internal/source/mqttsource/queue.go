package mqttsource

import (
	"context"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/source"
)

const (
	// One batch takes whatever has arrived, up to these limits. They leave some of what a broker sends ahead
	// for the batches that are being counted and written. ledger.commit_messages has the same upper limit.
	maxBatchMessages = 200
	maxBatchBytes    = 4 << 20

	queuedMessages = 1024
	queuedBytes    = 4 * ingest.MaxMessageSize
)

// delivery is a message that waits for its batch.
type delivery struct {
	source.Raw
	ack   func()
	reply func(topic string, body []byte)
}

// queue holds deliveries in bounded memory, so that the connection goes on answering while a batch is counted.
type queue struct {
	waiting chan delivery
	room    *semaphore.Weighted
}

func newQueue() *queue {
	return &queue{make(chan delivery, queuedMessages), semaphore.NewWeighted(queuedBytes)}
}

// put waits for room. A message that it drops is not acknowledged, and comes again.
func (q *queue) put(ctx context.Context, m mqtt.Message) {
	d := delivery{source.NewRaw(m.Topic, m.Payload, time.Now()), m.Ack, m.Reply}
	d.Retained = m.Retained
	if ctx.Err() != nil {
		return
	}
	if err := q.room.Acquire(ctx, int64(len(d.Body))); err != nil {
		return
	}
	select {
	case q.waiting <- d:
	case <-ctx.Done():
	}
}

// gather waits for the wanted number of deliveries, so that they share one sync, and takes any more that are there.
// The first of them waits no longer than patience. It returns nil once ctx ends.
func (q *queue) gather(ctx context.Context, wanted int, patience time.Duration) []delivery {
	var first delivery
	select {
	case first = <-q.waiting:
	case <-ctx.Done():
		return nil
	}
	batch := []delivery{first}
	size := len(first.Body)
	defer func() { q.room.Release(int64(size)) }()
	deadline := time.NewTimer(patience - time.Since(time.Unix(0, first.Arrival)).Abs())
	defer deadline.Stop()

	for len(batch) < maxBatchMessages && size < maxBatchBytes && (len(batch) < wanted || len(q.waiting) > 0) {
		expired := deadline.C
		if len(q.waiting) > 0 {
			expired = nil
		}
		select {
		case d := <-q.waiting:
			batch = append(batch, d)
			size += len(d.Body)
		case <-expired:
			return batch
		case <-ctx.Done():
			return nil
		}
	}
	return batch
}
