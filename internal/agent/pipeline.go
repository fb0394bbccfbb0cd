package agent

import (
	"context"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// waitingBatches is how many may be counted while a sync is under way. They share the next.
const waitingBatches = 3

// pipeline keeps the engine's goroutine free of all else that a message needs. One goroutine decodes
// ahead of it; another writes behind it, in the same order, and acknowledges what is on disk.
type pipeline struct {
	decoded chan *batch
	failed  chan struct{} // closed once a write has failed; nothing is written or acknowledged after that

	counted   chan *batch
	unwritten sync.WaitGroup
	failure   error

	cancel context.CancelFunc
	stages sync.WaitGroup
}

func (s *session) startPipeline(ctx context.Context) *pipeline {
	p := &pipeline{decoded: make(chan *batch), failed: make(chan struct{}), counted: make(chan *batch, waitingBatches)}
	ctx, p.cancel = context.WithCancel(ctx)
	p.stages.Go(func() { p.decodeAhead(ctx, s.queue, s.reception, &s.config.Ledger) })
	p.stages.Go(func() { p.writeBehind(s.ledger) })
	return p
}

// stop drops a batch that is decoded and not yet counted. Its messages come again, to a new reception.
func (p *pipeline) stop() {
	p.cancel()
	close(p.counted)
	p.stages.Wait()
}

func (p *pipeline) decodeAhead(ctx context.Context, q *queue, r *reception, settings *configs.Ledger) {
	for {
		deliveries := q.gather(ctx, settings.CommitMessages, settings.CommitInterval)
		if deliveries == nil {
			return
		}
		select {
		case p.decoded <- r.decode(deliveries, time.Now()):
		case <-ctx.Done():
			return
		}
	}
}

// write does not wait for the disk, unless that is behind.
func (p *pipeline) write(b *batch) {
	p.unwritten.Add(1)
	p.counted <- b
}

// drain returns once the journal holds all that the engine has counted, as it must before any other commit.
func (p *pipeline) drain() error {
	p.unwritten.Wait()
	return p.failure
}

func (p *pipeline) writeBehind(book *ledger.Ledger) {
	for first := range p.counted {
		batches, commits := []*batch{first}, []ledger.Commit{first.commit}
		for range len(p.counted) {
			next := <-p.counted
			batches, commits = append(batches, next), append(commits, next.commit)
		}
		if p.failure == nil {
			if p.failure = book.Commit(commits...); p.failure != nil {
				close(p.failed)
			}
		}
		for i := 0; p.failure == nil && i < len(batches); i++ {
			for _, d := range batches[i].deliveries {
				d.ack()
			}
		}
		p.unwritten.Add(-len(batches))
	}
}
