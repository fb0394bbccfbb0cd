package counting

import "math"

const (
	// ratedPerTrial is about the most cycles that are rated to judge a direction.
	ratedPerTrial = 24
	// negligibleShare of a trial's likely damage is the most that its smallest cycles do together.
	negligibleShare = 0.01
)

// swing is a cycle or half cycle, with the points between which its way back lies.
type swing struct {
	loop
	count       float64
	first, last int32
}

// halves returns the points at which the two halves of a swing count. Those of a closed cycle may lie
// far apart, with others like it between. A half cycle counts wholly at its end, so that none is split.
func (s *swing) halves() [2]int32 {
	if s.count < 1 {
		return [2]int32{s.to, s.to}
	}
	return [2]int32{s.from, s.to}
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
	largest float64 // no cycle has a larger range
	residue bool    // the half cycles are booked too
}

var everyCycle = scope{largest: math.Inf(1), residue: true}

// trial is the damage that a block would do if it were counted along some direction.
type trial struct {
	axis   Vector
	damage float64
	spells [spellsPerBlock]spell
	// Each cycle that was rated gives the line between its reversals, and the longest line across its loop.
	chords, diameters []chord
	// negligible is the range below which a cycle is not worth an f_NP of its own.
	negligible float64
}

// chord is a line across a cycle.
type chord struct {
	direction Vector
	damage    float64 // about what the cycle would do if it were counted along that direction
	spell     int
}

// typicalDamage stands in for a fatigue curve, in no unit. The fifth power lies between
// the slopes of the elastic and the plastic terms of a steel's curve.
func typicalDamage(size float64) float64 { return size * size * size * size * math.Abs(size) }

// likelyDamage is the weight of a swing in a sample. Its power is low, so that small cycles are not overlooked.
func (r *axisCount) likelyDamage(s *swing) float64 {
	size := r.size(s.loop)
	return s.count * size * size * size * size
}

// try counts the block along a direction. If there are many cycles, it rates the large ones and a
// sample of the others, in which each stands for an equal share of their likely damage.
func (c *blockCount) try(axis Vector, within scope) *trial {
	t := &trial{axis: axis}
	r := &c.trialCount
	swings := c.swingsAlong(axis, within)
	var total, share float64
	for i := range swings {
		total += r.likelyDamage(&swings[i])
	}
	if len(swings) > ratedPerTrial {
		share = total / ratedPerTrial
		t.negligible = math.Sqrt(math.Sqrt(negligibleShare * total / float64(len(swings))))
	}
	// A small cycle is taken to be like the latest one that was sampled, and the first is always sampled.
	var damagePerWeight, fnp float64
	passed := share
	for i := range swings {
		s := &swings[i]
		weight := r.likelyDamage(s)
		if weight >= share {
			damage, fnp := c.rateInTrial(t, s, 1)
			t.add(s, len(c.path), damage, fnp)
			continue
		}
		passed += weight
		if passed >= share {
			passed -= share
			damagePerWeight, fnp = c.rateInTrial(t, s, share/weight)
			damagePerWeight /= weight
		}
		t.add(s, len(c.path), damagePerWeight*weight, fnp)
	}
	return t
}

// add places a swing's damage in time, in a block of so many points.
func (t *trial) add(s *swing, points int, damage, fnp float64) {
	t.damage += damage
	for _, reversal := range s.halves() {
		spell := &t.spells[spellOf(reversal, points)]
		spell.damage += damage / 2
		spell.costliest = max(spell.costliest, damage)
		spell.fnp += damage / 2 * fnp
	}
}

// rateInTrial rates one swing, and notes the directions of the so many cycles that it stands for.
func (c *blockCount) rateInTrial(t *trial, s *swing, standsFor float64) (damage, fnp float64) {
	cycle := c.describe(&c.trialCount, s)
	loop := &c.loop
	cycle.FNP = loop.measure(c.path, c.trialCount.values, t.axis, s)
	cycle.Period = 2 * seconds(cycle.Start, cycle.End)
	damage = c.options.rank(cycle)
	note := func(chords []chord, line Vector) []chord {
		// A line that lies far from the axis tells more about other load than about this cycle.
		if ratio := line.Length() / cycle.Range; ratio < 2 {
			likely := standsFor * damage * typicalDamage(ratio)
			return append(chords, chord{line.unit(), likely, spellOf(s.to, len(c.path))})
		}
		return chords
	}
	t.chords = note(t.chords, loop.point(s.to))
	t.diameters = note(t.diameters, loop.diameter())
	return damage, cycle.FNP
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
		if s := halfSwing(r.residue, i, len(c.path)); r.size(s.loop) > c.floors[0] && r.size(s.loop) <= within.largest {
			swings = append(swings, s)
		}
	}
	c.swings = swings
	return swings
}
