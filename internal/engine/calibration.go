package engine

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// calibrationReason is that of a doubt on what looks like a shunt calibration.
const calibrationReason ingest.Reason = "calibration"

// These thresholds are our own.
const (
	// A change from one sample to the next is sudden if it passes a least strain, and some times the usual change.
	leastSudden   = 20e-6
	suddenFactor  = 8
	usualSamples  = 16 // over which the usual change is a running mean
	warmUpSamples = 4
	// An edge is a run of sudden changes, which a filter may have spread over some samples or a short time.
	// A damped one may have a longer tail, whose changes are each a small share of the rise.
	edgeSamples = 3
	tailSamples = 16
	tailShare   = 0.25
	edgeTime    = int64(time.Second)
	// A calibration has a few edges, of which the first has a least size. Between them it is flat, and it ends where
	// it began, both within a share of that size.
	leastShunt      = 100e-6
	mostEdges       = 6
	flatShare       = 0.25
	returnShare     = 0.1
	longestShunt    = int64(4 * time.Hour)
	mostRepetitions = 5 // more, each within repetitionTime of the last, are a load
	repetitionTime  = int64(time.Hour)
	// A pressure or a temperature explains the steps if it goes there and back with them by this much.
	explainingPressure, explainingShare = 0.1, 0.05 // MPa, and of the pressure
	explainingTemperature               = 5         // K
)

// calibrationWatch notices that a gauge steps, stays flat and steps back, with nothing else to explain it.
// A load can do that too, so it is counted, and doubted.
type calibrationWatch struct {
	samples int // since the gauge was last interrupted, up to warmUpSamples
	latest  timedValue
	calm    serviceState // at the latest sample that was in no edge
	usual   float64      // the change from one sample to the next

	sudden int        // the changes so far in the present edge
	foot   timedValue // the sample before them
	peak   float64    // the largest of them

	// These describe the calibration that may be under way.
	edges  int
	from   int64
	before serviceState
	size   float64 // of its first edge
	offset float64 // the sum of its edges
	level  float64 // after the latest

	// These describe the calibrations that have been found.
	count       int
	repetitions int // the latest that came in a row
	found       shunt
	earlier     shunt // the last before that row
	previousEnd int64
}

// shunt is a calibration.
type shunt struct {
	from, to int64
	size     float64
}

// serviceState is a temperature and a pressure. Either is zero if the point has none.
type serviceState struct{ temperature, pressure float64 }

func serviceStateAt(s *step) (state serviceState) {
	if temperature := s.temperature.latest.value; !math.IsNaN(temperature) {
		state.temperature = temperature
	}
	if pressure := s.pressure.latest.value; !math.IsNaN(pressure) {
		state.pressure = pressure
	}
	return state
}

func (c *calibrationWatch) take(s *step, index int, onChange bool) {
	signal := &s.signals[index]
	if signal.Gap || signal.Shifted {
		c.samples, c.sudden, c.edges = 0, 0, 0
	}
	if !signal.Sampled {
		return
	}
	change := math.Abs(signal.Value - c.latest.value)
	switch {
	case c.samples < warmUpSamples:
		if c.samples > 0 {
			c.usual += (change - c.usual) / float64(c.samples)
		}
		c.samples++
	case change > leastSudden && change > suddenFactor*c.usual:
		c.extendEdge(s.time, change)
	default:
		c.usual += (change - c.usual) / usualSamples
		if c.sudden > 0 {
			c.endEdge(s, index, onChange)
		}
		if c.edges > 0 && !c.stays(s.time, signal.Value) {
			c.edges = 0
		}
	}
	c.latest = timedValue{value: signal.Value, time: s.time}
	if c.sudden == 0 {
		c.calm = serviceStateAt(s)
	}
}

func (c *calibrationWatch) extendEdge(at int64, change float64) {
	if c.sudden == 0 {
		c.foot = c.latest
		c.peak = 0
	}
	c.peak = max(c.peak, change)
	c.sudden++
	inTail := c.sudden <= tailSamples && change < tailShare*math.Abs(c.latest.value-c.foot.value)
	if c.sudden > edgeSamples && !inTail && at-c.foot.time > edgeTime { // it is no edge, but a livelier load
		c.usual = change
		c.sudden, c.edges = 0, 0
	}
}

func (c *calibrationWatch) stays(at int64, value float64) bool {
	return math.Abs(value-c.level) <= flatShare*math.Abs(c.size) && at-c.from <= longestShunt
}

// endEdge takes the edge that ended at the latest sample. It doubts a spike if the aligner does not watch for them.
func (c *calibrationWatch) endEdge(s *step, index int, unwatched bool) {
	rise := c.latest.value - c.foot.value
	isSpike := c.sudden == 2 && c.peak >= leastShunt && math.Abs(rise) < returnShare*c.peak
	c.sudden = 0
	if isSpike && unwatched {
		s.signals[index].Fault = ingest.Spike
		s.doubts = append(s.doubts, doubt{signal: index, reason: ingest.Spike, from: c.foot.time, to: s.time})
	}
	if math.Abs(rise) < leastShunt { // a spike, or too small to matter
		return
	}
	if c.edges == 0 || c.edges == mostEdges {
		c.edges = 0
		c.from, c.before, c.size, c.offset = c.foot.time, c.calm, rise, 0
	}
	c.edges++
	c.offset += rise
	c.level = c.latest.value
	if math.Abs(c.offset) > returnShare*math.Abs(c.size) {
		return
	}
	c.edges = 0
	if !explainsSteps(c.before, c.calm, serviceStateAt(s)) {
		c.note(s, index)
	}
}

// explainsSteps reports whether the pressure or the temperature went there and back too.
func explainsSteps(before, during, after serviceState) bool {
	thereAndBack := func(before, during, after, least float64) bool {
		return during > max(before, after)+least || during < min(before, after)-least
	}
	leastPressure := max(explainingPressure, explainingShare*math.Abs(before.pressure))
	return thereAndBack(before.pressure, during.pressure, after.pressure, leastPressure) ||
		thereAndBack(before.temperature, during.temperature, after.temperature, explainingTemperature)
}

// note records a calibration that has just ended. A row of too many is a square wave, and is struck out.
func (c *calibrationWatch) note(s *step, index int) {
	if c.repetitions == 0 || c.from-c.previousEnd > repetitionTime {
		c.repetitions = 0
		c.earlier = c.found
	}
	c.previousEnd = c.latest.time
	c.repetitions++
	switch {
	case c.repetitions <= mostRepetitions:
		c.count++
		c.found = shunt{from: c.from, to: c.latest.time, size: c.size}
		s.doubts = append(s.doubts, doubt{signal: index, reason: calibrationReason, from: c.from, to: s.time})
	case c.repetitions == mostRepetitions+1:
		c.count -= mostRepetitions
		c.found = c.earlier
	}
}

func (c *calibrationWatch) warn(w *warnings, channel string) {
	if c.count == 0 {
		return
	}
	times := "once"
	if c.count > 1 {
		times = fmt.Sprintf("%d times, and this is the latest", c.count)
	}
	w.add("gauge_calibration",
		"%s stepped by %.0f microstrain and back between %s and %s, as in a shunt calibration, with no such change of "+
			"pressure or temperature; it did so %s. That is counted as load; if it was none, "+
			"the damage is too high, and the channel should be given its shunt",
		channel, c.found.size*microstrain, timestamp.Format(c.found.from), timestamp.Format(c.found.to), times)
}
