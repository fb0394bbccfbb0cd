package counting

import "slices"

const (
	// spellsPerBlock is the number of equal runs of points in which a block's damage is placed in time.
	spellsPerBlock = 64
	// A part gets an axis of its own only for what it gains beyond partCost of its costliest cycle.
	// That keeps a random load in one frame, and lets the gain grow from zero as a new kind of load goes on.
	partCost = 4
)

// spell is the damage of the cycles that count in one run of points.
type spell struct {
	damage    float64
	costliest float64 // the damage of one cycle
	fnp       float64 // the sum of f_NP times damage
}

func spellOf(point int32, points int) int { return int(point) * spellsPerBlock / points }

// part is a stretch of a block that is counted along another axis than the rest. Its ends are in spells.
type part struct {
	trial    *trial
	from, to int
	cost     float64
}

// division is a way to count a block: along one axis, except in its parts.
type division struct {
	rest   *trial
	parts  []part
	damage float64
}

// owners lists a division's trials, that of the rest first, and gives each spell's index in that list.
func (d *division) owners() (trials []*trial, owners [spellsPerBlock]uint8) {
	trials = []*trial{d.rest}
	for _, p := range d.parts {
		if !slices.Contains(trials, p.trial) {
			trials = append(trials, p.trial)
		}
		for n := p.from; n < p.to; n++ {
			owners[n] = uint8(slices.Index(trials, p.trial))
		}
	}
	return trials, owners
}

// divide finds the division that does most damage. It is our own. In one frame, a kind of load would
// add nothing until it outgrew the worst so far, or until the end of a block happened to part the two.
func divide(trials []*trial, worst *trial) division {
	best := division{rest: worst, damage: worst.damage}
	// A direction that does less than this can neither gain much, nor be much of the rest.
	const leastShare = 0.01
	trials = slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return t.damage <= leastShare*worst.damage })
	for _, rest := range trials {
		if d := divideAround(rest, trials); d.damage > best.damage*(1+tieShare) {
			best = d
		}
	}
	return best
}

// divideAround finds the best parts for one axis of the rest, by dynamic programming over the spells.
func divideAround(rest *trial, trials []*trial) division {
	var gains [spellsPerBlock + 1]float64 // the most that parts can gain before each spell
	var lasts [spellsPerBlock + 1]part    // the last of those parts
	for from := range spellsPerBlock {
		for _, t := range trials {
			if t.spells[from].damage <= rest.spells[from].damage*(1+tieShare) {
				continue
			}
			var gain, cost float64
			for to := from + 1; to <= spellsPerBlock && gain >= 0; to++ {
				s := &t.spells[to-1]
				gain += s.damage - rest.spells[to-1].damage
				cost = max(cost, partCost*s.costliest)
				if total := gains[from] + gain - cost; total > gains[to]*(1+tieShare) {
					gains[to] = total
					lasts[to] = part{t, from, to, cost}
				}
			}
		}
		if gains[from]*(1+tieShare) >= gains[from+1] {
			gains[from+1] = gains[from]
			lasts[from+1] = lasts[from]
		}
	}
	d := division{rest: rest, damage: rest.damage + gains[spellsPerBlock]}
	for p := lasts[spellsPerBlock]; p.trial != nil; p = lasts[p.from] {
		d.parts = append(d.parts, p)
	}
	return d
}

// start is where a part begins, in spells, once it has left to the rest as much gain as it costs.
func (p *part) start(rest *trial) float64 {
	owed := p.cost
	for n := p.from; n < p.to; n++ {
		gain := p.trial.spells[n].damage - rest.spells[n].damage
		if gain > owed {
			return float64(n) + owed/gain
		}
		owed -= gain
	}
	return float64(p.to)
}

// adopt counts the block again by a division. It keeps the rest, and has a count of its own for each other axis.
func (c *blockCount) adopt(d division) {
	trials, spellOwners := d.owners()
	if len(d.parts) > 0 {
		c.owners = make([]uint8, len(c.path))
	}
	for _, p := range d.parts {
		first := int(p.start(d.rest) * float64(len(c.path)) / spellsPerBlock)
		for i := first; i < len(c.path) && spellOf(int32(i), len(c.path)) < p.to; i++ {
			c.owners[i] = spellOwners[p.from]
		}
	}
	for owner, t := range trials {
		count := c
		if owner > 0 {
			count = &blockCount{options: c.options, path: c.path, block: c.block, owners: c.owners, owner: uint8(owner)}
			c.others = append(c.others, count)
		}
		var sum spell
		for n, s := range t.spells {
			if int(spellOwners[n]) == owner {
				sum.damage += s.damage
				sum.fnp += s.fnp
			}
		}
		count.block.Frame.FNP = 0
		if sum.damage > 0 {
			count.block.Frame.FNP = sum.fnp / sum.damage
		}
		count.leastOwnFNP = t.negligible
		if owner > 0 || t.axis != c.block.Frame.Axes[0] {
			count.block.Frame.Axes = c.line.axesFrom(t.axis)
			count.countAxes()
		}
	}
}

// counts returns the block's own count, and then those of its parts.
func (c *blockCount) counts() []*blockCount { return append([]*blockCount{c}, c.others...) }

// ownedShare is the share of a swing that this count books: none, half or all.
func (c *blockCount) ownedShare(s *swing) (share float64) {
	for _, point := range s.halves() {
		if c.owners == nil || c.owners[point] == c.owner {
			share += 0.5
		}
	}
	return share
}
