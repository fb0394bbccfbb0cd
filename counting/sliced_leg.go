package counting

import "math"

const (
	// loopSlices is the number of slices into which a cycle's range is cut.
	loopSlices = 10
	// loopMargin of the range is left out at each reversal. A hold there may contain other load, and
	// noise decides how much of that comes before the reversal.
	loopMargin = 0.01
)

// sliceEdges are the levels between slices, as shares of the range. They lie closer near the reversals,
// where a loop turns, so that they would cut a circle into equal arcs.
var sliceEdges = func() (edges [loopSlices + 1]float64) {
	first := math.Acos(1 - 2*loopMargin)
	for k := range edges {
		edges[k] = (1 - math.Cos(first+(math.Pi-2*first)*float64(k)/loopSlices)) / 2
	}
	return edges
}()

// slice is the part of a leg that lies between two levels of the counted axis.
type slice struct {
	weight float64   // the distance travelled along the axis, in ranges
	mean   Vector    // until the leg is finished, the weighted sum of p
	spread symmetric // the covariance; until the leg is finished, the weighted sum of p pᵀ
}

// slicedLeg is a leg of a cycle, from the level of the cycle's first reversal to that of its second.
type slicedLeg [loopSlices]slice

// add shares among the slices a segment that rises from a, at the level x, to b at y.
func (leg *slicedLeg) add(a, b Vector, x, y float64) {
	slope := b.minus(a).times(1 / (y - x))
	for k := sliceAt(x); k < loopSlices && sliceEdges[k] < y; k++ {
		low, high := sliceEdges[k], sliceEdges[k+1]
		if low < x {
			low = x
		}
		if high > y {
			high = y
		}
		if high <= low {
			return
		}
		weight := high - low
		middle := a.plus(slope.times((low+high)/2 - x))
		s := &leg[k]
		s.weight += weight
		s.mean = s.mean.plus(middle.times(weight))
		s.spread.add(weight, middle)
		s.spread.add(weight*weight*weight/12, slope)
	}
}

// sliceAt returns the slice that holds a level, or the nearest one.
func sliceAt(level float64) (k int) {
	for k < loopSlices-1 && sliceEdges[k+1] < level {
		k++
	}
	return k
}

// finish turns each slice's sums into its mean and its spread. The spread leaves out the leg's own
// progress through the slice, which is the part of it that follows the position along the axis.
func (leg *slicedLeg) finish(axis Vector) {
	for k := range leg {
		s := &leg[k]
		if s.weight == 0 {
			continue
		}
		s.mean = s.mean.times(1 / s.weight)
		s.spread = s.spread.times(1 / s.weight)
		s.spread.add(-1, s.mean)
		progress := s.spread.apply(axis)
		if variance := progress.dot(axis); variance > 1e-12*s.mean.dot(s.mean) {
			s.spread.add(-1/variance, progress)
		}
	}
}
