package ingest

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// arrival is a sample that is not yet in its track's queue.
type arrival struct {
	track int
	time  int64
	value float64
	fault Reason // why it has no usable value, or ""
}

// Add takes a sample for the track at the given index. It returns what it sets
// aside: that sample, or earlier ones whose times it has shown to be wrong.
// Call [Aligner.Next] until it reports false after each Add.
func (a *Aligner) Add(index int, at int64, value float64) []Rejection {
	t := &a.tracks[index]
	switch {
	case !isValidTime(at):
		return t.reject(BadTime, at, "the time is outside the years 1827 to 2112")
	case at <= a.lastStep && t.released.contains(at):
		return t.reject(Duplicate, at, "")
	case a.isLate(at):
		t.endHold(at, Late)
		return t.reject(Late, at, "data up to "+timestamp.Format(a.newest)+" came before it")
	}
	if earlier, taken := a.waitingValue(index, at); taken {
		if earlier == value {
			return t.reject(Duplicate, at, "")
		}
		if !a.overtakesJump(index, at) {
			return t.reject(Conflict, at, fmt.Sprintf("%g follows %g for the same time", value, earlier))
		}
	}
	return a.admit(arrival{track: index, time: at, value: value})
}

// AddFault is Add for a sample that cannot be used, such as a dead sensor's. It
// still shows that time has passed, and names the cause of the gap.
func (a *Aligner) AddFault(index int, at int64, fault Reason) []Rejection {
	t := &a.tracks[index]
	_, repeated := t.faulty.find(at)
	switch {
	case repeated || !isValidTime(at):
		return nil
	case fault == Lost && !t.options.OnChange:
		// The spacing of such a channel's samples shows by itself what is missing.
		return nil
	case a.isLate(at):
		t.endHold(at, fault)
		return nil
	}
	return a.admit(arrival{track: index, time: at, fault: fault})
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
	inOrder := at > max(t.newest, a.drainUntil, a.newest-a.tolerance.total())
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
