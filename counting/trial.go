package counting

import "math"

const (
	// ratedPerTrial is about the most cycles that are rated to judge a direction.
	ratedPerTrial = 48
	// negligibleShare of a trial's likely damage is the most that its smallest cycles do together.
	negligibleShare = 0.002
)

// swing is a cycle or half cycle, with the points between which its way back lies.
type swing struct {
	loop
	count       float64
	first, last int32
}

// closedSwing is a closed cycle of an axis. Its way back ends where the path reaches the level of its other reversal.
func (r *axisCount) closedSwing(l loop) swing {
	return swing{loop: l, count: 1, last: int32(len(r.values) - 1)}
}

// halfSwing is the i-th half cycle of the residue of so many points. Its way back is the legs on either side of it.
func halfSwing(residue []reversal, i, points int) swing {
	s := swing{loop: leg(residue, i), count: 0.5, first: residue[max(0, i-1)].index, last: int32(points - 1)}
	if i+2 < len(residue) {
		s.last = residue[i+2].index
	}
	return s
}

// scope says which of a block's cycles are to be booked, and so decide its axis.
type scope struct {
	largest float64 // no closed cycle has a larger range
	residue bool    // the half cycles are booked too
}

var everyCycle = scope{largest: math.Inf(1), residue: true}

// trial is the damage that a block would do if it were counted along some direction.
type trial struct {
	axis   Vector
	damage float64
	fnp    float64 // the mean, weighted by damage
	chords []chord // of the cycles that were rated
	// negligible is the range below which a cycle is not worth an f_NP of its own.
	negligible float64
}

// chord is the line between the reversals of a cycle.
type chord struct {
	direction Vector
	damage    float64 // about what it would do if it were counted along that direction
}

// typicalDamage stands in for a fatigue curve, in no unit. The fifth power lies between
// the slopes of the elastic and the plastic terms of a steel's curve.
func typicalDamage(size float64) float64 { return size * size * size * size * math.Abs(size) }

// try counts the block along a direction. If there are many cycles, it rates a sample of them that is
// spread evenly over their likely damage, in which each stands for an equal share.
func (c *blockCount) try(axis Vector, within scope) trial {
	t := trial{axis: axis}
	r := &c.trialCount
	swings := c.swingsAlong(axis, within)
	weight := func(s *swing) float64 {
		size := r.size(s.loop)
		return s.count * size * size * size * size
	}
	var total float64
	for i := range swings {
		total += weight(&swings[i])
	}
	var share float64
	if len(swings) > ratedPerTrial {
		share = total / ratedPerTrial
		t.negligible = math.Sqrt(math.Sqrt(negligibleShare * total / float64(len(swings))))
	}
	passed := share / 2
	for i := range swings {
		s := &swings[i]
		own := weight(s)
		if own < share {
			passed += own
			if passed < share {
				continue
			}
			passed -= share
		}
		cycle := c.describe(r, s)
		cycle.FNP = ownFNP(c.path, r.values, axis, s)
		cycle.Period = 2 * seconds(cycle.Start, cycle.End)
		damage := c.options.rank(cycle) * max(1, share/own)
		t.damage += damage
		t.fnp += damage * cycle.FNP
		direction := c.path[s.to].Strain.minus(c.path[s.from].Strain).unit()
		// A chord that lies far from the axis tells more about other load than about this cycle.
		if along := math.Abs(direction.dot(axis)); along > 0.5 {
			t.chords = append(t.chords, chord{direction, damage / typicalDamage(along)})
		}
	}
	if t.damage > 0 {
		t.fnp /= t.damage
	}
	return t
}

// swingsAlong lists the cycles along a direction. They are valid until the next call.
func (c *blockCount) swingsAlong(axis Vector, within scope) []swing {
	r := &c.trialCount
	if r.project(c.path, axis) <= c.floors[1] {
		return nil
	}
	r.count(c.path)
	swings := c.swings[:0]
	for _, l := range r.closed {
		if size := r.size(l); size > c.floors[0] && size <= within.largest {
			swings = append(swings, r.closedSwing(l))
		}
	}
	for i := 0; within.residue && i < len(r.residue)-1; i++ {
		if s := halfSwing(r.residue, i, len(c.path)); r.size(s.loop) > c.floors[0] {
			swings = append(swings, s)
		}
	}
	c.swings = swings
	return swings
}
