package ingest

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// This file decides which time opens a record. Until it has, every sample is a suspect. A record that opens too early
// begins with a gap that never was, and is charged creep for it. The thresholds are our own.

// canOpen reports whether some channel has a run of times that their source did not doubt.
// At the end of the data, or of the room for suspects, the record opens all the same.
func (a *Aligner) canOpen() bool {
	jump := &a.jump
	if len(jump.suspects)-jump.doubted < minRunTimes {
		return false
	}
	trusted := make([]int, len(a.tracks))
	for _, s := range slices.Backward(jump.suspects) {
		if s.doubted {
			continue
		}
		trusted[s.track]++
		if trusted[s.track] == minRunTimes {
			return true
		}
	}
	return false
}

// beganUndoubted reports whether a track that waits for the record to open has a sample that is not in doubt.
// A feed that lags is doubted only after its first samples, and must be able to open a record by itself.
func (a *Aligner) beganUndoubted(index int) bool {
	jump := &a.jump
	isTrusted := func(s suspect) bool { return s.track == index && !s.doubted }
	return a.newest == never && len(jump.suspects) > jump.doubted && slices.ContainsFunc(jump.suspects, isTrusted)
}

// rejectFalseOpening sets aside the first suspects, if they lie too far before the rest to be part of the record.
func (a *Aligner) rejectFalseOpening() []Rejection {
	suspects := a.jump.suspects
	counts := make([]int, len(a.tracks))
	// These describe the suspects so far.
	lone, doubted := true, true
	opening := 0
	for i, s := range suspects[:len(suspects)-1] {
		counts[s.track]++
		lone = lone && counts[s.track] == 1
		doubted = doubted && (s.doubted || s.fault != "")
		next := suspects[i+1].time
		unset := timestamp.Unset(s.time, next) && timestamp.NearEpoch(suspects[0].time)
		old := doubted && s.doubted && a.isTooOld(s.arrival, next)
		stray := lone && a.isOutOfProportion(i+1, next-s.time)
		if unset && (doubted || a.jump.isRun(i+1)) || old || stray {
			opening = i + 1
		}
	}
	start := suspects[opening].time
	var rejections []Rejection
	for _, s := range suspects[:opening] {
		rejections = append(rejections, a.rejectEarly(s.arrival, BadTime, start)...)
	}
	a.jump.replace(suspects[opening:])
	return rejections
}

// isTooOld reports whether a doubted sample can say nothing about a later time. One near an epoch is left to the
// rule for unset clocks, as it may belong to a record that counts from zero.
func (a *Aligner) isTooOld(s arrival, later int64) bool {
	reach := max(a.stated.total(), longestGap, int64(a.tracks[s.track].options.MaxGap))
	return later-s.time > reach && !timestamp.NearEpoch(s.time)
}

// isOutOfProportion reports whether a gap before the suspect at a position is over a year, and over a hundred times
// the interval that follows.
func (a *Aligner) isOutOfProportion(position int, gap int64) bool {
	jump := &a.jump
	if gap <= year {
		return false
	}
	next := jump.nextTime(position)
	return next < len(jump.suspects) && gap/100 > jump.suspects[next].time-jump.suspects[position].time
}

// rejectEarly sets aside a sample that lies far before a time of the data that arrived with it.
func (a *Aligner) rejectEarly(s arrival, reason Reason, present int64) []Rejection {
	if timestamp.Unset(s.time, present) {
		return a.rejectWrongTime(s, reason, ClockUnset, "its clock had not been set")
	}
	return a.rejectWrongTime(s, reason, ClockOld, "it is far older than the data of "+timestamp.Format(present))
}

// showsEarlierOpening reports whether a channel's first sample lies far before the others, while nothing is counted.
// Whose clock is wrong must not depend on who came first.
func (a *Aligner) showsEarlierOpening(s arrival) bool {
	first := a.lastStep == never && a.newest != never && a.tracks[s.track].newest == never
	return first && !s.doubted && s.time < a.first-a.stated.total() && !a.isLate(s.time)
}

// unqueue takes back every queued sample, and leaves the record unopened. No step has been released.
func (a *Aligner) unqueue() []arrival {
	var queued []arrival
	for i := range a.tracks {
		t := &a.tracks[i]
		for _, s := range t.queue {
			queued = append(queued, arrival{track: i, time: s.time, value: s.value})
		}
		for _, s := range t.faulty {
			if s.dropped {
				queued = append(queued, arrival{track: i, time: s.time, value: s.value})
			} else {
				queued = append(queued, arrival{track: i, time: s.time, fault: s.fault})
			}
		}
		*t = newTrack(t.options)
		a.clocks[i].contests = false
		a.clocks[i].trail = 0
	}
	a.first, a.newest, a.queued = never, never, 0
	return queued
}

// reopen makes every queued sample a suspect again, with its time moved as a function says.
func (a *Aligner) reopen(move func(arrival) int64) {
	suspects := a.jump.suspects
	for _, s := range a.unqueue() {
		s.time += move(s)
		suspects = append(suspects, suspect{arrival: s})
	}
	slices.SortStableFunc(suspects, compareSuspects)
	a.jump.replace(suspects)
}

// isUndatedUntil reports whether all the record has counted from one epoch, and a time is its first true date.
func (a *Aligner) isUndatedUntil(date int64) bool {
	if a.newest == never || !timestamp.Unset(a.newest, date) {
		return false
	}
	return timestamp.NearEpoch(a.first) && (a.newest-a.first < year || a.first < year)
}

// leaveEpoch is for a jump from times that count from an epoch to true dates, as the years between never passed.
// The earlier samples are set aside, unless some have been counted. Then the dates are moved back to follow on.
func (a *Aligner) leaveEpoch() (rejections []Rejection) {
	date := a.jump.first().time
	if a.lastStep == never {
		for _, s := range a.unqueue() {
			rejections = append(rejections, a.rejectEarly(s, BadTime, date)...)
		}
		return rejections
	}
	var interval int64
	for i := range a.tracks {
		interval = max(interval, a.tracks[i].intervals.median)
	}
	move := a.newest + max(interval, 1) - date
	for i := range a.clocks {
		a.clocks[i].shift = move
		a.clocks[i].test = offsetTest{}
	}
	for i := range a.jump.suspects {
		s := &a.jump.suspects[i]
		s.time += move
		a.countMoved(s.arrival, UndatedRecord, move)
	}
	return nil
}
