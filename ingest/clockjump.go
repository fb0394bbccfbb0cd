package ingest

import "slices"

// This file decides whether a jump ahead in time is a gap in the data or a wrong clock. The thresholds are our own.
const (
	// confirmingTimes is how many distinct times confirm a run that has lasted for the tolerance.
	confirmingTimes = 500
	// maxSuspects bounds memory. A longer run is taken as confirmed.
	maxSuspects = 50_000
)

// isFarAhead reports whether a time leads the newest queued sample by more than the tolerance.
func (a *Aligner) isFarAhead(at int64) bool { return at > a.newest+a.tolerance.total() }

// admit queues a sample or holds it as a suspect, and then decides on the suspects as far as it can.
func (a *Aligner) admit(s arrival) []Rejection {
	jump := &a.jump
	var rejections []Rejection
	if jump.pending() {
		rejections = a.testSuspectsAgainst(s)
	}
	beforeSuspects := !jump.pending() || s.time < jump.first().time
	if beforeSuspects && !a.isFarAhead(s.time) {
		a.enqueue(s)
	} else {
		jump.insert(s)
	}
	if a.startsWithUnsetClock() {
		const detail = "it lies over a year before all other samples"
		unset := jump.first().time
		return append(rejections, a.rejectSuspects(BadTime, detail, func(o suspect) bool { return o.time == unset })...)
	}
	for jump.pending() && a.isFirstSuspectConfirmed() {
		a.enqueue(jump.removeFirst())
	}
	return rejections
}

// startsWithUnsetClock reports whether the very first time lies over a year before the next two, and out of all
// proportion to their interval. A device that boots with its clock unset must not open the history with a long gap.
func (a *Aligner) startsWithUnsetClock() bool {
	jump := &a.jump
	if a.newest != never || !jump.isRun(0) {
		return false
	}
	second := jump.nextTime(0)
	third := jump.nextTime(second)
	firstInterval := jump.suspects[second].time - jump.first().time
	secondInterval := jump.suspects[third].time - jump.suspects[second].time
	return firstInterval > year && firstInterval/100 > secondInterval
}

// isFirstSuspectConfirmed reports whether the suspects have gone on for long enough to trust the first one's time.
func (a *Aligner) isFirstSuspectConfirmed() bool {
	jump := &a.jump
	tolerance := a.tolerance.total()
	size := jump.first().time - a.newest
	lasted := jump.duration()
	numerous := jump.distinctTimes >= confirmingTimes
	switch {
	case len(jump.suspects) > maxSuspects:
		return true
	case jump.abandoned() && (lasted <= tolerance || !numerous && lasted < size):
		return false
	case size <= tolerance:
		return true
	}
	return jump.isRun(0) && (a.newest == never || lasted >= size || lasted >= tolerance && numerous)
}

// overtakesJump reports whether a channel's data has gone on behind an abandoned run until it reached that
// channel's own part of the run, which proves the run wrong. Another channel may merely be catching up.
func (a *Aligner) overtakesJump(index int, at int64) bool {
	jump := &a.jump
	if !jump.abandoned() || at > jump.last().time || a.isFarAhead(jump.first().time) {
		return false
	}
	reached := jump.suspects[:jump.search(at+1)]
	return slices.ContainsFunc(reached, func(o suspect) bool { return o.track == index && !o.backfill })
}

// testSuspectsAgainst takes a new sample as evidence against the suspects that lie far ahead of it.
func (a *Aligner) testSuspectsAgainst(s arrival) []Rejection {
	const detail = "the samples after it are far older"
	jump := &a.jump
	if a.overtakesJump(s.track, s.time) {
		return a.rejectSuspects(FarFuture, detail, func(suspect) bool { return true })
	}
	ahead := jump.search(s.time + a.tolerance.total() + 1)
	if ahead == len(jump.suspects) {
		return nil
	}
	runAhead := jump.isRun(ahead)
	if runAhead {
		if shift, fits := a.shiftIntoSilence(s, jump.suspects[ahead:]); fits {
			return a.retimeSuspects(ahead, shift)
		}
	}
	switch {
	case s.time <= a.newest || len(jump.at(s.time)) > 0:
		// Only a new time shows that data goes on behind the suspects.
		return nil
	case runAhead || jump.isRun(0) && jump.first().time > s.time:
		jump.last().strikes++
		return nil
	}
	for i := ahead; i < len(jump.suspects); i++ {
		jump.suspects[i].strikes++
	}
	return a.rejectSuspects(FarFuture, detail, func(o suspect) bool { return o.strikes >= maxStrikes })
}

// shiftIntoSilence reports whether a run just fills the silence that a new sample ends on its channel, and by
// what shift in time. The device then went on measuring while its clock was ahead.
func (a *Aligner) shiftIntoSilence(s arrival, run []suspect) (shift int64, fits bool) {
	silentSince := a.tracks[s.track].newest
	silence := s.time - silentSince
	if silentSince == never || silence <= run[len(run)-1].time-run[0].time {
		return 0, false
	}
	var first, last, count int64 // of the channel's own samples in the run
	for _, o := range run {
		if o.track != s.track {
			continue
		}
		if count == 0 {
			first = o.time
		}
		last = o.time
		count++
	}
	if count < minRunTimes {
		return 0, false
	}
	// Centred in the silence, the run may leave up to two of its own intervals at each end.
	margin := (silence - (last - first)) / 2
	widest := 2 * (last - first) / (count - 1)
	return silentSince + margin - first, margin > 0 && margin <= widest
}

// retimeSuspects shifts the suspects from a position on to their true times, and queues them.
func (a *Aligner) retimeSuspects(from int, shift int64) []Rejection {
	const detail = "its clock was ahead, and its true time has been counted"
	jump := &a.jump
	start := jump.suspects[from].time
	rejections := a.rejectSuspects(FarFuture, detail, func(o suspect) bool {
		_, taken := a.tracks[o.track].queue.find(o.time + shift)
		return o.time >= start && (taken || o.time+shift <= a.lastStep)
	})
	for _, o := range jump.suspects[from:] {
		o.time += shift
		a.enqueue(o.arrival)
		a.retimed++
	}
	jump.replace(jump.suspects[:from])
	return rejections
}

// drainSuspects decides on the suspects up to a time, with no more evidence to come.
func (a *Aligner) drainSuspects(until int64) []Rejection {
	const detail = "it lies far beyond the rest of the record"
	for a.jump.pending() && a.jump.first().time <= until {
		if a.isFirstSuspectImplausible() {
			return a.rejectSuspects(FarFuture, detail, func(o suspect) bool { return o.time <= until })
		}
		a.enqueue(a.jump.removeFirst())
	}
	return nil
}

// isFirstSuspectImplausible is the test at the end of the data. A gap is the conservative reading,
// so a jump is trusted unless other samples contradict it, or it is out of all proportion to the record.
func (a *Aligner) isFirstSuspectImplausible() bool {
	if a.newest == never {
		return false
	}
	jump := &a.jump
	size := jump.first().time - a.newest
	recorded := a.newest - a.first
	abandoned := jump.abandoned() && size > a.tolerance.total() && jump.duration() < size
	contradicted := jump.first().strikes > 0 && size > day
	outOfProportion := recorded > 0 && size > year && size/10 > recorded && !jump.isRun(0)
	return abandoned || contradicted || outOfProportion
}

// rejectSuspects sets aside the suspects that are wrong.
func (a *Aligner) rejectSuspects(reason Reason, detail string, isWrong func(suspect) bool) []Rejection {
	var rejections []Rejection
	kept := a.jump.suspects[:0]
	for _, s := range a.jump.suspects {
		switch {
		case !isWrong(s):
			kept = append(kept, s)
		case s.fault == "": // A faulty sample was already set aside when it came.
			rejections = append(rejections, a.tracks[s.track].reject(reason, s.time, detail)...)
		}
	}
	a.jump.replace(kept)
	return rejections
}
