package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// A state has settled once the temperature has stayed calm for a few looks. These thresholds are our own.
const (
	lookInterval = int64(time.Minute)
	settledLooks = 3
	settledTime  = int64(4 * time.Minute)
	calmRamp     = 5  // K/min
	calmChange   = 30 // K between two looks, however far apart
)

// gapSides finds the settled states on the two sides of each gap, at which the creep of the local stress is charged.
// A lone sample is no such state, nor is a moment in a start or a trip.
type gapSides struct {
	started   bool
	previous  int64 // the time of the latest step with a strain
	watched   int64 // that of the latest which had a temperature, and no gap before it
	look      timedValue
	calmSince int64
	calmLooks int

	settled []damage.Settled // per spot, the latest settled state; empty until there is one
	hours   float64          // of gaps since then
}

// take tells a step's samples how to charge the time that was not monitored.
func (g *gapSides) take(s *step) {
	if !g.started {
		g.started = true
		g.previous = s.time
		g.watched = s.time
	}
	outage := s.interrupted || s.allInGap()
	watched := !outage && !s.temperature.gap && !math.IsNaN(s.temperature.value)
	// A short gap cannot hide a change of state, and is bridged like any other time.
	inGap := !watched && s.time-g.watched > temperatureMemory
	if inGap {
		g.hours += hours(s.time - g.previous)
	}
	settles := g.looksSettled(s)
	endsGap := settles && g.hours > 0
	s.chargesGap = s.chargesGap || endsGap
	for spot := range s.spots {
		sample := &s.spots[spot]
		sample.AfterGap = inGap
		sample.Gap = nil
		if inGap || endsGap {
			sample.Gap = &damage.Gap{Before: g.before(spot), Partial: !outage}
		}
		switch {
		case endsGap:
			sample.Gap.Hours = g.hours
		case inGap && !outage && g.calmLooks > 0: // with no look at all, the latest temperature must do
			sample.Metal = sample.Gap.Before.Metal
		}
	}
	if settles {
		g.hours = 0
		g.settled = g.settled[:0]
		for spot := range s.spots {
			g.settled = append(g.settled, s.spots[spot].Settled())
		}
	}
	if watched {
		g.watched = s.time
	}
	g.previous = s.time
}

// looksSettled takes a look at the temperature if one is due, and reports whether that shows a settled state.
func (g *gapSides) looksSettled(s *step) bool {
	temperature := s.temperature.value
	elapsed := s.time - g.look.time
	if !s.measured || math.IsNaN(temperature) || g.calmLooks > 0 && elapsed < lookInterval {
		return false
	}
	allowed := min(calmChange, calmRamp*time.Duration(elapsed).Minutes())
	if g.calmLooks == 0 || math.Abs(temperature-g.look.value) > allowed {
		g.calmSince = s.time
		g.calmLooks = 0
	}
	g.look = timedValue{value: temperature, time: s.time}
	g.calmLooks = min(g.calmLooks+1, settledLooks)
	return g.calmLooks == settledLooks && s.time-g.calmSince >= settledTime
}

// before is a spot's latest settled state.
func (g *gapSides) before(spot int) damage.Settled {
	if len(g.settled) == 0 {
		return damage.Settled{Metal: math.NaN()}
	}
	return g.settled[spot]
}

func (g gapSides) clone() gapSides {
	g.settled = slices.Clone(g.settled)
	return g
}

func (g *gapSides) stored() format2.PointGapSides {
	return format2.PointGapSides{
		Started:   g.started,
		Previous:  g.previous,
		Watched:   g.watched,
		Look:      storeTimedValue(g.look),
		CalmSince: g.calmSince,
		CalmLooks: g.calmLooks,
		Settled:   convertAll(g.settled, storeSettledState),
		Hours:     g.hours,
	}
}

func restoreGapSides(record *format2.PointRecord) gapSides {
	stored := &record.Spots.Sides
	if !stored.Started && record.Course.Path.Opened { // the time since a record of format 1 may be a gap
		return gapSides{started: true, previous: record.History.Last, watched: record.History.Last}
	}
	return gapSides{
		started:   stored.Started,
		previous:  stored.Previous,
		watched:   stored.Watched,
		look:      restoreTimedValue(stored.Look),
		calmSince: stored.CalmSince,
		calmLooks: stored.CalmLooks,
		settled:   convertAll(stored.Settled, restoreSettledState),
		hours:     stored.Hours,
	}
}

func storeSettledState(s damage.Settled) format2.PointSettledState {
	return format2.PointSettledState{
		Elastic:   format2.PointStress(s.Elastic),
		Primary:   format2.PointStress(s.Primary),
		Metal:     s.Metal,
		Reference: s.Reference,
	}
}

func restoreSettledState(s format2.PointSettledState) damage.Settled {
	return damage.Settled{
		Elastic:   strainrecon.Stress(s.Elastic),
		Primary:   strainrecon.Stress(s.Primary),
		Metal:     s.Metal,
		Reference: s.Reference,
	}
}
