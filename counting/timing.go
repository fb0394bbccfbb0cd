package counting

import "math"

// splitTime divides the seconds between two kept points into that spent at each and that on the way.
func splitTime(from, to *keptPoint) (atFrom, moving, atTo float64) {
	total := seconds(from.Time, to.Time)
	atFrom = min(float64(from.heldAfter), total)
	atTo = min(float64(to.heldBefore), total-atFrom)
	return atFrom, total - atFrom - atTo, atTo
}

// addTiming gives the frame its covariance, and its f_NP by time if that is asked for.
func (c *blockCount) addTiming() {
	frame := &c.block.Frame
	centre := frame.Centre
	first := frame.Axes[0]
	var mean Vector
	var products [3]Vector
	var movingTime, time, offAxis, radius float64
	for i := 1; i < len(c.path); i++ {
		a := c.path[i-1].Strain.minus(centre)
		b := c.path[i].Strain.minus(centre)
		atFrom, moving, atTo := splitTime(&c.path[i-1], &c.path[i])
		middle := a.plus(b).times(0.5)
		step := b.minus(a)
		mean = mean.plus(middle.times(moving))
		movingTime += moving
		// Along a straight segment, the mean of a product is that of the middles, plus a twelfth of that of the steps.
		product := func(middleK, stepK float64, sum Vector) Vector {
			return sum.plus(middle.times(moving * middleK)).plus(step.times(moving * stepK / 12))
		}
		products[0] = product(middle.X, step.X, products[0])
		products[1] = product(middle.Y, step.Y, products[1])
		products[2] = product(middle.Z, step.Z, products[2])
		offA, offB := first.cross(a), first.cross(b)
		offAxis += atFrom*offA.Length() + moving*meanLength(offA, offB) + atTo*offB.Length()
		time = time + atFrom + moving + atTo
		radius = max(radius, a.Length(), b.Length())
	}
	if movingTime > 0 {
		mean = mean.times(1 / movingTime)
		for k, own := range [...]float64{mean.X, mean.Y, mean.Z} {
			frame.Covariance[k] = products[k].times(1 / movingTime).minus(mean.times(own))
		}
	}
	if c.options.FNP == ByTime && time*radius > 0 {
		frame.FNP = math.Pi / 2 * offAxis / (radius * time)
	}
}

// measureCycle finds a cycle's period and its own f_NP. It walks from the cycle's first reversal until the signal is
// back at that level, or for a half cycle to its second reversal. A repeated path wraps round. The period includes
// the cycles that are nested within, but f_NP leaves out the part of the path that those have claimed.
func (c *blockCount) measureCycle(cycle *Cycle, l loop) {
	frame := &c.block.Frame
	last := len(c.path) - 1
	centre := frame.Centre
	first := frame.Axes[0]
	axis := frame.Axes[cycle.Axis-1]
	values := c.axes[cycle.Axis-1].values
	level := values[l.from]
	sense := values[l.from] - values[l.to]
	if c.claimed[cycle.Axis-1] == nil {
		c.claimed[cycle.Axis-1] = make([]float64, last)
	}
	var length, offAxis, radius, period float64
	turned := false
	claimed := c.claimed[cycle.Axis-1]
	for i := range last {
		at := (int(l.from) + i) % last
		from, to := &c.path[at], &c.path[at+1]
		start := from.Strain.minus(centre)
		step := to.Strain.minus(from.Strain)
		atFrom, moving, atTo := splitTime(from, to)
		share := 1.0
		closes := turned && (values[at+1]-level)*sense >= 0
		if reach := (level - values[at]) / axis.dot(step); closes && reach < 1 {
			share = reach
			atTo = 0
		}
		period += atFrom + share*moving + atTo
		if share > claimed[at] {
			a := start.plus(step.times(claimed[at]))
			b := start.plus(step.times(share))
			own := (share - claimed[at]) * step.Length()
			length += own
			offAxis += own * meanLength(first.cross(a), first.cross(b))
			radius = max(radius, a.Length(), b.Length())
			claimed[at] = share
		}
		turned = turned || (at+1)%last == int(l.to)%last
		// The last half cycle takes in the hold that ends the path.
		finalHoldFollows := at == last-2 && c.path[last].Strain == to.Strain
		if closes || turned && cycle.Count < 1 && !finalHoldFollows {
			break
		}
	}
	if c.options.FNP == PerCycle && radius*length > 0 {
		cycle.FNP = math.Pi / 2 * offAxis / (radius * length)
	}
	if c.options.Timing {
		cycle.Period = period / cycle.Count
	}
}
