package sensors

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// These are how far a reading must pass all earlier ones to be held back. So much of a run-up may be counted.
const (
	strainMargin   = 1000e-6
	pressureMargin = 2 // MPa
	// A run that takes longer than marginTime for each margin is too slow to be a failing sensor's.
	marginTime = 10 * time.Second
)

// span judges a strain or a pressure, which may really change at any speed. What it rules out is an unbroken run
// from beyond all earlier readings to an impossible one, and the same run back. It also rules out a lone sample out
// there, between two gaps.
type span struct {
	channel *plant.Channel
	margin  float64

	low, high float64 // the extremes at which the channel has turned or paused; NaN before its first value
	last      float64 // NaN after a failure
	lone      bool    // the run that is held back is so far one sample, which followed a gap
}

func newSpan(channel *plant.Channel) span {
	s := span{channel: channel, margin: pressureMargin, low: math.NaN(), high: math.NaN(), last: math.NaN()}
	if channel.IsGauge() {
		s.margin = strainMargin
	}
	return s
}

func (s *span) observe(c *check, at int64, r *ingest.Reading) {
	switch {
	case c.belief == believed && r.Fault == "" && r.Value >= s.low && r.Value <= s.high:
		s.last = r.Value
	case s.isBroken(r):
		s.observeFailure(c, at)
	case r.Gap && s.lone && c.belief == suspect:
		c.ruleOut(at, "one sample between two gaps lay beyond all earlier readings, as a test message might")
		s.include(s.last) // if there is a second, it is believed
		s.lone = false
	case c.belief == ruledOut:
		s.awaitReturn(c, r)
	case math.IsNaN(r.Value):
		c.belief = believed
	default:
		s.watch(c, at, r)
	}
}

// awaitReturn believes a failed sensor again once it is near its span, or has stopped running back to it.
func (s *span) awaitReturn(c *check, r *ingest.Reading) {
	if !r.Sampled {
		return
	}
	beyond := s.excess(r.Value)
	runsBack := beyond > s.margin && !(beyond >= s.excess(s.last))
	if !runsBack {
		c.belief = believed
		c.resumes = true
	}
	s.last = r.Value
	s.lone = false
}

// watch holds a sound sensor's readings back while they run away from its span.
func (s *span) watch(c *check, at int64, r *ingest.Reading) {
	beyond, before := s.excess(r.Value), s.excess(s.last)
	s.lone = !r.Sampled && s.lone || r.Gap && c.belief == believed
	switch {
	case s.lone && !r.Sampled && c.belief == suspect: // the value is only held
	case beyond > before && beyond <= s.margin: // it has not turned yet
	case beyond > before && (c.belief == believed || s.runsAway(beyond, at-c.since)):
		c.suspect(at)
	default:
		c.belief = believed
		s.include(s.last)
		s.include(r.Value)
	}
	s.last = r.Value
}

// runsAway reports whether a run that has come so far beyond the span, in some nanoseconds, may yet end in a failure.
func (s *span) runsAway(beyond float64, elapsed int64) bool {
	return elapsed < longestRunUp && beyond > s.margin*float64(elapsed)/float64(marginTime)
}

// isBroken reports whether a channel has no sample because its reading was impossible. A gauge that only passes the
// user's limits may be under a real load.
func (s *span) isBroken(r *ingest.Reading) bool {
	lastsOutOfRange := r.Fault == ingest.OutOfRange && r.Gap && !s.channel.IsGauge()
	return !r.Sampled && (r.Fault == ingest.OpenCircuit || lastsOutOfRange)
}

func (s *span) observeFailure(c *check, at int64) {
	if c.belief == suspect && s.channel.IsGauge() && s.excess(s.last) < plasticSpike {
		c.belief = believed // a load that steel can bear may be what broke the gauge
	}
	if c.belief != believed {
		c.ruleOut(at, "it ran beyond all earlier readings, and on to an impossible one")
		s.last = math.NaN()
	}
}

// excess is how far a value lies outside the span. It is NaN if either is unknown.
func (s *span) excess(value float64) float64 { return max(s.low-value, value-s.high) }

func (s *span) include(value float64) {
	if math.IsNaN(value) {
		return
	}
	if !(value >= s.low) {
		s.low = value
	}
	if !(value <= s.high) {
		s.high = value
	}
}
