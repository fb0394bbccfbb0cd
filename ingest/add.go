package ingest

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// arrival is a sample that is not yet in its track's queue.
type arrival struct {
	track   int
	time    int64
	value   float64
	fault   Reason // why it has no usable value, or ""
	doubted bool   // its time must not open the record: see [Doubted]
}

// Add takes a sample for the track at the given index. It returns what it sets
// aside: that sample, or earlier ones whose times it has shown to be wrong.
// Call [Aligner.Next] until it reports false after each Add.
func (a *Aligner) Add(index int, at int64, value float64) []Rejection {
	return a.AddMarked(index, at, value, 0)
}

// AddMarked is Add for a usable sample whose source has said something of its time.
func (a *Aligner) AddMarked(index int, at int64, value float64, mark Mark) []Rejection {
	t := &a.tracks[index]
	if !isValidTime(at) {
		return t.reject(BadTime, at, "the time is outside the years 1827 to 2112")
	}
	s := arrival{track: index, time: at, value: value}
	a.clocks[index].doubted = mark == Doubted
	s.doubted = mark == Doubted && (timestamp.NearEpoch(at) || !a.beganUndoubted(index))
	s.time = a.followClock(s)
	if rejections := a.refuse(s); rejections != nil {
		return rejections
	}
	if mark == Retimed {
		a.clockFault(index, ClockCorrected).Moved++
	}
	a.countShifted(s)
	return a.admit(s)
}

// followClock takes a sample as evidence on its channel's clock, and returns its time on the record's clock.
func (a *Aligner) followClock(s arrival) int64 {
	s.time = a.correctTime(s.track, s.time)
	if a.showsEarlierOpening(s) {
		a.reopen(func(arrival) int64 { return 0 })
	}
	if a.newest != never && !a.isFarAhead(s.time) {
		s.time = a.followTrailing(s)
	}
	a.widenTolerance()
	return s.time
}

// refuse sets aside a usable sample whose time is past or taken.
func (a *Aligner) refuse(s arrival) []Rejection {
	t := &a.tracks[s.track]
	switch {
	case !isValidTime(s.time):
		return t.reject(BadTime, s.time, "its corrected time is outside the years 1827 to 2112")
	case s.time <= a.lastStep && t.released.contains(s.time):
		return t.reject(Duplicate, s.time, "")
	case a.isLate(s.time) && timestamp.Unset(s.time, a.newest):
		return a.rejectEarly(s, Late, a.newest)
	case s.doubted && t.newest == never && a.first != never && a.isTooOld(s, a.first):
		return a.rejectEarly(s, BadTime, a.first)
	case a.isLate(s.time):
		t.endHold(s.time, Late)
		return t.reject(Late, s.time, "data up to "+timestamp.Format(a.newest)+" came before it")
	}
	earlier, taken := a.waitingValue(s.track, s.time)
	switch {
	case taken && earlier == s.value:
		return t.reject(Duplicate, s.time, "")
	case taken && !a.overtakesJump(s.track, s.time):
		return t.reject(Conflict, s.time, fmt.Sprintf("%g follows %g for the same time", s.value, earlier))
	}
	return nil
}

// AddFault is Add for a sample that cannot be used, such as a dead sensor's. It
// still shows that time has passed, and names the cause of the gap.
func (a *Aligner) AddFault(index int, at int64, fault Reason) []Rejection {
	t := &a.tracks[index]
	// The spacing of a channel's samples shows by itself what is lost, unless it is sent on change.
	if !isValidTime(at) || fault == Lost && !t.options.OnChange {
		return nil
	}
	// Such a sample has no mark to spare for a doubt, so its time must speak for itself.
	s := arrival{track: index, time: at, fault: fault, doubted: timestamp.NearEpoch(at)}
	s.time = a.followClock(s)
	_, repeated := t.faulty.find(s.time)
	switch {
	case repeated || !isValidTime(s.time):
		return nil
	case a.isLate(s.time):
		t.endHold(s.time, fault)
		return nil
	}
	return a.admit(s)
}

// Append is [Aligner.Add] for a sample that is its channel's newest and within the tolerance, while no clock
// is in doubt. Otherwise it reports false, and does nothing. Such a sample changes no step that is
// ready, so those may be left waiting until just before the next Add or AddFault.
//
// Letting steps gather is what makes [Aligner.NextRows] possible. By itself it saves a fifth of the
// processor time of assessing a file of rosettes.
func (a *Aligner) Append(index int, at int64, value float64) bool {
	t := &a.tracks[index]
	if a.newest == never || a.jump.pending() || a.queued >= maxQueued || t.options.OnChange {
		return false
	}
	if a.tolerance != a.stated || !a.clocks[index].isPlain() || a.lastStep == never && t.newest == never {
		return false
	}
	inOrder := at > max(t.newest, a.drainUntil) && at >= a.newest-int64(a.stated.ChannelLag)
	if !inOrder || !isValidTime(at) || a.isLate(at) || a.isFarAhead(at) {
		return false
	}
	t.push(at, value)
	a.queued++
	a.newest = max(a.newest, at)
	return true
}

func isValidTime(at int64) bool { return at >= -timestamp.Limit && at <= timestamp.Limit }

// isLate reports whether a time has been counted, or lies over a year before the newest sample.
func (a *Aligner) isLate(at int64) bool {
	return at <= a.lastStep || a.newest != never && at < a.newest-year
}

// waitingValue returns the value that a track has for a time that is not yet released, if it has one.
func (a *Aligner) waitingValue(index int, at int64) (float64, bool) {
	t := &a.tracks[index]
	if i, found := t.queue.find(at); found {
		return t.queue[i].value, true
	}
	if i, found := t.faulty.find(at); found && t.faulty[i].dropped {
		return t.faulty[i].value, true
	}
	for _, s := range a.jump.at(at) {
		if s.track == index && s.fault == "" {
			return s.value, true
		}
	}
	return 0, false
}

// enqueue puts a sample whose time is trusted in its track's queue, unless that time is taken.
func (a *Aligner) enqueue(s arrival) {
	t := &a.tracks[s.track]
	var inserted bool
	if s.fault == "" {
		inserted = t.insert(s.time, s.value)
	} else {
		inserted = t.insertFaulty(faultySample{time: s.time, fault: s.fault})
	}
	if inserted {
		a.queued++
	}
	if a.first == never {
		a.first = s.time
	}
	a.newest = max(a.newest, s.time)
}
