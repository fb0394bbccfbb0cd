package counting

import (
	"cmp"
	"math"
	"slices"
)

const (
	maxFamilies = 5 // of chords, from which the search starts
	maxTurns    = 3 // from each start
	// shortBlock is the most points for which the axis is refined. In a longer block that costs much and gains little.
	shortBlock = 1024
	// Two directions are the same, or of one family, above these cosines.
	sameAxis   = 0.9995
	sameFamily = 0.94
	// tieShare keeps round-off from choosing between two that are equal: the first wins.
	tieShare = 1e-6
	// A family is a start if its chords do this share of the worst damage so far.
	leastFamily = 0.02
	// A start is followed only while it promises this share of the worst damage so far, and this gain on its own.
	leastPromise, leastGain = 0.6, 1.02
)

// worstSearch finds the direction along which a block does most damage.
//
// The improved axis is that of the cycles with most length, which need not be those with most damage: a vibration
// turns it away from a water hammer. So the search starts from the improved frame, and from the
// directions of the costliest cycles. From each start it turns towards the cycles that it finds there.
type worstSearch struct {
	block  *blockCount
	within scope
	trials []*trial
	worst  *trial
}

// turnToWorst makes axis I the direction along which some of the block's cycles do most damage, and counts it again.
// Parts of the block may get axes of their own.
func (c *blockCount) turnToWorst(within scope) {
	if c.line.total == 0 || c.straight { // a line has one direction, and its cycles no f_NP
		return
	}
	s := worstSearch{block: c, within: within}
	s.try(c.block.Frame.Axes[0])
	if len(c.axes[1].residue) > 0 || len(c.axes[2].residue) > 0 { // or else the path is a line, within the gate
		s.search()
	}
	d := s.divide()
	if axes, _ := d.owners(); len(axes) > c.options.BlockSize/minBlockSize { // too many residues for a skeleton
		d = division{rest: s.worst}
	}
	c.adopt(d)
}

// divide finds the worst division. The axes so far suit the whole block, so it also tries those that suit each part.
func (s *worstSearch) divide() division {
	d := divide(s.trials, s.worst)
	if len(d.parts) == 0 {
		return d
	}
	trials, owners := d.owners()
	for owner, t := range trials {
		elsewhere := func(c chord) bool { return owners[c.spell] != uint8(owner) }
		axis, _ := turn(t.axis, slices.DeleteFunc(slices.Clone(t.chords), elsewhere))
		s.try(axis)
	}
	return divide(s.trials, s.worst)
}

func (s *worstSearch) search() {
	for _, axis := range s.block.block.Frame.Axes[1:] {
		s.try(axis)
	}
	for _, family := range s.families() {
		if family.damage > leastFamily*s.worst.damage {
			s.try(family.direction)
		}
	}
	starts := slices.Clone(s.trials)
	slices.SortStableFunc(starts, func(a, b *trial) int { return cmp.Compare(b.damage, a.damage) })
	for _, start := range starts {
		s.follow(start)
	}
	if len(s.block.path) <= shortBlock {
		s.refine()
	}
}

// refine tries small turns from the worst axis, since a cycle's f_NP also depends a little on the direction.
func (s *worstSearch) refine() {
	for _, tangent := range [...]float64{0.3, 0.1} {
		axes := s.block.line.axesFrom(s.worst.axis)
		for _, side := range axes[1:] {
			s.try(axes[0].plus(side.times(tangent)).unit())
			s.try(axes[0].plus(side.times(-tangent)).unit())
		}
	}
}

// try judges a direction, unless it has been judged already. Of two that are equal but for round-off, the first wins.
func (s *worstSearch) try(axis Vector) (*trial, bool) {
	if slices.ContainsFunc(s.trials, func(t *trial) bool { return math.Abs(t.axis.dot(axis)) > sameAxis }) {
		return nil, false
	}
	t := s.block.try(axis, s.within)
	if len(s.trials) == 0 || t.damage > s.worst.damage*(1+tieShare) {
		s.worst = t
	}
	s.trials = append(s.trials, t)
	return t, true
}

// families groups the diameters found so far by direction. It returns the costliest groups, each as its costliest.
func (s *worstSearch) families() (families []chord) {
	var chords []chord
	for _, t := range s.trials {
		chords = append(chords, t.diameters...)
	}
	costliestFirst := func(a, b chord) int { return cmp.Compare(b.damage, a.damage) }
	slices.SortStableFunc(chords, costliestFirst)
	for _, c := range chords {
		isAlike := func(f chord) bool { return math.Abs(f.direction.dot(c.direction)) > sameFamily }
		i := slices.IndexFunc(families, isAlike)
		if i < 0 {
			families = append(families, c)
		} else {
			families[i].damage += c.damage
		}
	}
	slices.SortStableFunc(families, costliestFirst)
	return families[:min(len(families), maxFamilies)]
}

// follow turns a trial's axis towards its chords, for as long as that raises the damage.
func (s *worstSearch) follow(t *trial) {
	for range maxTurns {
		axis, promise := turn(t.axis, t.chords)
		if promise <= leastPromise*s.worst.damage || promise <= leastGain*t.damage {
			return
		}
		next, isNew := s.try(axis)
		if !isNew || next.damage <= t.damage {
			return
		}
		t = next
	}
}

// turn returns the direction near a start in which some chords would do most damage, and that damage.
// Their damage is convex in the direction, so a turn to its gradient never lowers it.
func turn(start Vector, chords []chord) (axis Vector, damage float64) {
	const steps = 8
	axis = start
	for range steps {
		var gradient Vector
		for _, c := range chords {
			along := c.direction.dot(axis)
			gradient = gradient.plus(c.direction.times(c.damage * along * along * along * math.Abs(along)))
		}
		damage = gradient.dot(axis)
		if !(damage > 0) {
			return start, 0
		}
		axis = gradient.times(1 / damage).unit()
	}
	return axis, damage
}
