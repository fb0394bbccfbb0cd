package counting

import "slices"

// coarseGateShares of a block's extent are the gates tried, in turn, to uncover a
// slow path. With the first alone, a strong vibration hides a slow loop's f_NP.
var coarseGateShares = [...]float64{1.0 / 16, 1.0 / 8, 1.0 / 4}

const (
	// A coarse path that has ownPathShare of the block's length, and more than manyCycles large cycles,
	// is the path itself and not a slow one beneath it. Passing it up would only cut its corners.
	ownPathShare = 0.8
	manyCycles   = 32
	// A residue leg is quick if it spans at most quickLegShare of the block's points.
	quickLegShare = 1.0 / 32
)

// chooseSkeleton returns, in order, the points that the level above needs: the
// path's ends, each axis's residue, and as much of the shape between as fits the limit.
func (c *blockCount) chooseSkeleton(limit int) []int {
	if c.options.FNP == Local {
		return c.chooseLocalSkeleton(limit)
	}
	chosen := make([]bool, len(c.path))
	c.chooseEndsAndResidues(chosen, limit)
	indices := marked(chosen)
	if c.chooseSlowPath(chosen) {
		if more := marked(chosen); len(more) <= limit {
			return more
		}
		return indices
	}
	c.fillQuickLegs(chosen, limit-len(indices))
	return marked(chosen)
}

// fillQuickLegs marks the whole path along large residue legs that are quick. A
// growing or decaying loop is mostly residue, and its peaks alone would lose its f_NP.
func (c *blockCount) fillQuickLegs(chosen []bool, room int) {
	for axis := range c.axes {
		r := &c.axes[axis]
		for n := range len(r.residue) - 1 {
			l := leg(r.residue, n)
			span := int(l.to - l.from)
			quick := float64(span) <= quickLegShare*float64(len(c.path))
			large := r.size(l) >= c.extent/4
			if !quick || !large || span > room || !chosen[l.from] || !chosen[l.to] {
				continue
			}
			for i := l.from; i < l.to; i++ {
				if !chosen[i] {
					chosen[i] = true
					room--
				}
			}
		}
	}
}

// chooseEndsAndResidues marks the path's ends and each axis's residue. An oscillation that only grows or
// decays is all residue; past the limit its smallest legs are booked as half cycles.
func (c *blockCount) chooseEndsAndResidues(chosen []bool, limit int) {
	chosen[0] = true
	chosen[len(chosen)-1] = true
	var residues [3][]reversal
	excess := -limit
	for axis := range c.axes {
		if r := c.axes[axis].residue; len(r) > 0 {
			residues[axis] = r
			excess += len(r)
		}
	}
	for ; excess > 0; excess -= 2 {
		longest := 0
		for axis := range residues {
			if len(residues[axis]) > len(residues[longest]) {
				longest = axis
			}
		}
		residues[longest] = c.shorten(longest, residues[longest])
	}
	for _, residue := range residues {
		for _, r := range residue {
			chosen[r.index] = true
		}
	}
}

// shorten drops two reversals from a residue. Its legs grow and then shrink, so
// the smallest are at its ends. Each dropped reversal books its larger leg.
func (c *blockCount) shorten(axis int, residue []reversal) []reversal {
	last := len(residue) - 1
	if r := &c.axes[axis]; r.size(leg(residue, 2)) < r.size(leg(residue, last-3)) {
		c.book(axis, halfSwing(residue, 1, len(c.path)))
		c.book(axis, halfSwing(residue, 2, len(c.path)))
		residue[2] = residue[0]
		return residue[2:]
	}
	c.book(axis, halfSwing(residue, last-3, len(c.path)))
	c.book(axis, halfSwing(residue, last-2, len(c.path)))
	residue[last-2] = residue[last]
	return residue[:last-1]
}

// chooseSlowPath marks the path that lies under the small cycles, if there is
// one, so that the level above sees its true shape and f_NP.
func (c *blockCount) chooseSlowPath(chosen []bool) bool {
	for _, share := range coarseGateShares {
		width := max(share*c.extent, c.floors[0])
		corners, ok := c.coarsePath(width, len(c.path)/4)
		if !ok {
			continue
		}
		large := c.endsOfCyclesAbove(2 * width)
		if c.lengthThrough(corners) > ownPathShare*c.line.total && len(large) > 2*manyCycles {
			return false // the large cycles are the path itself, and this frame already fits them
		}
		for _, i := range slices.Concat(corners, large, c.outline()) {
			chosen[i] = true
		}
		return true
	}
	return false
}

// coarsePath returns the points that a gate keeps, unless they are more than a limit.
func (c *blockCount) coarsePath(width float64, limit int) (corners []int, ok bool) {
	coarse := gate{width: width}
	corners = make([]int, 0, limit+1)
	var p keptPoint
	for i := 0; i < len(c.path) && len(corners) <= limit; i++ {
		p.Time = int64(i) // the time tells which point the gate has kept
		p.Strain = c.path[i].Strain
		if coarse.add(&p) {
			corners = append(corners, int(coarse.anchor.Time))
		}
	}
	return corners, len(corners) <= limit
}

func (c *blockCount) lengthThrough(corners []int) (length float64) {
	for i := 1; i < len(corners); i++ {
		length += distance(&c.path[corners[i-1]], &c.path[corners[i]])
	}
	return length
}

// endsOfCyclesAbove returns the indices of the reversals of every closed cycle that is larger than a size.
func (c *blockCount) endsOfCyclesAbove(size float64) (ends []int) {
	for axis := range c.axes {
		r := &c.axes[axis]
		for _, l := range r.closed {
			if r.size(l) > size {
				ends = append(ends, int(l.from), int(l.to))
			}
		}
	}
	return ends
}

// skeleton copies the given points, each taking over the temperatures of those skipped before it.
func (c *blockCount) skeleton(indices []int) []keptPoint {
	points := make([]keptPoint, len(indices))
	next := 0
	for n, i := range indices {
		points[n] = c.path[i]
		for ; next <= i; next++ {
			points[n].hottest = hotter(points[n].hottest, c.path[next].hottest)
		}
	}
	return points
}

// marked returns the indices that are true.
func marked(chosen []bool) []int {
	var indices []int
	for i, ok := range chosen {
		if ok {
			indices = append(indices, i)
		}
	}
	return indices
}
