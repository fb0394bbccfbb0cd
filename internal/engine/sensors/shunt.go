package sensors

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// These thresholds are our own. The shares are of the shunt's stated size.
const (
	shuntTolerance = 0.1  // by which a step may differ from that size
	suddenShare    = 0.25 // a larger change between two samples is part of an edge
	// An edge has at most edgeSamples sudden changes, as a filter may spread it.
	edgeSamples  = 3
	longestShunt = int64(30 * time.Minute)
)

// shunt recognises a gauge's declared shunt calibration: a sudden step of the stated size, a stay, and the step back.
type shunt struct {
	size float64 // in strain; zero if none is declared

	last   float64 // the latest sample; NaN if there is none since a gap
	foot   float64 // the sample before the present edge
	sudden int     // the changes so far in that edge
	step   float64 // the edge that switched the shunt in, with its sign; zero while it is out
}

// observe reports whether the reading may belong to a calibration, in which case no other rule applies to it.
func (s *shunt) observe(c *check, at int64, r *ingest.Reading) bool {
	active := s.sudden > 0 || s.step != 0
	isSudden := math.Abs(r.Value-s.last) > suddenShare*s.size
	switch {
	case r.Gap || r.Shifted || c.belief == ruledOut:
		s.last = math.NaN()
		s.abandon(c, active)
		return false
	case !r.Sampled:
		if isSudden { // the line to the next sample shows an edge before that sample comes
			c.suspect(at)
		}
		return active || isSudden
	case isSudden:
		if s.sudden == 0 {
			s.foot = s.last
		}
		s.sudden++
		c.suspect(at)
	case s.sudden > 0:
		s.endEdge(c, at, r.Value-s.foot)
	}
	s.last = r.Value
	if s.sudden > edgeSamples || s.step != 0 && at-c.since > longestShunt {
		s.abandon(c, true)
	}
	return s.sudden > 0 || s.step != 0 || c.belief == ruledOut
}

func (s *shunt) endEdge(c *check, at int64, rise float64) {
	s.sudden = 0
	switch {
	case math.Abs(math.Abs(rise)-s.size) > shuntTolerance*s.size || rise*s.step > 0:
		s.abandon(c, true)
	case s.step == 0:
		s.step = rise
	default:
		s.step = 0
		c.ruleOut(at, fmt.Sprintf("it stepped by its shunt's %.0f microstrain, and back", s.size*1e6))
	}
}

// abandon gives up on a calibration, and lets go of the steps that were held back for it.
func (s *shunt) abandon(c *check, active bool) {
	s.sudden, s.step = 0, 0
	if active && c.belief == suspect {
		c.belief = believed
	}
}
