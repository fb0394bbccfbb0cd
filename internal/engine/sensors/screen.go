package sensors

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/container/sliding"
)

const (
	// maxScreened bounds the steps that a Screen holds back. Past it, the oldest are believed.
	maxScreened = 20_000
	// longestRunUp is how far back from a failure its run-up may reach. Transmitters damp by a minute at most.
	longestRunUp = int64(5 * time.Minute)
)

// Screen takes out the readings that physics rules out, with the run-up to them, and leaves a gap in their place.
//
// A failing sensor seldom fails within one sample, so a Screen holds steps back while a channel moves in a way that
// may yet prove impossible. All other steps pass at once.
type Screen struct {
	checks []check // per signal

	times         []int64          // of the steps that are held back, oldest first
	readings      []ingest.Reading // all those of the first step, then those of the second, and so on
	timeBuffer    sliding.Room[int64]
	readingBuffer sliding.Room[ingest.Reading]

	failures Failures
}

// Failures sums up what a [Screen] has ruled out.
type Failures struct {
	Count int64
	// These describe the latest.
	Channel string
	Time    int64
	Cause   string
}

// belief is what a check makes of its channel's latest readings.
type belief int

const (
	believed  belief = iota
	suspect          // they are held back, as they may be the run-up to a failure
	ruledOut         // they are no measurement
	probation        // they follow a failure, and are held back until they have lasted
)

// check follows one channel. Its thermometer, or its shunt and its span, do the judging, and report here.
type check struct {
	belief belief
	since  int64 // the time of the first step that is held back or is still to be ruled out

	// These are about the latest step alone.
	cause   string // why its reading, or those before it, were found to be a failure
	resumes bool   // its reading is the first after some that were ruled out
	doubted bool

	shifted bool // a reading that was ruled out had a new zero, which the next one to be believed must tell of

	thermometer *thermometer // nil for strain and pressure
	span        span
	shunt       shunt
}

func (c *check) observe(at int64, r *ingest.Reading) {
	if c.thermometer != nil {
		c.thermometer.observe(c, at, r)
		return
	}
	calibrating := c.shunt.size > 0 && c.shunt.observe(c, at, r)
	if !calibrating {
		c.span.observe(c, at, r)
	}
}

func (c *check) holds() bool { return c.belief == suspect || c.belief == probation }

func (c *check) suspect(at int64) {
	if c.belief == believed {
		c.belief = suspect
		c.since = at
	}
}

// ruleOut rejects the latest reading and those that are held back. The cause is empty if the aligner has named it.
func (c *check) ruleOut(at int64, cause string) {
	if !c.holds() {
		c.since = at
	}
	if c.belief == believed || c.belief == suspect {
		c.cause = cause
	}
	c.belief = ruledOut
}

// NewScreen returns a Screen for a Bank's channels. The material's data reach up to the temperature limit, in °C,
// which is nil if none is stated.
func NewScreen(bank *Bank, limit *float64) *Screen {
	s := &Screen{checks: make([]check, len(bank.Tracks))}
	for i := range s.checks {
		if channel := bank.Channel(i); channel.IsTemperature() {
			s.checks[i].thermometer = newThermometer(channel, &bank.Tracks[i], limit)
		} else {
			s.checks[i].span = newSpan(channel)
			s.checks[i].shunt = shunt{size: channel.Shunt, last: math.NaN()}
		}
	}
	return s
}

// Add takes a step, and hands on those that need wait no longer. Readings are valid only during a call.
func (s *Screen) Add(at int64, readings []ingest.Reading, take func(int64, []ingest.Reading)) {
	passes := len(s.times) == 0
	for i := range s.checks {
		c := &s.checks[i]
		c.observe(at, &readings[i])
		passes = passes && c.belief == believed && !c.resumes && !c.doubted
	}
	if passes {
		take(at, readings)
		return
	}
	s.times = s.timeBuffer.Extend(s.times, 1)
	s.times[len(s.times)-1] = at
	s.readings = s.readingBuffer.Extend(s.readings, len(readings))
	copy(s.readings[len(s.readings)-len(readings):], readings)
	for i := range s.checks {
		s.mark(i, at)
	}
	s.release(take)
}

// mark writes what a signal's check has found at the latest step into the readings that are held back.
func (s *Screen) mark(signal int, at int64) {
	c := &s.checks[signal]
	latest := s.reading(len(s.times)-1, signal)
	switch {
	case c.belief == ruledOut:
		for step := len(s.times) - 1; step >= 0 && s.times[step] >= c.since; step-- {
			r := s.reading(step, signal)
			c.shifted = c.shifted || r.Shifted && c.thermometer == nil
			if !math.IsNaN(r.Value) {
				*r = ingest.Reading{Value: math.NaN(), Gap: true, Dropped: r.Sampled, Fault: RuledOut}
			}
		}
		c.since = at + 1
	case c.resumes && !latest.Gap:
		*latest = ingest.Reading{Value: latest.Value, Sampled: true, Gap: true, Fault: RuledOut}
		fallthrough
	case c.resumes:
		latest.Shifted = latest.Shifted || c.shifted
		c.shifted = false
	case c.doubted && latest.Fault == "":
		latest.Fault = Unconfirmed
	}
	if c.cause != "" {
		s.failures = Failures{Count: s.failures.Count + 1, Channel: c.name(), Time: at, Cause: c.cause}
	}
	c.cause, c.resumes, c.doubted = "", false, false
}

func (c *check) name() string {
	if c.thermometer != nil {
		return c.thermometer.channel.Name
	}
	return c.span.channel.Name
}

func (s *Screen) reading(step, signal int) *ingest.Reading {
	return &s.readings[step*len(s.checks)+signal]
}

func (s *Screen) release(take func(int64, []ingest.Reading)) {
	heldFrom := int64(math.MaxInt64)
	for i := range s.checks {
		if c := &s.checks[i]; c.holds() {
			heldFrom = min(heldFrom, c.since)
		}
	}
	for len(s.times) > 0 && (s.times[0] < heldFrom || len(s.times) > maxScreened) {
		take(s.times[0], s.readings[:len(s.checks)])
		s.times = s.times[1:]
		s.readings = s.readings[len(s.checks):]
	}
}

// Finish believes and hands on all the steps that are held back, if none of them is later than a time.
func (s *Screen) Finish(until int64, take func(int64, []ingest.Reading)) {
	if !s.HoldsSteps() || s.times[len(s.times)-1] > until {
		return
	}
	for i := range s.checks {
		if c := &s.checks[i]; c.holds() {
			c.shunt.abandon(c, true)
			c.belief = believed
		}
	}
	s.release(take)
}

// HoldsSteps reports whether any step is held back.
func (s *Screen) HoldsSteps() bool { return len(s.times) > 0 }

// Failures is what has been ruled out so far.
func (s *Screen) Failures() Failures { return s.failures }

// Clone returns an independent copy.
func (s *Screen) Clone() *Screen {
	clone := &Screen{
		checks:   slices.Clone(s.checks),
		times:    slices.Clone(s.times),
		readings: slices.Clone(s.readings),
		failures: s.failures,
	}
	for i, c := range s.checks {
		if c.thermometer != nil {
			clone.checks[i].thermometer = new(*c.thermometer)
		}
	}
	return clone
}
