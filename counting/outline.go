package counting

import "math"

const (
	outlineDirections = 24
	// pointsPerBox is the number of points that are ruled out together by the box around them.
	pointsPerBox = 32
)

// interval is the lowest and the highest of some values.
type interval struct{ low, high float64 }

// reach is the highest of the values times a weight.
func (e interval) reach(weight float64) float64 {
	if weight < 0 {
		return e.low * weight
	}
	return e.high * weight
}

// intervals returns the interval of each run of pointsPerBox values.
func intervals(values []float64) []interval {
	all := make([]interval, (len(values)+pointsPerBox-1)/pointsPerBox)
	for n := range all {
		e := interval{math.Inf(1), math.Inf(-1)}
		for _, value := range values[n*pointsPerBox : min((n+1)*pointsPerBox, len(values))] {
			e = interval{min(e.low, value), max(e.high, value)}
		}
		all[n] = e
	}
	return all
}

// outline returns the path's outermost points in the plane of each two axes that have cycles.
// The level above counts along other axes, and would otherwise miss their true peaks.
func (c *blockCount) outline() (outermost []int) {
	boxes := [3][]interval{intervals(c.axes[0].values), intervals(c.axes[1].values), intervals(c.axes[2].values)}
	for first := range c.axes {
		second := (first + 1) % 3
		if len(c.axes[first].residue) == 0 || len(c.axes[second].residue) == 0 {
			continue
		}
		x, y := c.axes[first].values, c.axes[second].values
		for step := range outlineDirections {
			sin, cos := math.Sincos(2 * math.Pi * float64(step) / outlineDirections)
			best := 0
			toBeat := math.Inf(-1)
			for n, box := range boxes[first] {
				if box.reach(cos)+boxes[second][n].reach(sin) <= toBeat {
					continue
				}
				// The margin on toBeat keeps round-off from choosing between equal peaks.
				for i := n * pointsPerBox; i < min((n+1)*pointsPerBox, len(x)); i++ {
					if along := x[i]*cos + y[i]*sin; along > toBeat {
						best = i
						toBeat = along + 1e-9*c.extent
					}
				}
			}
			outermost = append(outermost, best)
		}
	}
	return outermost
}
