// Package sensors turns a point's aligned channels into signals that can be believed. It converts raw outputs, lets a
// backup take the place of a failed channel, and outvotes a gauge that disagrees with the others.
//
// docs/sensors.md describes the rules. All their thresholds are our own.
package sensors

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
)

// The faults that only a point can see.
const (
	Uncompensated ingest.Reason = "uncompensated" // its cold junction, dummy or compensating temperature is missing
	Disagrees     ingest.Reason = "disagrees"     // with the other gauges
	RuledOut      ingest.Reason = "ruled_out"     // no pipe can give its readings; see [Screen]
	Unconfirmed   ingest.Reason = "unconfirmed"   // it came to its level in a way that casts doubt on that level
)

// Signal is a channel at one step, in strain, °C or MPa. Its Fault is the channel's own, not its substitute's.
type Signal struct {
	ingest.Reading
	// Substitute is one more than the index of the signal that has taken this one's place, or zero.
	Substitute int
	// Partial is true if the substitute measures somewhere else.
	Partial bool
}

// Doubted reports whether the value is in use although it may be a fault.
func (s *Signal) Doubted() bool {
	inDoubt := s.Fault == ingest.Stuck || s.Fault == ingest.Spike || s.Fault == Unconfirmed
	return inDoubt && s.Substitute == 0 && !s.Gap && !s.Dropped
}

// Healthy reports whether the signal has a value of its own, and nothing to report.
func (s *Signal) Healthy() bool {
	return s.Fault == "" && s.Substitute == 0 && !s.Gap && !s.Dropped && !s.Shifted && !math.IsNaN(s.Value)
}

// usable reports whether the signal has a value that does not look stuck.
func (s *Signal) usable() bool { return !math.IsNaN(s.Value) && s.Fault != ingest.Stuck }

// set makes the signal a reading that needs no conversion. It goes field by field, because copying a whole struct that
// was just written stalls the processor.
func (s *Signal) set(r *ingest.Reading) {
	s.Value = r.Value
	s.Sampled = r.Sampled
	s.Held = r.Held
	s.Gap = r.Gap
	s.Dropped = r.Dropped
	s.Jumped = r.Jumped
	s.Shifted = r.Shifted
	s.Fault = r.Fault
	s.Substitute = 0
	s.Partial = false
}
