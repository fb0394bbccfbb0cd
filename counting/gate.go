package counting

// gate is a multiaxial racetrack filter. It follows a straight track from the
// last kept point and keeps the track's farthest point once the path leaves it.
// Kept points are true samples. Along one axis it is an exact hysteresis filter:
// every reversal larger than its width survives, and no other.
type gate struct {
	width     float64
	started   bool      // it has had a point
	tracking  bool      // false until the path has spread over more than the width
	anchor    keptPoint // where the track starts; before tracking, the earlier end of the spread
	tip       keptPoint // farthest along the track; before tracking, the later end of the spread
	direction Vector    // of the track, unit length
	reach     float64   // from the anchor to the tip, along that direction
	hottest   float64   // °C, of the points dropped since the tip; NaN if none

	timed     bool   // whether it measures holds
	holdAt    Vector // the path has stayed within the width of this strain
	holdSince int64  // since this time, in Unix nanoseconds
}

// noteHolds measures the holds around the points that may be kept.
func (g *gate) noteHolds(p *keptPoint) {
	if !g.started || p.Strain.minus(g.holdAt).Length() > g.width {
		g.holdAt = p.Strain
		g.holdSince = p.Time
	}
	p.heldBefore = float32(seconds(g.holdSince, p.Time))
	if g.started && distance(p, &g.tip) <= g.width {
		g.tip.heldAfter = float32(seconds(g.tip.Time, p.Time))
	}
	if g.started && !g.tracking && distance(p, &g.anchor) <= g.width {
		g.anchor.heldAfter = float32(seconds(g.anchor.Time, p.Time))
	}
}

// add takes the next point. It reports whether an earlier one is now known to be kept, which is then the anchor.
func (g *gate) add(p *keptPoint) bool {
	if g.timed {
		g.noteHolds(p)
	}
	if !g.tracking {
		return g.spread(p)
	}
	g.hottest = hotter(g.hottest, p.hottest)
	offset := p.Strain.minus(g.anchor.Strain)
	along := offset.dot(g.direction)
	aside := offset.cross(g.direction)
	// The track is half a gate wide on each side, so that it hides no range above the gate.
	if 4*aside.dot(aside) <= g.width*g.width && along > g.reach {
		g.moveTip(p, hotter(g.tip.hottest, g.hottest))
		g.reach = along
		return false
	}
	if step := p.Strain.minus(g.tip.Strain); step.dot(step) <= g.width*g.width {
		return false
	}
	g.turn(&g.tip, p)
	return true
}

// spread tracks the two points farthest apart until the path first leaves the gate,
// so that the first leg begins at a true extreme.
func (g *gate) spread(p *keptPoint) bool {
	if !g.started {
		g.started = true
		g.anchor = *p
		g.tip = *p
		g.hottest = p.hottest
		return false
	}
	g.hottest = hotter(g.hottest, p.hottest)
	far := g.anchor
	if distance(p, &g.tip) > distance(p, &far) {
		far = g.tip
	}
	switch d := distance(p, &far); {
	case d > g.width:
		g.tracking = true
		g.turn(&far, p)
	case d > distance(&g.anchor, &g.tip):
		g.anchor = far
		g.tip = *p
	}
	return g.tracking
}

// turn starts a new track from corner towards p.
func (g *gate) turn(corner, p *keptPoint) {
	offset := p.Strain.minus(corner.Strain)
	g.anchor = *corner
	g.moveTip(p, g.hottest)
	g.reach = offset.Length()
	g.direction = offset.times(1 / g.reach)
}

// moveTip makes p the tip. It goes field by field, as a wide copy of what was just written stalls the processor.
func (g *gate) moveTip(p *keptPoint, hottest float64) {
	t := &g.tip
	t.Time = p.Time
	t.Strain = p.Strain
	t.Temperature = p.Temperature
	t.Stress = p.Stress
	t.hottest = hottest
	t.heldBefore = p.heldBefore
	t.heldAfter = p.heldAfter
	g.hottest = nan
}

// pending returns the point that would be kept if the path ended now.
func (g *gate) pending() (keptPoint, bool) {
	tip := g.tip
	tip.hottest = hotter(tip.hottest, g.hottest)
	return tip, g.tracking
}

func distance(a, b *keptPoint) float64 { return a.Strain.minus(b.Strain).Length() }
