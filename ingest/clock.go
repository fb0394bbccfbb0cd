package ingest

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// channelClock is what an [Aligner] knows of one channel's clock. Times and durations are in nanoseconds.
type channelClock struct {
	shift   int64 // what is added to its times
	doubted bool  // its latest sample was marked [Doubted]
	test    offsetTest

	// A channel that goes on far behind the others is waited for: see delay.go.
	trail        int64 // how far behind, or zero
	awaitedUntil int64 // the time of the newest sample at which the wait ends

	// A channel contests the suspects if it goes on behind them, and has none of its own.
	contests    bool
	contestedAt int64 // the time of the last suspect when it last did

	faults []ClockFault
}

// isPlain reports whether a sample that is in order would change nothing here.
func (c *channelClock) isPlain() bool { return c.shift == 0 && c.test.times == 0 && !c.doubted }

// ClockFault counts the samples of one channel that had a wrong time for one cause.
type ClockFault struct {
	Channel         string
	Cause           ClockCause
	Moved, SetAside int64
	Shift           time.Duration // the latest by which they were moved, or zero if only their source knows
}

// ClockCause says why a time was wrong. Its values are stored.
type ClockCause string

// The causes of wrong times.
const (
	ClockCorrected ClockCause = "corrected"      // the sample came marked [Retimed]
	ClockJumped    ClockCause = "jumped"         // its clock jumped ahead, and returned
	ClockOffset    ClockCause = "offset"         // its clock kept a distance from those of the other channels
	ClockUnset     ClockCause = "unset"          // its clock counted from an epoch
	ClockOld       ClockCause = "old"            // it was far older than the data that arrived with it
	UndatedRecord  ClockCause = "undated_record" // it has a date, and the record that it continues has none
)

// ClockFaults lists what was moved or set aside because of a wrong time, channel by channel.
func (a *Aligner) ClockFaults() (faults []ClockFault) {
	for i := range a.clocks {
		faults = append(faults, a.clocks[i].faults...)
	}
	return faults
}

// clockFault finds or begins a track's count for a cause.
func (a *Aligner) clockFault(index int, cause ClockCause) *ClockFault {
	c := &a.clocks[index]
	position := slices.IndexFunc(c.faults, func(f ClockFault) bool { return f.Cause == cause })
	if position < 0 {
		position = len(c.faults)
		c.faults = append(c.faults, ClockFault{Channel: a.tracks[index].options.Channel, Cause: cause})
	}
	return &c.faults[position]
}

// countMoved counts a sample that the Aligner itself has moved.
func (a *Aligner) countMoved(s arrival, cause ClockCause, shift int64) {
	if s.fault != "" {
		return
	}
	fault := a.clockFault(s.track, cause)
	fault.Moved++
	fault.Shift = time.Duration(shift)
	a.retimed++
}

// rejectWrongTime sets aside a sample because of its clock.
func (a *Aligner) rejectWrongTime(s arrival, reason Reason, cause ClockCause, detail string) []Rejection {
	if s.fault != "" {
		return nil // A faulty sample was already set aside when it came.
	}
	a.clockFault(s.track, cause).SetAside++
	return a.tracks[s.track].reject(reason, s.time, detail)
}

// countShifted counts a sample that is taken, if its channel has a shift.
func (a *Aligner) countShifted(s arrival) {
	switch shift := a.clocks[s.track].shift; {
	case shift == 0:
	case timestamp.Unset(s.time, s.time-shift):
		a.countMoved(s, UndatedRecord, shift)
	default:
		a.countMoved(s, ClockOffset, shift)
	}
}

// correctTime returns a sample's time on the record's clock. It drops a shift that the channel no longer needs.
func (a *Aligner) correctTime(index int, at int64) int64 {
	c := &a.clocks[index]
	if c.shift == 0 {
		return at
	}
	distance := abs(at - a.newest)
	if distance <= a.stated.total() && distance < abs(at+c.shift-a.newest) {
		c.shift = 0
	}
	return at + c.shift
}

func abs(n int64) int64 { return max(n, -n) }
