package engine

import (
	"math"
	"time"
)

// These thresholds are our own, from simulated starts and sprays. docs/historians.md has the figures.
// The intervals are in units of the time that heat takes to cross the wall, thickness²/diffusivity.
const (
	// sharpTurn is the size, in K, from which a turn hides a thermal stress that matters.
	sharpTurn = 4.0
	// coarseInterval is the interval beyond which the samples may lose a third of a sharp transient's fatigue.
	coarseInterval = 0.21
	// goodInterval is one that loses little.
	goodInterval = 0.125
)

// Turn is a sample at which a temperature changes course more sharply than the samples around it can show.
type Turn struct {
	Time     int64
	Size     float64       // K by which it lies off a smooth curve through two samples on either side
	Interval time.Duration // the shortest among those five samples
}

// ThinnestWall is the thickness, in mm, below which a wall of a diffusivity in mm²/s is undersampled at the turn.
func (t Turn) ThinnestWall(diffusivity float64) float64 {
	return math.Sqrt(t.Interval.Seconds() / coarseInterval * diffusivity)
}

// TurnMeter finds the sharp turns in a temperature. The zero value has seen no sample.
type TurnMeter struct {
	recent [5]timedValue // oldest first
	filled int           // how many at the end of those are in use
}

// Add takes a sample in °C, and reports whether the last but two was a sharp turn.
//
// Between even samples a turn's size is a sixth of the fourth difference. Between uneven ones it is scaled to the
// shortest interval, since a historian that compresses leaves long intervals only where it has seen no turn.
func (m *TurnMeter) Add(at int64, temperature float64) (turn Turn, sharp bool) {
	v := &m.recent
	copy(v[:], v[1:])
	v[4] = timedValue{value: temperature, time: at}
	m.filled = min(m.filled+1, len(v))
	// A turn is smaller than the way that the samples go, so most need no more work.
	moved := math.Abs(v[4].value-v[3].value) + math.Abs(v[3].value-v[2].value) +
		math.Abs(v[2].value-v[1].value) + math.Abs(v[1].value-v[0].value)
	if m.filled < len(v) || moved < sharpTurn {
		return Turn{}, false
	}
	var slopes [4]float64
	shortest := int64(math.MaxInt64)
	for i := range slopes {
		interval := v[i+1].time - v[i].time
		slopes[i] = (v[i+1].value - v[i].value) / float64(interval)
		shortest = min(shortest, interval)
	}
	size := math.Abs(slopes[3]-3*slopes[2]+3*slopes[1]-slopes[0]) * float64(shortest) / 6
	return Turn{Time: v[2].time, Size: size, Interval: time.Duration(shortest)}, size >= sharpTurn
}
