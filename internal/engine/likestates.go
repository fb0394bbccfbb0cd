package engine

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// These thresholds are our own.
const (
	// Gauges are compared by their means over a steady time of this length.
	meanTime = int64(time.Hour)
	// Two states are alike within these. A time is steady within twice as much.
	likeTemperature             = 5         // K
	likePressure, likeShare     = 0.2, 0.03 // MPa, or this share of the pressure if that is more
	unlikeTemperature           = 50        // K, over which the rate of creep changes many times
	maxStates               int = format2.PointStates
)

// driftCheck finds the times at which a point is steady in a state of temperature and pressure that it has been in
// before, and has each gauge compare its readings there.
type driftCheck struct {
	relaxes bool // the material has a creep rate

	// These describe the time over which a mean is being taken. Its extremes include the step before it.
	from      int64
	steps     int
	sum       serviceState
	low, high serviceState
	latest    serviceState
	broken    bool // it has a gap

	states [maxStates]likeState
	gauges []gaugeDrift
}

// likeState is a state in which the point has been steady.
type likeState struct {
	serviceState
	visits      int     // zero if its place is free
	last        int64   // the end of the latest
	unlikeHours float64 // since then, at a temperature far from this one
}

// take comes before the gauges take the step.
func (d *driftCheck) take(s *step) {
	state := serviceStateAt(s)
	if d.steps > 0 && s.time-d.from >= meanTime {
		length := min(s.time, s.previous+meanTime) - d.from // without a gap that follows it
		d.endMean(s.previous, hours(length))
	}
	if d.steps == 0 {
		d.from = s.time
		d.sum = serviceState{}
		d.low, d.high = d.latest, d.latest
		d.broken = false
	}
	d.steps++
	d.sum = serviceState{d.sum.temperature + state.temperature, d.sum.pressure + state.pressure}
	d.low = serviceState{min(d.low.temperature, state.temperature), min(d.low.pressure, state.pressure)}
	d.high = serviceState{max(d.high.temperature, state.temperature), max(d.high.pressure, state.pressure)}
	d.latest = state
	d.broken = d.broken || s.temperature.gap || s.pressure.gap || math.IsNaN(s.temperature.value)
}

// endMean ends the time over which a mean was taken, and visits its state if it was steady.
func (d *driftCheck) endMean(at int64, length float64) {
	mean := serviceState{d.sum.temperature / float64(d.steps), d.sum.pressure / float64(d.steps)}
	for i := range d.states {
		state := &d.states[i]
		if !d.broken && math.Abs(mean.temperature-state.temperature) >= unlikeTemperature {
			state.unlikeHours += length
		}
	}
	if !d.broken && isLike(d.low, d.high, 2) {
		d.visit(mean, at)
	}
	d.steps = 0
	for i := range d.gauges {
		d.gauges[i].sum, d.gauges[i].steps = 0, 0
	}
}

func isLike(a, b serviceState, slack float64) bool {
	return math.Abs(a.temperature-b.temperature) <= slack*likeTemperature &&
		math.Abs(a.pressure-b.pressure) <= slack*max(likePressure, likeShare*math.Abs(a.pressure))
}

func (d *driftCheck) visit(mean serviceState, at int64) {
	index := d.placeOf(mean, at)
	state := &d.states[index]
	away := state.unlikeHours >= hours(at-state.last)/2
	onLoad := d.onLoad(index)
	for i := range d.gauges {
		d.gauges[i].compare(index, onLoad, at, away, d.relaxes)
	}
	state.visits++
	state.last = at
	state.unlikeHours = 0
}

// onLoad returns the index of the state that is most visited among those far hotter than one, or else its own.
func (d *driftCheck) onLoad(index int) int {
	found, most := index, 0
	for i, state := range d.states {
		if state.visits > most && state.temperature >= d.states[index].temperature+unlikeTemperature {
			found, most = i, state.visits
		}
	}
	return found
}

// placeOf returns the index of a like state. If there is none, it replaces the one that is rarest and longest ago.
func (d *driftCheck) placeOf(mean serviceState, at int64) int {
	use := func(i int) float64 { return float64(d.states[i].visits) / (1 + math.Abs(hours(at-d.states[i].last))) }
	var least int
	for i := range d.states {
		if d.states[i].visits > 0 && isLike(d.states[i].serviceState, mean, 1) {
			return i
		}
		if use(i) < use(least) {
			least = i
		}
	}
	d.states[least] = likeState{serviceState: mean}
	for i := range d.gauges {
		d.gauges[i].series[least] = likeReadings{}
	}
	return least
}
