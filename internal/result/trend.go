package result

import (
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Trend summarises one interval of event time. The extremes keep peaks visible
// that a thinned series would hide.
type Trend struct {
	Time int64 // the interval's start, in Unix nanoseconds

	HasStrain          bool
	Strain             strainrecon.Strain // the latest, at the spot where it is largest
	MinMises, MaxMises float64
	HasStress          bool
	Stress             float64 // the latest local Mises stress, by the governing model

	HasTemperature                              bool
	Temperature, MinTemperature, MaxTemperature float64

	HasWall                          bool
	Bore, MinBore, MaxBore, WallMean float64 // of the point's first wall
}

// Started reports whether the interval has any reading.
func (t *Trend) Started() bool { return t.HasStrain || t.HasTemperature }

// Extent is the least and the greatest of some values. With none, Min is above Max.
type Extent struct{ Min, Max float32 }

// Add widens the extent to a value.
func (e *Extent) Add(value float64) {
	if v := float32(value); v < e.Min || v > e.Max { // false for NaN
		e.Min = min(e.Min, v)
		e.Max = max(e.Max, v)
	}
}

// With returns the extent that holds both.
func (e Extent) With(o Extent) Extent { return Extent{min(e.Min, o.Min), max(e.Max, o.Max)} }

// Bin holds the extremes from its time, in Unix nanoseconds, to the next bin's. Strain is the Mises strain.
type Bin struct {
	Time                      int64
	Strain, Temperature, Bore Extent
}
