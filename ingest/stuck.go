package ingest

import (
	"slices"
	"time"
)

// These thresholds are our own.
const (
	// stuckRepeats is how many repeats of a value are too many.
	// Noise that repeats under half of its samples gives so many in a row once in 10⁹.
	stuckRepeats = 30
	// longestFlat is how long any channel may keep one value before it is doubted.
	longestFlat = day
)

// valueRun is a channel's latest run of equal samples.
type valueRun struct {
	value    float64
	start    int64 // the time of its first sample
	length   int   // zero before the first run
	notFirst bool  // the channel has had another value
	stuck    bool
	kept     bool  // with stuck: its samples are in doubt, but are still used
	opening  int64 // for how long the first run of all lasted, if it was long and was not doubted

	vented      bool    // it is the zero of a line that is open to the air
	mayBeVented bool    // it is taken for that once the line is cold
	coolest     float64 // with vented: the line's lowest temperature during the run, in °C
}

// add lengthens the run by a sample, or starts a new one with it.
func (r *valueRun) add(s *sample) {
	if s.value == r.value && r.length > 0 {
		r.length++
		return
	}
	r.notFirst = r.length > 0
	r.value = s.value
	r.start = s.time
	r.length = 1
	r.stuck = false
	r.vented = false
}

// followRun adds the queued sample at a position to a run, and decides whether the sensor is stuck. The statistics
// are those before that sample, and the track has sent everything up to the time final. It reports false if the
// decision needs samples that are still to come, and the run must then be discarded.
func (t *track) followRun(run *valueRun, stats *signalStats, position int, outlier bool, final int64) bool {
	next := &t.queue[position]
	run.add(next)
	limit := t.options.Watch.StuckAfter
	age := next.time - run.start
	switch {
	case limit == NeverStuck || t.options.OnChange || run.stuck:
	case limit > 0:
		if age >= int64(limit) {
			run.stuck = true
			run.kept = false
		}
	case run.vented || t.readsVented(next) && run.length == 1 && t.fellGradually(next):
	case next.origin&thinned != 0:
		// A dead band or a compression hides the noise that would show the sensor to be alive.
		run.stuck = age >= longestFlat
		run.kept = true
	case (run.length == 2 || outlier) && stats.seldomRepeats():
		// Looking ahead catches the run from its start, and with it any jump to a dead sensor's value.
		equal, known := t.lookAhead(position, stuckRepeats, final, func(s sample) bool { return s.value == next.value })
		if !known {
			return false
		}
		if len(equal) > stuckRepeats {
			run.stuck = true
			run.kept = !stats.isNoisy()
		}
	case run.length > stuckRepeats:
		t.reviewLongRun(run, age)
	}
	return true
}

// reviewLongRun doubts a value that has stayed for a day, or ever since the first sample.
func (t *track) reviewLongRun(run *valueRun, age int64) {
	switch {
	case age >= longestFlat || !run.notFirst && !t.mayOpenLevel():
		run.stuck = true
		run.kept = true
		run.opening = 0
	case !run.notFirst:
		run.opening = age
	}
}

// mayBeThinned reports whether a run of some age may be a historian's doing, since it has thinned another track.
// A signal with few bends may never show that by itself.
func (a *Aligner) mayBeThinned(t *track, age int64) bool {
	if !t.mayOpenLevel() || t.options.Watch.StuckAfter != 0 || age >= longestFlat || t.run.stuck && age > 0 {
		return false
	}
	return slices.ContainsFunc(a.tracks, func(other track) bool { return other.last.origin&thinned != 0 })
}

// mayOpenLevel reports whether a value that has never changed may be that of a slow scan or a dead band, which only
// later changes can show. A channel with a substitute is not given that benefit, as the substitute can take over.
func (t *track) mayOpenLevel() bool {
	return t.options.Recover && t.options.Slow && !t.options.Watch.Replaceable
}

// LevelOpening returns for how long a track kept its very first value, if that makes its sensor suspect and no
// [Reading] has said so. It is zero once a historian's export or a quiet signal explains the time.
func (a *Aligner) LevelOpening(index int) time.Duration {
	t := &a.tracks[index]
	if t.run.notFirst && (t.recovery.recognised != Export{} || !t.stats.isNoisy()) {
		return 0
	}
	return time.Duration(t.run.opening)
}
