package result

import (
	"math"
	"time"
)

// SpectrumEdges are the upper ends, in microstrain, of the classes of range.
// They are part of the stored format and of the InfluxDB schema.
var SpectrumEdges = [...]float64{
	50, 100, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000, 7000, 10000, 20000, math.Inf(1),
}

// Class is the cycles of one class of range.
type Class struct {
	Count  float64 `merge:"sum"`
	Damage float64 `merge:"sum"`
}

// Spectrum is cycles by class of range.
type Spectrum [len(SpectrumEdges)]Class

// MeanEdges are the upper ends, in microstrain, of the classes of mean.
var MeanEdges = [...]float64{-3000, -1000, -300, -100, 100, 300, 1000, 3000, math.Inf(1)}

// Matrix counts cycles by class of range, then of mean.
type Matrix [len(SpectrumEdges)][len(MeanEdges)]float64

// Cycle is a counted cycle with its damage.
type Cycle struct {
	Angle       *float64  `json:"angle,omitempty"` // nil unless the point has several
	Axis        int       `json:"axis"`
	Level       int       `json:"level"`
	Start       time.Time `json:"start"`
	End         time.Time `json:"end"`
	Range       float64   `json:"range"`
	Mean        float64   `json:"mean"`
	Count       float64   `json:"count"`
	Temperature *float64  `json:"temperature"` // nil if unknown
	FNP         float64   `json:"f_np"`
	Damage      float64   `json:"damage"`
	Open        bool      `json:"open"` // later samples may still change it
}

// At reports whether the cycle belongs to a result's angle.
func (c Cycle) At(angle *float64) bool { return c.Angle == nil || angle == nil || *c.Angle == *angle }

// AppendOpen adds the cycles that only a preview has booked, which a late sample may yet change.
func AppendOpen(open, previewed []Cycle, angle *float64) []Cycle {
	for _, cycle := range previewed {
		if cycle.At(angle) {
			cycle.Open = true
			open = append(open, cycle)
		}
	}
	return open
}
