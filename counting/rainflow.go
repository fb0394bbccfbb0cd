package counting

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/internal/rainflow"
)

// reversal is a turning point of an axis's residue.
type reversal struct {
	index   int32   // in the block's path
	hottest float64 // °C, since the reversal before it
}

// loop is a cycle or half cycle between two points of the block's path.
type loop struct {
	from, to int32
	hottest  float64 // °C, after from and until the loop closes
}

// axisCount is the rainflow count of a path's projection on an axis.
type axisCount struct {
	values  []float64
	closed  []loop
	residue []reversal // the last is the latest extreme

	found rainflow.Count
	hops  []hop
}

// hop leads from a point to a later one, over a cycle that has closed if one starts there.
type hop struct {
	to      int32
	hottest float64 // °C, of the points after its start; −Inf if none was measured
}

func (r *axisCount) size(l loop) float64 { return math.Abs(r.values[l.to] - r.values[l.from]) }

// project empties the count, takes the path's values along an axis, and returns their span.
func (r *axisCount) project(path []keptPoint, axis Vector) float64 {
	values := resized(r.values, len(path))
	low, high := math.Inf(1), math.Inf(-1)
	for i := range path {
		value := axis.dot(path[i].Strain)
		values[i] = value
		if value < low {
			low = value
		}
		if value > high {
			high = value
		}
	}
	r.values = values
	r.closed = r.closed[:0]
	r.residue = r.residue[:0]
	return high - low
}

// count finds the cycles of the values, each with the hottest of its points. Inner
// cycles close first, and outer ones hop over them, so the work stays linear.
func (r *axisCount) count(path []keptPoint) {
	values := r.values
	hops := resized(r.hops, len(path))
	for i := 1; i < len(path); i++ {
		hops[i-1] = hop{int32(i), noneAsColdest(path[i].hottest)}
	}
	r.found.Find(values)
	r.hops = hops
	r.closed = resized(r.closed, len(r.found.Closed))
	for n, c := range r.found.Closed {
		level := values[c.From]
		sign := math.Copysign(1, level-values[c.To])
		at := c.From
		hottest := math.Inf(-1)
		for ; at <= c.To || sign*(values[at]-level) < 0; at = hops[at].to {
			hottest = max(hottest, hops[at].hottest)
		}
		hops[c.From] = hop{at, hottest}
		r.closed[n] = loop{c.From, c.To, coldestAsNone(hottest)}
	}
	r.residue = append(r.residue[:0], reversal{0, path[0].hottest})
	var at int32
	for n, index := range r.found.Residue[1:] {
		end := index
		hottest := math.Inf(-1)
		if n+2 == len(r.found.Residue) { // the last takes in the plateau that ends the path
			end = int32(len(path) - 1)
		}
		for ; at < end; at = hops[at].to {
			hottest = max(hottest, hops[at].hottest)
		}
		r.residue = append(r.residue, reversal{index, coldestAsNone(hottest)})
	}
}

// noneAsColdest lets max, which needs no branch, pass over a missing temperature.
func noneAsColdest(temperature float64) float64 {
	if math.IsNaN(temperature) {
		return math.Inf(-1)
	}
	return temperature
}

func coldestAsNone(temperature float64) float64 {
	if math.IsInf(temperature, -1) {
		return nan
	}
	return temperature
}

// leg is the half cycle from a residue's i-th reversal to the next.
func leg(residue []reversal, i int) loop {
	return loop{residue[i].index, residue[i+1].index, residue[i+1].hottest}
}

// repeat closes the residue of a path that ends where it began. Read from its
// highest peak round to that peak, a repeated history holds whole cycles only
// (ASTM E1049, simplified rainflow for repeating histories).
func (r *axisCount) repeat() {
	if len(r.residue) < 2 {
		return
	}
	peak := 0
	for i, turn := range r.residue {
		if r.values[turn.index] > r.values[r.residue[peak].index] {
			peak = i
		}
	}
	turns := slices.Concat(r.residue[peak:], r.residue[:peak+1])
	// A start from −Inf lets the outermost cycle close like any other.
	ring := axisCount{values: []float64{math.Inf(-1)}}
	path := []keptPoint{{hottest: nan}}
	for _, turn := range turns {
		ring.values = append(ring.values, r.values[turn.index])
		path = append(path, keptPoint{hottest: turn.hottest})
	}
	ring.count(path)
	for _, l := range ring.closed {
		r.closed = append(r.closed, loop{turns[l.from-1].index, turns[l.to-1].index, l.hottest})
	}
	r.residue = r.residue[:0]
}

// resized gives a buffer a length, and leaves its contents undefined.
func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }
