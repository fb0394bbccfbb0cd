package ingest

import (
	"math"
	"time"
)

// This file undoes what a historian did to a channel, before its Watch judges it. Each sample is first examined for
// evidence (recognise.go), and then kept as a measurement or redrawn on the line between two (redraw.go).
// Both happen in time order, so the order of arrival changes nothing.
//
// The method and its thresholds are our own, and were tested on simulated exports only.

// longestScan is the slowest scan that is recognised. It also bounds how long a row waits to be redrawn.
const longestScan = int64(30 * time.Minute)

// recovery is what a track knows of its export.
type recovery struct {
	// These describe the samples that have been examined.
	seen       timedValue // the latest
	before     timedValue // the one before it, unless a gap lies between
	ended      bool       // a gap follows the latest
	rows       intervals
	grain      float64 // the smallest second difference, which on rounded values is their step; zero for none
	finestStep float64 // the smallest change; zero for none
	changes    changeHistory
	spacing    spacingHistory
	kinks      kinkEvidence
	fitWait    int // how many changes are still to pass before a scan is looked for again

	// These are the forms of export that hold at present.
	grid       scanGrid // its period is zero unless the channel is held
	band       deadBand
	lines      bool // rows are interpolated
	sparse     bool // samples come at uneven times
	compressed bool
	recognised Export

	// While a trial lasts, samples wait for the evidence that those after them will give.
	trial       trialKind
	trialStart  int64
	trialLength int // in changes

	// These describe the samples that have been decided. Those after them, up to seen, are pending.
	decided timedValue // the latest, as it came
	kept    timedValue // the latest that was kept as a measurement
	kinkAt  int64      // the time of the latest kink

	position int // where in the queue the first unexamined sample probably is
}

type timedValue struct {
	time  int64
	value float64
}

// trialKind is what a trial is to decide.
type trialKind uint8

const (
	noTrial trialKind = iota
	stairsTrial
	kinksTrial
	spacingTrial
)

func newRecovery() recovery {
	none := timedValue{time: never}
	return recovery{seen: none, before: none, decided: none, kept: none, kinkAt: never, ended: true}
}

// recoverAll examines and decides every track's samples, as far as they are complete.
func (a *Aligner) recoverAll() {
	for i := range a.tracks {
		t := &a.tracks[i]
		if !t.options.Recover {
			continue
		}
		before := len(t.queue) + len(t.faulty)
		if a.flushing {
			t.recover(math.MaxInt64, a.lastStep)
		} else {
			t.recover(a.complete(t), a.lastStep)
		}
		a.queued += len(t.queue) + len(t.faulty) - before
	}
}

// recover takes a track's samples up to the time complete, which is the largest int64 if nothing is to be awaited.
func (t *track) recover(complete, lastStep int64) {
	r := &t.recovery
	for position := t.firstUnexamined(); position < len(t.queue) && t.queue[position].time <= complete; {
		if passed := t.passChanging(position, complete); passed > position {
			position = passed
			continue
		}
		if t.endsBefore(t.queue[position].time) {
			t.endStretch(lastStep)
			position = t.firstUnexamined()
		}
		t.examine(position)
		position++
		r.position = position
		if r.isPlain() && r.kept.time == r.before.time && r.decided == r.kept && !t.options.OnChange {
			t.queue[position-1].origin = 0
			r.decided = r.seen
			r.kept = r.seen
			continue
		}
		t.decide(false, lastStep)
		position = t.firstUnexamined()
	}
	switch {
	case complete == math.MaxInt64:
		t.decide(true, lastStep)
	case t.endsBefore(complete + 1):
		t.endStretch(lastStep)
	}
}

// passChanging examines and keeps a gauge's samples from a position on, while they are evenly spaced and each differs
// from the one before. It returns the position after them. It only saves time, as most of all samples are such.
func (t *track) passChanging(position int, complete int64) int {
	r := &t.recovery
	row := r.rows.median
	steady := !r.ended && r.changes.latest == r.seen.time && r.decided.time == r.seen.time && r.rows.allEqual()
	if t.options.Slow || t.options.OnChange || !steady || !r.isPlain() || row > t.longestJoined() {
		return position
	}
	before, seen := r.before, r.seen
	for ; position < len(t.queue); position++ {
		s := &t.queue[position]
		if s.time != seen.time+row || s.time > complete || s.value == seen.value {
			break
		}
		before, seen = seen, s.timed()
	}
	if seen.time != r.seen.time {
		r.before, r.seen, r.decided, r.kept = before, seen, seen, seen
		r.changes.count, r.changes.latest = 0, seen.time
		r.position = position
	}
	return position
}

func (t *track) firstUnexamined() int {
	r := &t.recovery
	// Most calls follow the release of one sample, or of none.
	for _, position := range [...]int{r.position, r.position - 1} {
		if position > 0 && position <= len(t.queue) && t.queue[position-1].time == r.seen.time {
			r.position = position
			return position
		}
	}
	r.position = 0
	if len(t.queue) > 0 && t.queue[0].time <= r.seen.time {
		r.position, _ = t.queue.find(r.seen.time + 1)
	}
	return r.position
}

// isPlain reports whether samples pass as they come.
func (r *recovery) isPlain() bool {
	return r.trial == noTrial && r.grid.period == 0 && r.band.width == 0 && !r.lines && !r.sparse
}

// endsBefore reports whether a gap follows the latest examined sample, if the next comes no sooner than a time.
func (t *track) endsBefore(at int64) bool {
	r := &t.recovery
	if r.ended {
		return false
	}
	// A row may fail now and then, but a silence in which the sensor failed says nothing about the signal.
	isSilence := t.options.OnChange || at-r.seen.time > gapAfter(r.rows.median)
	if !isSilence && t.options.MaxGap == 0 {
		return false
	}
	return at-r.seen.time > t.patience() || isSilence && t.faulty.firstFault(r.seen.time).time < at
}

// patience is for how long after the latest examined sample the next may still be joined to it.
func (t *track) patience() int64 {
	r := &t.recovery
	if t.options.MaxGap == 0 && t.options.Slow && !r.sparse && r.spacing.mayProveUneven() {
		return longestSilence
	}
	return t.longestJoined()
}

// longestJoined is the longest interval that is no gap, by what has been recognised.
func (t *track) longestJoined() int64 {
	r := &t.recovery
	switch {
	case t.options.MaxGap > 0:
		return int64(t.options.MaxGap)
	case r.sparse:
		return max(r.spacing.allowedSilence(), gapAfter(r.rows.median))
	}
	return gapAfter(r.rows.median)
}

// endStretch decides all that is pending, because a gap follows.
func (t *track) endStretch(lastStep int64) {
	r := &t.recovery
	r.trial = noTrial
	t.decide(true, lastStep)
	r.ended = true
}

// recovered is the time up to which a track's samples are as they will be released, given that up to which
// they are complete.
func (t *track) recovered(complete int64) int64 {
	r := &t.recovery
	if r.ended || !t.awaitsNext() {
		return complete
	}
	return min(complete, r.kept.time)
}

// awaitsNext reports whether the time after the latest measurement depends on samples that are not decided yet.
func (t *track) awaitsNext() bool {
	r := &t.recovery
	if t.options.OnChange {
		return t.drawsLines()
	}
	return !r.isPlain() || t.options.Slow && t.options.MaxGap == 0 && r.spacing.mayProveUneven()
}

// drawsLines reports whether a channel that is sent on change goes straight from one sample to the next after all.
func (t *track) drawsLines() bool { return t.options.Gradual || t.recovery.compressed }
