// Package counting counts the cycles of a multiaxial strain history by the
// Itoh-Sakane (IS) method (Morishita 2016, ch. 3 and 8).
//
// A [Basis] draws each strain as a [Vector]. A [Counter] gates that path, cuts
// it into blocks, finds each block's [Frame] and rainflow-counts its three axes.
// Slow cycles pass up a cascade of blocks, so memory grows only with the
// logarithm of the history. The gate, the cascade and the third axis are our own.
// So is [Local], which keeps one kind of load from lowering the damage of another.
//
// Results depend on the sequence of points alone: saving and restoring a
// Counter, or asking for its open cycles, changes nothing. The package does no
// I/O and reads no clock.
package counting

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/rainflow"
)

var nan = math.NaN()

// Point is one step of the load path.
type Point struct {
	Time   int64 // Unix nanoseconds
	Strain Vector
	// Temperature is in °C. NaN means none was measured and is passed over;
	// +Inf means it may have been anything, and marks every cycle that spans it.
	Temperature float64
	// Stress is any value whose mean over a cycle's two reversals is wanted.
	Stress float64
}

func hotter(a, b float64) float64 { return rainflow.Higher(a, b) }

// keptPoint is a [Point] that stands for those dropped before it.
type keptPoint struct {
	Point
	hottest float64 // °C, since the previous kept point and including this one
	// If the gate is timed, these are the seconds for which the path stayed within its width of this point.
	heldBefore, heldAfter float32
}

func seconds(from, to int64) float64 { return float64(to-from) / 1e9 }

// Cycle is one counted cycle or half cycle.
type Cycle struct {
	Axis       int     // 1 to 3, in its block's frame
	Start, End int64   // Unix nanoseconds of its two reversals
	Range      float64 // strain
	Mean       float64 // strain along the axis, from the gauges' zero
	Count      float64 // 1 or 0.5
	// Temperature is the highest, in °C, from Start to the reversal that closes
	// the cycle. It is NaN or +Inf if unknown, as in [Point].
	Temperature float64
	MeanStress  float64 // of its two reversals' [Point.Stress]
	FNP         float64 // its block's, unless the options ask for its own; with [Local], only notable ones on axis I
	// Period is its length in seconds, holds included; that of a half cycle is
	// doubled. It is zero unless the options ask for timing.
	Period float64
}

// Block is the cycles that one stretch of the path yields in its own frame.
// With [Local], a stretch that holds several kinds of load yields one for each.
type Block struct {
	Level  int // 0 for the gated path; each level above holds slower cycles
	Frame  Frame
	Cycles []Cycle
}
