package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
)

// step is a point at one time. It is all that the stages tell each other: each fills in its own fields at every step.
type step struct {
	// These come from the timeline.
	time      int64
	previous  int64 // the time of the step before, or its own if it is the first
	first     bool
	repeating bool // the record is one block of a load that repeats
	signals   []sensors.Signal

	// These come from the coverage.
	interrupted bool // the steps just before it were lost to a change of settings
	missing     int  // the signal for want of which the time since the previous step went unmonitored, or noSignal

	// These come from the conditions.
	temperature, pressure condition
	measured              bool    // a thermometer has a sample at this very time, or the point has none
	referenceStress       float64 // zero if its creep is not assessed, and NaN while the pressure is unknown

	// These come from the strain path.
	spots    []damage.Sample // empty if the step has no strain
	severest int             // the spot with the largest Mises strain

	// This comes from the hot spots, if the step has a strain.
	account *damage.Account // the governing model's at the severest spot, which knows the local stress

	// This comes from the sampling check.
	blindWall int // the signal of a wall that was not seen since the previous step, or noSignal

	// Any stage may add to these.
	doubts       []doubt
	chargesGap   bool // the step charges creep to an earlier gap
	mayBeDoubted bool // a later step may doubt this one, along with those just before it
}

// doubt is a time, up to the present step, in which a signal was counted although it may have been wrong.
type doubt struct {
	signal   int
	reason   ingest.Reason
	from, to int64
}

// condition is the temperature or the pressure at a step.
type condition struct {
	value  float64    // NaN if there is none
	gap    bool       // the time since the previous step went unwatched
	latest timedValue // the latest value that was known, which is NaN until there is one
}

// timedValue is a temperature or a pressure with its time.
type timedValue struct {
	value float64
	time  int64
}

// hours is the time since the previous step.
func (s *step) hours() float64 { return hours(s.time - s.previous) }

func (s *step) hasValue(signal int) bool { return !math.IsNaN(s.signals[signal].Value) }

func (s *step) hasAllValues(signals []int) bool {
	return !slices.ContainsFunc(signals, func(signal int) bool { return !s.hasValue(signal) })
}

// allInGap reports whether no signal watched the time since the previous step.
func (s *step) allInGap() bool {
	for i := range s.signals {
		if !s.signals[i].Gap {
			return false
		}
	}
	return true
}

func hours(nanoseconds int64) float64 { return time.Duration(nanoseconds).Hours() }

// floorTime rounds a time down to a multiple of an interval, before 1970 too.
func floorTime(at, interval int64) int64 { return at - (at%interval+interval)%interval }

// knownTemperature reports whether a temperature is a measured or given one. See [damage.Sample] for the others.
func knownTemperature(celsius float64) bool { return !math.IsNaN(celsius) && !math.IsInf(celsius, 1) }
