package sensors

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	// quiet is how long a fault must stay away for its stretch to end, so that a flickering sensor makes one record.
	quiet = int64(time.Minute)
	// keptStretches is how many of the latest ended stretches a result shows.
	keptStretches = 20
)

// Action is what a point did about a fault.
type Action string

// The actions. docs/sensors.md explains them.
const (
	Interpolated Action = "interpolated"
	Substituted  Action = "substituted"
	OtherGauges  Action = "other_gauges"
	Kept         Action = "kept"
	Rejoined     Action = "rejoined"
	Unmonitored  Action = "unmonitored"
	NotNeeded    Action = "not_needed"
)

// Stretch is a time in which a channel was rejected, doubted or substituted.
type Stretch struct {
	Channel    string        `json:"channel"`
	Reason     ingest.Reason `json:"reason"`
	Action     Action        `json:"action"`
	Substitute string        `json:"substitute,omitempty"`
	Start      time.Time     `json:"start"`
	End        time.Time     `json:"end"`
	Open       bool          `json:"open"` // it may yet grow
}

// Log gathers a point's stretches.
type Log struct {
	Open   []Stretch
	Recent []Stretch // ended, oldest first
	Count  int64
}

// Note records a fault between two times.
func (l *Log) Note(fault Stretch, from, to int64) {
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
func (l *Log) Close(at int64) (ended []Stretch) {
	l.Open = slices.DeleteFunc(l.Open, func(s Stretch) bool {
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
func (l *Log) Latest() []Stretch { return Sorted(append(append([]Stretch{}, l.Recent...), l.Open...)) }

// Sorted orders stretches by their starts.
func Sorted(stretches []Stretch) []Stretch {
	slices.SortStableFunc(stretches, func(a, b Stretch) int { return a.Start.Compare(b.Start) })
	return stretches
}

// Clone returns an independent copy.
func (l Log) Clone() Log {
	l.Open = slices.Clone(l.Open) // Recent is never changed in place
	return l
}
