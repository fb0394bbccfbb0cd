package ingest

import (
	"cmp"
	"math"
	"slices"
)

// sample is a channel's value at a time, and what its [Watch] has found out about it.
// It holds no pointer, as most of an agent's memory is samples that wait.
type sample struct {
	time    int64
	value   float64
	doubt   doubt
	judged  bool // the Watch has seen it
	jumped  bool // the value stepped here, and stayed
	shifted bool // the sensor's zero changed here
	origin  origin
}

func (s *sample) timed() timedValue { return timedValue{s.time, s.value} }

// origin is what a track's recovery has found out about a sample.
type origin uint8

const (
	// These hold of a sample that is decided.
	bridged  origin = 1 << iota // no gap lies before it, however long ago the last one was
	thinned                     // the historian left out measurements around it
	inferred                    // no sample came with its time

	// These hold of one that is pending.
	joined // no gap lies between it and the row before
	bent   // it is off the line between the rows on either side
)

// doubt is the sensor fault of which a [Watch] suspects a sample. It is a [Reason] in one byte.
type doubt uint8

const (
	noDoubt doubt = iota
	doubtStuck
	doubtSpike
	doubtJump
	doubtReplaced
)

var doubtReasons = [...]Reason{doubtStuck: Stuck, doubtSpike: Spike, doubtJump: Jump, doubtReplaced: Replaced}

func (d doubt) reason() Reason { return doubtReasons[d] }

// faultySample is a sample that is not to be used.
type faultySample struct {
	time    int64
	value   float64 // known only if it was dropped
	fault   Reason
	dropped bool // it came as a usable sample, and the track's Watch dropped it
}

// Both kinds of queue are in time order, with no time twice.
type (
	queue       []sample
	faultyQueue []faultySample
)

// find returns the position at which a time is, or would be.
func (q queue) find(at int64) (position int, found bool) {
	if len(q) == 0 || q[len(q)-1].time < at {
		return len(q), false
	}
	return slices.BinarySearchFunc(q, at, func(s sample, at int64) int { return cmp.Compare(s.time, at) })
}

func (q faultyQueue) find(at int64) (position int, found bool) {
	return slices.BinarySearchFunc(q, at, func(s faultySample, at int64) int { return cmp.Compare(s.time, at) })
}

// firstFault returns the first sample after a time that is not merely redrawn.
// If there is none, its time is the largest int64.
func (q faultyQueue) firstFault(after int64) faultySample {
	first, _ := q.find(after + 1)
	for _, s := range q[first:] {
		if s.fault != redrawn {
			return s
		}
	}
	return faultySample{time: math.MaxInt64}
}

// earliest returns the first time, or the largest int64 if the queue is empty.
func (q queue) earliest() int64 {
	if len(q) == 0 {
		return math.MaxInt64
	}
	return q[0].time
}

func (q faultyQueue) earliest() int64 {
	if len(q) == 0 {
		return math.MaxInt64
	}
	return q[0].time
}
