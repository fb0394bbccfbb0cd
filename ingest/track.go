package ingest

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
)

// track is one channel's samples on their way through an [Aligner].
type track struct {
	options Track

	// These are the samples that wait to be released in a step.
	queue       queue
	queueBuffer sliding.Buffer[sample]
	faulty      faultyQueue
	newest      int64 // the time of the newest that either queue has had

	recovery     recovery
	droppedSince bool // the Watch has dropped a sample since the last that was released

	// This is what is kept of the samples that have been released.
	last      sample // only its time, value and origin are set
	lastFault Reason // of the latest faulty sample since last, or ""
	intervals intervals
	released  recentTimes
	stats     signalStats

	// run ends with the sample that was judged last, which may still be in the queue.
	run valueRun

	trial trial // see [track.tryRows]
}

func newTrack(options Track) track {
	return track{options: options, last: sample{time: never}, newest: never, recovery: newRecovery()}
}

func (t *track) clone() track {
	clone := *t
	clone.queue = slices.Clone(t.queue)
	clone.queueBuffer = sliding.Buffer[sample]{}
	clone.faulty = slices.Clone(t.faulty)
	clone.released = t.released.clone()
	return clone
}

// reject sets aside one of the track's samples.
func (t *track) reject(reason Reason, at int64, detail string) []Rejection {
	return []Rejection{{Reason: reason, Channel: t.options.Channel, Time: at, Detail: detail}}
}

// push puts a sample at the end of the queue.
func (t *track) push(at int64, value float64) {
	end := len(t.queue)
	if end == cap(t.queue) {
		t.queue = t.queueBuffer.Slide(t.queue, 1)
	}
	t.queue = t.queue[:end+1]
	t.queue[end] = sample{time: at, value: value}
	t.newest = max(t.newest, at)
}

// insert puts a sample in its place in the queue. It reports false if its time is taken.
func (t *track) insert(at int64, value float64) bool {
	position, taken := t.queue.find(at)
	if taken {
		return false
	}
	t.push(at, value)
	if position < len(t.queue)-1 {
		copy(t.queue[position+1:], t.queue[position:])
		t.queue[position] = sample{time: at, value: value}
	}
	return true
}

// insertFaulty is insert for the queue of faulty samples.
func (t *track) insertFaulty(s faultySample) bool {
	position, taken := t.faulty.find(s.time)
	if taken {
		return false
	}
	t.faulty = slices.Insert(t.faulty, position, s)
	t.newest = max(t.newest, s.time)
	return true
}

// release takes the first sample out of the queue, and adds it to the track's history.
func (t *track) release(afterGap bool) {
	next := &t.queue[0]
	if t.last.time != never {
		t.intervals.add(next.time - t.last.time)
	}
	switch {
	case afterGap:
		t.stats.hasSlope = false
	case !next.shifted: // A change of zero says nothing about the signal.
		t.stats.add(&t.last, next)
	}
	if next.origin&inferred == 0 {
		t.released.add(next.time)
	}
	t.droppedSince = false
	t.last.time = next.time
	t.last.value = next.value
	t.last.origin = next.origin
	t.lastFault = ""
	t.queue = t.queue[1:]
}

// releaseFaulty takes the first faulty sample out of its queue.
func (t *track) releaseFaulty() faultySample {
	next := t.faulty[0]
	t.faulty = t.faulty[1:]
	if next.dropped {
		t.released.add(next.time)
	}
	if next.fault == redrawn {
		return faultySample{}
	}
	t.lastFault = next.fault
	return next
}

// lookAhead returns the queued sample at a position and up to n after it, for as long as they follow without a gap
// and are wanted. The track has sent everything up to the time final. The result is not known if more may yet come.
func (t *track) lookAhead(position, n int, final int64, wanted func(sample) bool) (samples []sample, known bool) {
	samples = t.queue[position:]
	for i := 1; i <= n; i++ {
		deadline := samples[i-1].time + t.maxGap()
		if i < len(samples) && samples[i].origin&bridged != 0 {
			deadline = samples[i].time
		}
		if i == len(samples) || samples[i].time > min(final, deadline) {
			return samples[:i], final >= deadline
		}
		if !wanted(samples[i]) {
			return samples[:i], true
		}
	}
	return samples[:n+1], true
}
