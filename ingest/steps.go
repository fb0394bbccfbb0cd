package ingest

import "math"

// Step is every channel's value at a time at which at least one has a sample, or repeats a held value.
type Step struct {
	Time     int64
	Readings []Reading // per track
}

// Reading is one channel's part in a [Step].
type Reading struct {
	Value   float64 // sampled, interpolated, or NaN where there is none
	Sampled bool    // the channel has a usable sample at this very time
	Held    bool    // or it is sent on change, and repeats its value here in place of one
	Gap     bool    // the time since the previous step was not monitored
	Dropped bool    // the Aligner itself rejected a sample at this time
	Jumped  bool    // the value stepped, and stayed
	Shifted bool    // the sensor's zero changed, so the step from the previous value is no load
	// Fault is why there is a Gap, or why a sample at this time was dropped or is in doubt.
	Fault Reason
}

// Next returns the next step that no sample within the tolerance can change.
// The step's slice is valid until the next call.
func (a *Aligner) Next() (Step, bool) {
	if a.queued == 0 {
		return Step{}, false
	}
	a.flushing = false
	a.recoverAll()
	at := a.nextStepTime()
	if at <= a.drainUntil || a.queued > maxQueued {
		a.flushing = true
		a.recoverAll()
		at = a.nextStepTime()
	}
	for i := range a.tracks {
		if !a.settle(&a.tracks[i], at) {
			return Step{}, false
		}
	}
	for i := range a.tracks {
		a.read(&a.tracks[i], at, &a.readings[i])
	}
	a.lastStep = at
	return Step{Time: at, Readings: a.readings}, true
}

func (a *Aligner) nextStepTime() int64 {
	at := int64(math.MaxInt64)
	for i := range a.tracks {
		t := &a.tracks[i]
		at = min(at, t.queue.earliest(), t.faulty.earliest())
		if t.isHeld() {
			at = min(at, t.nextRepeat(a.lastStep))
		}
	}
	return at
}

// complete is the time up to which a channel has, within the tolerance, sent everything.
func (a *Aligner) complete(t *track) int64 {
	return max(t.newest, a.newest-int64(a.tolerance.ChannelLag)) - int64(a.tolerance.Lateness)
}

// final is the time up to which the step being made awaits nothing more from a channel.
func (a *Aligner) final(t *track) int64 {
	if a.flushing {
		return math.MaxInt64
	}
	return t.recovered(a.complete(t))
}

// settle judges the samples that a channel's value at a time rests on, and reports whether that value is final.
func (a *Aligner) settle(t *track, at int64) bool {
	final := a.final(t)
	if final < at {
		return false
	}
	if t.isHeld() {
		return a.settleHeld(t, at)
	}
	for len(t.queue) > 0 && t.queue[0].time <= final {
		// Judging only what is needed keeps the order of judgements free of the order of arrival.
		next := &t.queue[0]
		if next.judged || next.time > at && !t.reaches(next.time) {
			return true
		}
		if !a.judge(t) {
			return false
		}
	}
	// The next sample is not known yet, which does not matter once it is sure to follow a gap.
	return a.flushing || !t.reaches(final)
}

// read fills in a settled track's reading at a time, and releases the samples that it has there.
func (a *Aligner) read(t *track, at int64, r *Reading) {
	isHeld := t.isHeld()
	isRepeat := isHeld && t.nextRepeat(a.lastStep) == at
	var faulty faultySample
	if t.faulty.earliest() == at {
		faulty = t.releaseFaulty()
		a.queued--
	}
	gapCause := t.gapCause()
	switch {
	case isHeld:
		a.readHeld(t, at, isRepeat, r)
	case t.queue.earliest() == at:
		a.readSample(t, !t.reaches(at), r)
	default:
		a.interpolate(t, at, r)
	}
	r.Dropped = faulty.dropped
	if r.Gap {
		r.Fault = gapCause
	} else if r.Fault == "" && !r.Sampled {
		r.Fault = faulty.fault
	}
}

// readSample releases a track's first queued sample. It sets the reading's fields one by one,
// as a copy of a struct that was just written stalls the processor.
func (a *Aligner) readSample(t *track, afterGap bool, r *Reading) {
	next := &t.queue[0]
	r.Value = next.value
	r.Sampled = true
	r.Held = false
	r.Gap = afterGap
	r.Jumped = next.jumped
	r.Shifted = next.shifted
	r.Fault = next.doubt.reason()
	t.release(afterGap)
	a.queued--
}

// interpolate reads a track at a time at which it has no sample.
func (a *Aligner) interpolate(t *track, at int64, r *Reading) {
	*r = Reading{Value: math.NaN()}
	if len(t.queue) == 0 {
		r.Gap = !t.reaches(max(at, a.complete(t)))
		if !r.Gap && t.options.Slow {
			r.Value = t.last.value
		}
		return
	}
	next := &t.queue[0]
	switch {
	case !t.reaches(next.time):
		r.Gap = true
	case next.shifted:
		// No line can be drawn across a change of zero.
		if t.options.Slow {
			r.Value = t.last.value
		}
	default:
		share := float64(at-t.last.time) / float64(next.time-t.last.time)
		r.Value = t.last.value + share*(next.value-t.last.value)
		if next.doubt == doubtStuck {
			r.Fault = Stuck
		}
	}
}
