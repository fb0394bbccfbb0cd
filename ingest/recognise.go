package ingest

import (
	"cmp"
	"math"
	"time"
)

const (
	// A trial of stairs ends after so many changes, or once so many have come in successive rows.
	longestStairsTrial = 48
	plainChanges       = 6
	// A trial of stairs waits at most longestTrialWait for the next change. It, or one of kinks, lasts at most
	// longestTrial, which is so the longest by which it delays a point.
	longestTrialWait = int64(time.Hour)
	longestTrial     = int64(4 * time.Hour)
	// fitInterval is the number of changes after repeats between two searches for a scan, in a settled channel.
	fitInterval = 48
)

// examine takes the evidence of the queued sample at a position, which is the first after those examined so far.
func (t *track) examine(position int) {
	r := &t.recovery
	s := &t.queue[position]
	next := timedValue{s.time, s.value}
	if r.seen.time == never {
		r.changes.latest = s.time
	} else {
		interval := s.time - r.seen.time
		if !r.ended && (!t.options.OnChange || t.drawsLines()) {
			s.origin = joined
		}
		if t.options.Slow {
			t.examineSpacing(interval)
		}
		r.rows.add(interval)
		if t.options.Slow && !r.ended && r.before.time != never {
			t.examineBend(position, next)
		}
		t.examineChange(next)
	}
	if (r.trial == stairsTrial || r.trial == kinksTrial) && s.time-r.trialStart > longestTrial {
		r.trial = noTrial
	}
	r.before = r.seen
	if r.ended {
		r.before.time = never
		r.kinks = kinkEvidence{shortest: r.kinks.shortest}
	}
	r.seen = next
	r.ended = false
}

// examineChange looks for a held scan and a dead band, which both make stairs.
func (t *track) examineChange(next timedValue) {
	r := &t.recovery
	history := &r.changes
	if next.value == r.seen.value {
		if r.trial == stairsTrial && next.time-history.latest > longestTrialWait {
			r.trial = noTrial
		}
		return
	}
	afterRepeat := history.latest < r.seen.time
	if !afterRepeat && !t.options.Slow && r.grid.period == 0 {
		// A gauge is taken for held only if every value repeats. That keeps the work on fast gauges small.
		history.count = 0
		history.latest = next.time
		return
	}
	if t.options.Slow && (t.isCutOff(next.value) || t.isCutOff(r.seen.value)) {
		history.latest = next.time
		return
	}
	step := next.value - r.seen.value
	if afterRepeat {
		t.suspectStairs(step)
	}
	history.add(next.time, step)
	r.finestStep = min(math.Abs(step), cmp.Or(r.finestStep, math.Inf(1)))
	if r.sparse || t.options.OnChange {
		t.classifySparse()
		return
	}
	if r.grid.period > 0 {
		t.followScan(next.time)
	} else if afterRepeat {
		t.seekScan()
	}
	if t.options.Slow && (afterRepeat || r.band.width > 0) {
		t.followBand(r.grid.periodOr(r.rows.median))
	}
	if r.grid.period > 0 || r.band.width > 0 {
		r.lines = false
		t.noteRecognised()
	}
	t.reviewStairsTrial()
}

// isCutOff reports whether a value may be a transmitter's cut-off, which is a dead band of its own about zero.
func (t *track) isCutOff(value float64) bool {
	return value == 0 || t.options.Watch.Vented && math.Abs(value) <= ventedPressure*t.options.Watch.Floor
}

// suspectStairs opens a trial at a step out of a level run that rounding does not explain.
// Only a temperature needs one, since its stairs would be taken for jumps or for shocks.
func (t *track) suspectStairs(step float64) {
	r := &t.recovery
	watch := &t.options.Watch
	if watch.Smooth == 0 || !r.isPlain() || t.options.OnChange {
		return
	}
	size := math.Abs(step)
	isNew := r.changes.count < leastBandChanges
	if isNew || size > watch.Floor/10 && size > roundingResidual*r.changes.smallestStep() {
		r.openTrial(stairsTrial)
	}
}

func (r *recovery) openTrial(kind trialKind) {
	r.trial = kind
	r.trialStart = r.seen.time
	r.trialLength = 0
}

func (t *track) reviewStairsTrial() {
	r := &t.recovery
	if r.trial != stairsTrial {
		return
	}
	r.trialLength++
	recognised := r.grid.period > 0 || r.band.width > 0
	refuted := r.changes.endsInSuccessiveRows(plainChanges, r.rows.median)
	if recognised || refuted || r.trialLength >= longestStairsTrial {
		r.trial = noTrial
	}
}

// seekScan looks for a scan: at every chance while the channel is new or on trial, and otherwise now and then.
func (t *track) seekScan() {
	r := &t.recovery
	r.fitWait--
	urgent := r.trial == stairsTrial || r.band.width > 0 || t.options.Slow && r.changes.count < len(r.changes.ring)
	if r.fitWait > 0 && !urgent || r.changes.count < leastScanChanges {
		return
	}
	r.fitWait = fitInterval
	r.grid = t.fitScan()
}

// followScan checks a change against the scan, which is given up once it has been missed too often.
func (t *track) followScan(at int64) {
	r := &t.recovery
	if r.grid.follow(r.seen.time, at) {
		return
	}
	if refitted := t.fitScan(); alike(refitted.period, r.grid.period) {
		r.grid = refitted
	} else if r.grid.misses > maxMisses {
		r.grid = scanGrid{}
		r.changes.forgetEarlier()
	}
}

// noteRecognised records the forms that hold at present.
func (t *track) noteRecognised() {
	r := &t.recovery
	found := Export{Held: r.grid.period > 0, Interpolated: r.lines, Band: r.band.width}
	switch {
	case r.sparse || t.options.OnChange:
		found.Sparse = true
		found.Compressed = found.Band == 0
		found.Scan = time.Duration(r.spacing.shortest())
		found.Silence = time.Duration(t.longestJoined())
	case r.lines:
		found.Scan = time.Duration(r.kinks.shortest)
	default:
		found.Scan = time.Duration(t.scanOfStairs())
	}
	r.recognised = found
}

// scanOfStairs is the time that a change may have taken.
func (t *track) scanOfStairs() int64 {
	r := &t.recovery
	if r.grid.period > 0 {
		return r.grid.period
	}
	return r.changes.shortestInterval(len(r.changes.ring))
}
