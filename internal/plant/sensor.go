package plant

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// MaxBridgeOutput is in mV/V. It is more than an intact bridge gives, and less than the output at which the bridge
// equations stop being monotonic.
const MaxBridgeOutput = 250

// Range is a closed interval.
type Range struct{ Min, Max float64 }

// Contains reports whether a value lies in the range. NaN lies in none.
func (r Range) Contains(value float64) bool { return value >= r.Min && value <= r.Max }

// Sensor says how a channel's readings are converted, and which values can be real.
type Sensor struct {
	Unit     units.Unit
	Quantity units.Kind          // what it measures: strain, temperature or pressure
	Bridge   *strainrecon.Bridge // nil unless the readings are in mV/V
	Zero     float64             // what the unstrained gauge gives

	// Intact bounds the converted readings of a sensor whose circuit is closed.
	Intact Range
	// Plausible bounds the strain, temperature or pressure after compensation.
	Plausible Range
}

// Indicated takes the zero off an output in the engine's unit, and turns a bridge's output into strain.
// It is infinite for an output that only a broken bridge gives.
func (s *Sensor) Indicated(output float64) float64 {
	output -= s.Zero
	switch {
	case s.Bridge == nil:
		return output
	case math.Abs(output) > MaxBridgeOutput:
		return math.Copysign(math.Inf(1), output)
	}
	return s.Bridge.Strain(output)
}
