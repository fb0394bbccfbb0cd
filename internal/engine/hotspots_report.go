package engine

import (
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// hotSpotContribution is the hot spots' part of the result by one model.
type hotSpotContribution struct {
	hotSpots *hotSpots
	model    int
	now      int64        // the time of the latest step
	tallies  []tally      // per spot, with what is open added
	open     []openDamage // per spot
}

func (c *hotSpotContribution) damage(spot int) life.Damage { return c.tallies[spot].damage() }

func (c *hotSpotContribution) report(spot int, f *findings) {
	h := c.hotSpots
	b := &h.books[c.model]
	r := &f.result
	c.tallies[spot].report(f, b.material)
	r.CriticalPlane = c.open[spot].plane
	r.Angle = angleOf(h.positions, spot)
	if r.Angle != nil {
		for i, position := range h.positions {
			r.Angles = append(r.Angles, result.AngleResult{Angle: position, MaxRange: c.tallies[i].maxRange})
		}
	}
	if b.started {
		f.since = new(timestamp.Time(b.since))
	}
	for _, open := range c.open {
		if open.err != nil {
			f.fail(open.err.Error())
		}
	}
	h.refused.report(f)
	if c.model == governing {
		c.reportCycles(spot, f)
	}
}

func (c *hotSpotContribution) reportCycles(spot int, f *findings) {
	h := c.hotSpots
	f.openCycles = appendCycles(nil, c.open[spot].blocks, f.result.Angle)
	for i := range f.openCycles {
		f.openCycles[i].Open = true
	}
	costliest := costliestSince(c.now-day, h.costliest, f.openCycles)
	if costliest.Damage > 0 {
		f.result.Recent.Cycle = &costliest
	}
	if accounts := h.books[governing].accounts; len(accounts) > 0 {
		f.drawPath = accounts[spot].Drawing
	}
}
