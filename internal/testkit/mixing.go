package testkit

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/internal/lab/simulate"
)

const (
	hotLeg, coldLeg = 520, 220 // °C
	conductionStep  = time.Second
)

// Mixing is the wall downstream of a tee where a cold stream joins a hot one.
type Mixing struct {
	Wall    simulate.Wall
	elapsed time.Duration
}

// NewMixing returns a wall at the hot stream's temperature.
func NewMixing() *Mixing {
	m := &Mixing{Wall: simulate.Steel316(323.9, 28, 6000)}
	m.Wall.Soak(hotLeg)
	return m
}

// Advance conducts heat up to a time since the start.
func (m *Mixing) Advance(to time.Duration) {
	for ; m.elapsed < to; m.elapsed += conductionStep {
		m.Wall.Step(conductionStep.Seconds(), mixedTemperature((m.elapsed + conductionStep).Seconds()))
	}
}

// mixedTemperature is that of the fluid at the wall. Every four hours a valve lets the
// cold stream in for half an hour, and meanwhile the boundary between the two wanders.
func mixedTemperature(second float64) float64 {
	minute := math.Mod(second/60, 240)
	opening := max(0, min((minute-60)/1.5, 1, (90-minute)/1.5))
	wander := 0.6*math.Sin(2*math.Pi*second/170) + 0.4*math.Sin(2*math.Pi*second/410)
	return hotLeg + (coldLeg-hotLeg)*opening*(0.4+0.15*wander)
}
