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
func (a *Aligner) isFarAhead(at int64) bool { return at > a.newest+a.stated.total() }

// admit queues a sample or holds it as a suspect, and then decides on the suspects as far as it can.
func (a *Aligner) admit(s arrival) []Rejection {
	jump := &a.jump
	var rejections []Rejection
	if jump.pending() {
		rejections = a.testSuspectsAgainst(s)
	}
	beforeSuspects := !jump.pending() || s.time < jump.first().time
	if beforeSuspects && !a.isFarAhead(s.time) {
		a.noteContest(s)
		a.enqueue(s)
	} else {
		jump.insert(s)
		rejections = append(rejections, a.followLeading(s)...)
	}
	full := len(jump.suspects) > maxSuspects
	if full {
		rejections = append(rejections, a.settleLikelyOffsets()...)
	}
	if a.newest == never {
		if !full && !a.canOpen() {
			return rejections
		}
		rejections = append(rejections, a.rejectFalseOpening()...)
		a.enqueue(jump.removeFirst())
	}
	rejections = append(rejections, a.confirmSuspects(a.isFirstSuspectConfirmed)...)
	a.widenTolerance()
	return rejections
}

// confirmSuspects queues the first suspect for as long as a test passes. The channels that went on behind the
// suspects are then waited for, so that their samples do not become late.
func (a *Aligner) confirmSuspects(isConfirmed func() bool) (rejections []Rejection) {
	contestants := a.contestants()
	for a.jump.pending() && isConfirmed() {
		if a.isUndatedUntil(a.jump.first().time) {
			rejections = a.leaveEpoch()
		}
		a.enqueue(a.jump.removeFirst())
	}
	for _, i := range contestants {
		a.await(i, a.tracks[i].newest)
	}
	if !a.jump.pending() {
		for i := range a.clocks {
			a.clocks[i].contests = false
		}
	}
	return rejections
}

// isFirstSuspectConfirmed reports whether the suspects have gone on for long enough to trust the first one's time.
func (a *Aligner) isFirstSuspectConfirmed() bool {
	jump := &a.jump
	tolerance := a.stated.total()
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
	return jump.isRun(0) && (lasted >= size || lasted >= tolerance && numerous) && len(a.contestants()) == 0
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
		return a.rejectSuspects(detail, func(suspect) bool { return true })
	}
	ahead := jump.search(s.time + a.stated.total() + 1)
	if ahead == len(jump.suspects) {
		return nil
	}
	runAhead := jump.isRun(ahead)
	if runAhead {
		if shift, fits := a.shiftIntoSilence(s, jump.suspects[ahead:]); fits {
			start := jump.suspects[ahead].time
			return a.retimeSuspects(shift, ClockJumped, func(o suspect) bool { return o.time >= start })
		}
	}
	if runAhead || jump.isRun(0) && jump.first().time > s.time {
		// Only a new time shows that data goes on behind the run.
		if s.time > a.newest && len(jump.at(s.time)) == 0 {
			jump.last().strikes++
		}
		return nil
	}
	for i := ahead; i < len(jump.suspects); i++ {
		if a.refutesStray(s, jump.suspects[i].track) {
			jump.suspects[i].strikes++
		}
	}
	return a.rejectSuspects(detail, func(o suspect) bool { return o.strikes >= maxStrikes })
}

// refutesStray reports whether a sample is evidence against a track's stray far ahead of it. A track's own new
// samples are. Another channel's clock may be the wrong one, so it counts only once that track is overdue.
func (a *Aligner) refutesStray(s arrival, index int) bool {
	silentSince := max(a.tracks[index].newest, a.first)
	if s.track == index {
		return s.time > a.tracks[index].newest
	}
	return silentSince != never && s.time > max(a.newest, silentSince+minRunTimes*a.patience(index))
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

// retimeSuspects shifts some of the suspects to their true times, and queues them.
func (a *Aligner) retimeSuspects(shift int64, cause ClockCause, isWrong func(suspect) bool) []Rejection {
	const detail = "its clock was ahead, and its true time has been counted"
	var rejections []Rejection
	kept := a.jump.suspects[:0]
	for _, s := range a.jump.suspects {
		_, taken := a.tracks[s.track].queue.find(s.time + shift)
		switch {
		case !isWrong(s):
			kept = append(kept, s)
		case taken || a.isLate(s.time+shift):
			rejections = append(rejections, a.rejectWrongTime(s.arrival, FarFuture, cause, detail)...)
		default:
			s.time += shift
			a.enqueue(s.arrival)
			a.countMoved(s.arrival, cause, shift)
		}
	}
	a.jump.replace(kept)
	return rejections
}

// drainSuspects decides on the suspects up to a time, with no more evidence to come.
func (a *Aligner) drainSuspects(until int64) []Rejection {
	const detail = "it lies far beyond the rest of the record"
	jump := &a.jump
	isDue := func() bool { return jump.pending() && jump.first().time <= until }
	if !isDue() {
		return nil
	}
	rejections := a.settleLikelyOffsets()
	if a.newest == never {
		rejections = append(rejections, a.rejectFalseOpening()...)
	}
	isPlausible := func() bool { return isDue() && !a.isFirstSuspectImplausible() }
	rejections = append(rejections, a.confirmSuspects(isPlausible)...)
	a.tolerance = a.stated
	return append(rejections, a.rejectSuspects(detail, func(o suspect) bool { return o.time <= until })...)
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
	abandoned := jump.abandoned() && size > a.stated.total() && jump.duration() < size
	contested := size > a.stated.total() && !jump.isRun(0) && len(a.contestants()) > 0
	contradicted := contested || jump.first().strikes > 0 && size > day
	outOfProportion := recorded > 0 && size > year && size/10 > recorded && !jump.isRun(0)
	return abandoned || contradicted || outOfProportion
}

// rejectSuspects sets aside the suspects that are wrong.
func (a *Aligner) rejectSuspects(detail string, isWrong func(suspect) bool) []Rejection {
	var rejections []Rejection
	kept := a.jump.suspects[:0]
	for _, s := range a.jump.suspects {
		if isWrong(s) {
			rejections = append(rejections, a.rejectWrongTime(s.arrival, FarFuture, ClockJumped, detail)...)
		} else {
			kept = append(kept, s)
		}
	}
	a.jump.replace(kept)
	return rejections
}
