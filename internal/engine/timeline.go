package engine

import (
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// timeline is the extent of a point's record. It begins and ends each step.
type timeline struct {
	repeating bool // the record is one block of a load that repeats

	started     bool
	first, last int64 // the times of the first step, and of the latest that has ended
	samples     int64 // steps with a usable reading
}

func (t *timeline) begin(s *step, at int64, signals []sensors.Signal) {
	s.first = !t.started
	if s.first {
		t.started = true
		t.first, t.last = at, at
	}
	s.time = at
	s.previous = t.last
	s.repeating = t.repeating
	s.signals = signals
	s.doubts = s.doubts[:0]
	s.chargesGap, s.mayBeDoubted = false, false
	s.missing = noSignal
	s.blindWall = noSignal
}

func (t *timeline) end(s *step) {
	t.last = s.time
	for i := range s.signals {
		if s.signals[i].Sampled {
			t.samples++
			return
		}
	}
}

func (t *timeline) report(r *result.Result) {
	r.Samples = t.samples
	if t.samples > 0 {
		r.FirstTime = new(timestamp.Time(t.first))
		r.LastTime = new(timestamp.Time(t.last))
	}
}

func (t *timeline) save(record *format2.PointRecord) {
	h := &record.History
	h.Started = t.started
	h.First = t.first
	h.Last = t.last
	h.Samples = t.samples
}

func (t *timeline) restore(record *format2.PointRecord) {
	h := &record.History
	t.started = h.Started
	t.first = h.First
	t.last = h.Last
	t.samples = h.Samples
}
