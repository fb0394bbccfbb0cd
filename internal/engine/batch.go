package engine

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pipewarden/pipewarden/ingest"
)

const (
	// leastShare is the fewest deliveries that are worth waking another core for.
	leastShare = 512
	// stepsAtOnce bounds what gathers in an aligner, whatever the size of the batch.
	stepsAtOnce = 128
)

// Refusal is a rejection with the index of the sample whose arrival caused it.
// That is the rejected sample itself, unless it showed an earlier one's time to be wrong.
type Refusal struct {
	Sample int
	ingest.Rejection
}

// batch sorts samples by point, so that each point takes its own in one go. It is kept for its memory.
type batch struct {
	inboxes []inbox // per point
	busy    []int   // the points with a delivery
}

type inbox struct {
	deliveries []delivery
	refusals   []Refusal
	claimed    atomic.Bool
}

type delivery struct{ sample, track int32 }

// AddAll does what [Engine.Add] would do with each sample in turn, but spreads the points over
// the cores. The rejections are the same too, and in the same order. It keeps no sample.
func (e *Engine) AddAll(samples []ingest.Sample) []Refusal { return e.AddAllTo(samples, nil) }

// AddAllTo is AddAll for the points that include accepts for a sample, given by its index; nil accepts all.
// Include is called in order, on the caller's goroutine, before any point takes a sample.
func (e *Engine) AddAllTo(samples []ingest.Sample, include func(sample int, p *Point) bool) []Refusal {
	b := &e.batch
	refusals, deliveries := e.sort(samples, include)
	slices.Sort(b.busy)
	if workers := min(len(b.busy), deliveries/leastShare); workers > 1 {
		e.deliverAmong(min(workers, runtime.GOMAXPROCS(0)), samples)
	} else {
		e.deliver(samples, 0)
	}
	for _, place := range b.busy {
		box := &b.inboxes[place]
		refusals = append(refusals, box.refusals...)
		box.deliveries, box.refusals = box.deliveries[:0], nil
		box.claimed.Store(false)
	}
	b.busy = b.busy[:0]
	return inOrder(refusals)
}

// sort fills the inboxes, and refuses the samples of unknown channels.
func (e *Engine) sort(samples []ingest.Sample, include func(int, *Point) bool) (refusals []Refusal, deliveries int) {
	b := &e.batch
	if b.inboxes == nil {
		b.inboxes = make([]inbox, len(e.Points))
	}
	for i := range samples {
		r := e.route(samples[i].Channel)
		if r == nil {
			refusals = appendRefusals(refusals, i, e.unrouted(&samples[i]))
			continue
		}
		for k := range r.users {
			u := &r.users[k]
			if include != nil && !include(i, u.point) {
				continue
			}
			box := &b.inboxes[u.place]
			if len(box.deliveries) == 0 {
				b.busy = append(b.busy, u.place)
			}
			box.deliveries = append(box.deliveries, delivery{int32(i), int32(u.track)})
			deliveries++
		}
	}
	return refusals, deliveries
}

// deliverAmong starts its workers far apart, so that a point tends to stay with one core, and neighbours in memory seldom run at once.
func (e *Engine) deliverAmong(workers int, samples []ingest.Sample) {
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { e.deliver(samples, worker*len(e.batch.busy)/workers) })
	}
	e.deliver(samples, 0)
	others.Wait()
}

// deliver goes once round the busy points, and serves those that no other worker has claimed.
func (e *Engine) deliver(samples []ingest.Sample, start int) {
	b := &e.batch
	for n := range b.busy {
		place := b.busy[(start+n)%len(b.busy)]
		box, point := &b.inboxes[place], e.Points[place]
		if box.claimed.Swap(true) {
			continue
		}
		for deliveries := range slices.Chunk(box.deliveries, stepsAtOnce*len(point.trackChannels)) {
			box.refusals = point.receive(samples, deliveries, box.refusals)
		}
	}
}

// receive lets ordinary samples gather in the aligner, so that their steps can be taken as rows.
func (p *Point) receive(samples []ingest.Sample, deliveries []delivery, refusals []Refusal) []Refusal {
	var gathered int
	for _, d := range deliveries {
		sample, channel := &samples[d.sample], p.trackChannels[d.track]
		if value := channel.Convert(sample.Value); sample.Mark == 0 && channel.Fault(value) == "" && p.aligner.Append(int(d.track), sample.Time, value) {
			gathered++
			continue
		}
		p.takeGathered(gathered)
		gathered, refusals = 0, appendRefusals(refusals, int(d.sample), p.add(int(d.track), sample))
	}
	p.takeGathered(gathered)
	return refusals
}

func (p *Point) takeGathered(samples int) {
	p.Revision, p.Accepted = p.Revision+uint64(samples), p.Accepted+uint64(samples)
	if samples >= fewestRows*len(p.trackChannels) {
		p.takeRows()
	}
	p.takeSteps()
}

func appendRefusals(refusals []Refusal, sample int, rejections []ingest.Rejection) []Refusal {
	for _, r := range rejections {
		refusals = append(refusals, Refusal{sample, r})
	}
	return refusals
}

// inOrder takes refusals by point, and gives them by sample, without what several points said of one.
func inOrder(refusals []Refusal) []Refusal {
	slices.SortStableFunc(refusals, func(a, b Refusal) int { return cmp.Compare(a.Sample, b.Sample) })
	kept, from := refusals[:0], 0 // where those of the present sample start
	for _, r := range refusals {
		if from < len(kept) && kept[from].Sample != r.Sample {
			from = len(kept)
		}
		if !slices.ContainsFunc(kept[from:], func(o Refusal) bool { return o.Channel == r.Channel && o.Time == r.Time }) {
			kept = append(kept, r)
		}
	}
	return kept
}
