package ingest

import (
	"cmp"
	"math"
	"time"
)

// This file has the rules for a channel that is sent on change, whose value holds between its samples.

// scan is how often the channel is taken to be read at its source, in nanoseconds.
func (t *track) scan() int64 { return int64(cmp.Or(t.options.Scan, time.Second)) }

// isHeld reports whether the last value holds until the next, and is not joined to it by a line.
func (t *track) isHeld() bool { return t.options.OnChange && !t.isBridged() }

// holds reports whether the last value still stands at a time.
func (t *track) holds(at int64) bool {
	// News of lost messages casts doubt on all the silence before it.
	lostMessages := len(t.faulty) > 0 && t.faulty[0].fault == Lost && t.faulty[0].time <= t.queue.earliest()
	return t.lastFault == "" && t.reaches(at) && !lostMessages
}

// nextRepeat is the time after the last step at which the held value makes a step of its own, or the largest int64
// for none. Such steps keep later stages from ramping across the hold. They come 1, 2, 4... scans after
// it began, while the temperatures in a wall settle, and one scan before it ends.
func (t *track) nextRepeat(lastStep int64) int64 {
	if !t.holds(lastStep + 1) {
		return math.MaxInt64
	}
	scan := t.scan()
	wait := scan
	for t.last.time+wait <= lastStep {
		wait *= 2
	}
	doubling := t.last.time + min(wait, t.maxGap())
	lastScan := min(t.queue.earliest(), t.faulty.earliest()) - scan
	switch {
	case doubling <= lastScan-scan/2:
		return doubling
	case lastScan > lastStep && lastScan >= t.last.time+scan/2 && t.reaches(lastScan):
		return lastScan
	}
	return math.MaxInt64
}

// settleHeld is [Aligner.settle] for such a channel.
func (a *Aligner) settleHeld(t *track, at int64) bool {
	// A change that is still to come would put a repeat one scan before it, and perhaps before this step.
	final := a.final(t)
	isKept := t.queue.earliest() == at && at <= final && t.options.Recover && t.drawsLines()
	if final < at+2*t.scan() && !isKept {
		return false
	}
	if t.queue.earliest() != at || t.queue[0].judged {
		return true
	}
	return a.judge(t)
}

// readHeld reads such a channel at a time, which may be that of one of its repeats.
func (a *Aligner) readHeld(t *track, at int64, isRepeat bool, r *Reading) {
	gap := !t.holds(at)
	switch {
	case t.queue.earliest() == at:
		a.readSample(t, gap, r)
	case gap:
		*r = Reading{Value: math.NaN(), Gap: true}
	default:
		*r = Reading{Value: t.last.value, Held: isRepeat}
	}
}

// endHold ends a hold because of a sample that comes too late to take its place.
func (t *track) endHold(at int64, cause Reason) {
	if t.options.OnChange && at > t.last.time && t.lastFault == "" {
		t.lastFault = cause
	}
}
