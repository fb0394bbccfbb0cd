package ingest

import (
	"slices"
	"time"
)

const (
	// never is earlier than any sample, yet close enough that differences of times do not overflow.
	never = -4_600_000_000_000_000_000

	day  = int64(24 * time.Hour)
	year = 365 * day

	// maxQueued bounds an Aligner's memory, in samples. Past it, the oldest steps go ahead without
	// the channels that they wait for.
	maxQueued = 200_000
)

// Aligner puts the samples of several channels in time order and joins them into
// steps, leaving out what each track's [Watch] rejects. Within its [Tolerance], the
// steps depend on the samples alone, not on their order of arrival.
// It reads no clock, and is not safe for concurrent use.
type Aligner struct {
	stated    Tolerance
	tolerance Tolerance // the stated one, widened while a channel is delayed
	tracks    []track
	clocks    []channelClock // per track
	jump      clockJump

	// These times are in Unix nanoseconds, and start as never.
	first      int64 // of the first sample that was queued
	newest     int64 // of the newest sample that was queued
	lastStep   int64
	drainUntil int64 // steps up to this time wait for nothing

	queued  int   // the number of samples in all the tracks' queues
	retimed int64 // the number of samples that it has moved because of a wrong clock

	readings []Reading // of the step being made
	flushing bool      // that step waits for nothing, because of a drain or of maxQueued
}

// NewAligner returns an empty Aligner for the given channels.
func NewAligner(tracks []Track, tolerance Tolerance) *Aligner {
	a := &Aligner{
		stated:     tolerance,
		tolerance:  tolerance,
		clocks:     make([]channelClock, len(tracks)),
		first:      never,
		newest:     never,
		lastStep:   never,
		drainUntil: never,
		readings:   make([]Reading, len(tracks)),
	}
	for _, options := range tracks {
		a.tracks = append(a.tracks, newTrack(options))
	}
	return a
}

// Clone returns an independent copy.
func (a *Aligner) Clone() *Aligner {
	clone := *a
	clone.readings = make([]Reading, len(a.readings))
	clone.jump = a.jump.clone()
	clone.clocks = slices.Clone(a.clocks)
	clone.tracks = make([]track, len(a.tracks))
	for i := range a.tracks {
		clone.tracks[i] = a.tracks[i].clone()
		clone.clocks[i].faults = slices.Clone(a.clocks[i].faults)
	}
	return &clone
}

// Drain stops waiting for samples up to a time, as at the end of the data, and
// returns those whose times stay in doubt. Drain a [Aligner.Clone] to look ahead
// without changing the outcome.
func (a *Aligner) Drain(until int64) []Rejection {
	a.drainUntil = until
	return a.drainSuspects(until)
}

// Retimed is how many samples it has moved, because their clock was wrong.
func (a *Aligner) Retimed() int64 { return a.retimed }

// Newest returns the time of the newest sample that is waiting, if there is one.
func (a *Aligner) Newest() (int64, bool) {
	if a.jump.pending() {
		return a.jump.last().time, true
	}
	return a.newest, a.queued > 0
}

// Heard returns the time of a track's newest sample, if it has had one.
func (a *Aligner) Heard(index int) (int64, bool) {
	newest := a.tracks[index].newest
	for _, s := range a.jump.suspects {
		if s.track == index {
			newest = max(newest, s.time)
		}
	}
	return newest, newest != never
}

// Overdue reports whether a silence of the given length after the latest step
// would be a gap on every channel.
func (a *Aligner) Overdue(silence time.Duration) bool {
	for i := range a.tracks {
		t := &a.tracks[i]
		if t.reaches(t.last.time + int64(silence)) {
			return false
		}
	}
	return true
}
