package sensors

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	// quiet is how long a fault must stay away for its stretch to end, so that a flickering sensor makes one record.
	quiet = int64(time.Minute)
	// keptStretches is how many of the latest ended stretches a result shows.
	keptStretches = 20
)

// Log gathers a point's stretches.
type Log struct {
	Open   []result.Fault
	Recent []result.Fault // ended, oldest first
	Count  int64
}

// Note records a fault between two times.
func (l *Log) Note(fault result.Fault, from, to int64) {
	for i := range l.Open {
		if o := &l.Open[i]; o.Channel == fault.Channel && o.Reason == fault.Reason && o.Action == fault.Action && o.Substitute == fault.Substitute {
			o.End = timestamp.Time(to)
			return
		}
	}
	fault.Start, fault.End, fault.Open = timestamp.Time(from), timestamp.Time(to), true
	l.Open, l.Count = append(l.Open, fault), l.Count+1
}

// Close ends and returns the stretches that have been quiet up to a time.
func (l *Log) Close(at int64) (ended []result.Fault) {
	l.Open = slices.DeleteFunc(l.Open, func(s result.Fault) bool {
		if s.Open = at-s.End.UnixNano() < quiet; !s.Open {
			ended = append(ended, s)
		}
		return !s.Open
	})
	if len(ended) > 0 {
		l.Recent = slices.Concat(l.Recent, ended)
		l.Recent = l.Recent[max(0, len(l.Recent)-keptStretches):]
	}
	return ended
}

// Latest lists the recent and the open stretches, by their starts.
func (l *Log) Latest() []result.Fault {
	return result.SortFaults(append(append([]result.Fault{}, l.Recent...), l.Open...))
}

// Clone returns an independent copy.
func (l Log) Clone() Log {
	l.Open = slices.Clone(l.Open) // Recent is never changed in place
	return l
}
