package counting

import (
	"math"
	"slices"
)

const (
	// The coarse gates that are tried run from the finest share of a block's extent to the coarsest, by doubling.
	finestGateShare   = 1.0 / 128
	coarsestGateShare = 1.0 / 2
	// stepsPerSide is the number of parts into which a long side of a skeleton is divided, to keep its shape.
	stepsPerSide = 4
	// A point within straightShare of a side's length from it adds nothing to its shape.
	straightShare = 1e-3
)

// longestResidues are the reversals of each axis that a skeleton keeps of a long residue of loops. Those of axes II
// and III are few, as they also trace the loops that axis I has booked, which the level above would count again.
var longestResidues = [3]int{manyCycles, 8, 8}

// chooseLocalSkeleton is chooseSkeleton for [Local]. It also turns the frame to the cycles that stay behind.
//
// The level above may count along any direction, and measures each cycle's own loop. So it needs the
// shape of the path more exactly than one that shares a single frame.
func (c *blockCount) chooseLocalSkeleton(limit int) []int {
	slow, largest := c.slowPath(limit / 2)
	shortens := c.hasLongResidueOfLoops()
	c.turnToWorst(scope{largest: largest, residue: shortens})
	chosen := make([]bool, len(c.path))
	counts := c.counts()
	for _, count := range counts {
		if shortens {
			count.shortenResidues(largest)
		}
		count.chooseEndsAndResidues(chosen, max(3*longestResidues[1], limit/len(counts)))
		slow = append(count.endsOfCyclesAbove(largest), slow...)
	}
	room := limit - len(marked(chosen))
	for _, i := range slow {
		if room > 0 && !chosen[i] {
			chosen[i] = true
			room--
		}
	}
	c.fillSides(chosen, room)
	return marked(chosen)
}

// hasLongResidueOfLoops reports whether the block holds many loops that only grow or decay. The smaller
// ones are then booked here as half cycles, since in the skeleton they would lose their f_NP.
func (c *blockCount) hasLongResidueOfLoops() bool {
	first, second, third := len(c.axes[0].residue), len(c.axes[1].residue), len(c.axes[2].residue)
	return second > 0 && max(first, second, third) > manyCycles
}

// shortenResidues books no leg above a range, since the slow path holds those.
func (c *blockCount) shortenResidues(largest float64) {
	for axis := range c.axes {
		r := &c.axes[axis]
		for len(r.residue) > longestResidues[axis] {
			if min(r.size(leg(r.residue, 2)), r.size(leg(r.residue, len(r.residue)-4))) > largest {
				break
			}
			r.residue = c.shorten(axis, r.residue)
		}
	}
}

// slowPath returns at most limit points of the path that lies under the small cycles, and the range up to which a cycle
// is small. If large cycles are many, they are better booked here: there are no points, and every cycle is small.
func (c *blockCount) slowPath(limit int) (points []int, largest float64) {
	for share := finestGateShare; share <= coarsestGateShare; share *= 2 {
		width := max(share*c.extent, c.floors[0])
		if c.cyclesWiderThan(width) > manyCycles {
			continue
		}
		large := c.endsOfCyclesAbove(width)
		corners, ok := c.coarsePath(width, max(0, limit-len(large)))
		if ok {
			return slices.Concat(corners, large, c.outline()), width
		}
	}
	return nil, math.Inf(1)
}

// fillSides marks points along each long side of the skeleton, so that a curve keeps its shape.
//
// They are, in turn, the first point beyond one step and the last point short of the next. The first
// ones alone would all lie on the leading edge of a vibration, and so open a line into a loop.
func (c *blockCount) fillSides(chosen []bool, room int) {
	corners := marked(chosen)
	for n := 1; n < len(corners) && room >= stepsPerSide; n++ {
		from, to := corners[n-1], corners[n]
		start := c.path[from].Strain
		side := c.path[to].Strain.minus(start)
		if side.Length() < c.extent/16 {
			continue
		}
		scale := stepsPerSide / side.dot(side)
		stepsAt := func(i int) float64 { return c.path[i].Strain.minus(start).dot(side) * scale }
		for step := 1; step < stepsPerSide; step++ {
			i := from
			if step%2 == 1 {
				for i < to && stepsAt(i) < float64(step) {
					i++
				}
			} else {
				for i = to; i > from && stepsAt(i) > float64(step); {
					i--
				}
			}
			aside := c.path[i].Strain.minus(start).cross(side).Length()
			if !chosen[i] && aside > straightShare*side.dot(side) {
				chosen[i] = true
				room--
			}
		}
	}
}

// cyclesWiderThan counts the cycles whose reversals lie further apart than a width, on the axis that has most.
func (c *blockCount) cyclesWiderThan(width float64) (most int) {
	isWide := func(l loop) bool {
		chord := c.path[l.to].Strain.minus(c.path[l.from].Strain)
		return chord.dot(chord) > width*width
	}
	for axis := range c.axes {
		r := &c.axes[axis]
		var halves int
		for _, l := range r.closed {
			if isWide(l) {
				halves += 2
			}
		}
		for i := range len(r.residue) - 1 {
			if isWide(leg(r.residue, i)) {
				halves++
			}
		}
		most = max(most, halves/2)
	}
	return most
}

// withoutNearlyHeld drops from some closed cycles of axis I one for each that a skeleton holds with nearly its range.
// The points that a skeleton keeps for the other axes trace such cycles, and miss their peaks by a little.
func (c *blockCount) withoutNearlyHeld(closed []loop, held *skeletonCycles) []loop {
	const nearly = 1.08
	var sizes []float64
	for ends, count := range held.counts {
		for range count {
			sizes = append(sizes, ends[1]-ends[0])
		}
	}
	slices.Sort(sizes)
	r := &c.axes[0]
	for _, size := range sizes {
		nearest := -1
		toBeat := nearly * size
		for i, l := range closed {
			if own := r.size(l); own >= size*(1-tieShare) && own < toBeat {
				nearest = i
				toBeat = own * (1 - tieShare)
			}
		}
		if nearest >= 0 {
			closed = slices.Delete(closed, nearest, nearest+1)
		}
	}
	return closed
}
