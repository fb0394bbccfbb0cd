package engine

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pipewarden/pipewarden/ingest"
)

// leastPerWorker is the fewest deliveries that are worth waking another core for.
const leastPerWorker = 512

// batch sorts samples by point, so that each point takes all its own at once. Its memory is reused.
type batch struct {
	inboxes []inbox // per point
	busy    []int   // the inboxes that hold a delivery
}

// inbox is one point's part of a batch.
type inbox struct {
	point      *Point
	deliveries []delivery
	refusals   []Refusal
	claimed    atomic.Bool // by a worker
}

// delivery is a sample, by its index in the batch, for one of a point's tracks.
type delivery struct{ sample, track int32 }

func newBatch(points []*Point) batch {
	b := batch{inboxes: make([]inbox, len(points))}
	for i, point := range points {
		b.inboxes[i].point = point
	}
	return b
}

func (b *batch) add(sample int, to user) {
	box := &b.inboxes[to.point]
	if len(box.deliveries) == 0 {
		b.busy = append(b.busy, to.point)
	}
	box.deliveries = append(box.deliveries, delivery{sample: int32(sample), track: int32(to.track)})
}

// deliver has each point take its samples, and empties the batch. It returns the refusals point by point.
func (b *batch) deliver(samples []ingest.Sample) (refusals []Refusal) {
	slices.Sort(b.busy)
	var deliveries int
	for _, place := range b.busy {
		deliveries += len(b.inboxes[place].deliveries)
	}
	if workers := min(len(b.busy), deliveries/leastPerWorker); workers > 1 {
		b.workInParallel(samples, min(workers, runtime.GOMAXPROCS(0)))
	} else {
		b.work(samples, 0)
	}
	for _, place := range b.busy {
		box := &b.inboxes[place]
		refusals = append(refusals, box.refusals...)
		box.refusals = nil
		box.deliveries = box.deliveries[:0]
		box.claimed.Store(false)
	}
	b.busy = b.busy[:0]
	return refusals
}

// workInParallel starts its workers far apart. A point then tends to stay with one core, and points that are
// neighbours in memory seldom run at once.
func (b *batch) workInParallel(samples []ingest.Sample, workers int) {
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { b.work(samples, worker*len(b.busy)/workers) })
	}
	b.work(samples, 0)
	others.Wait()
}

// work goes once round the busy inboxes, and serves those that no other worker has claimed.
func (b *batch) work(samples []ingest.Sample, start int) {
	for n := range b.busy {
		box := &b.inboxes[b.busy[(start+n)%len(b.busy)]]
		taken := box.claimed.Swap(true)
		if !taken {
			box.refusals = box.point.receive(samples, box.deliveries)
		}
	}
}
