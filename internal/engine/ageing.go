package engine

import (
	"time"

	"github.com/pipewarden/pipewarden/internal/plant"
)

// These are our own choices.
const (
	// earlierHours is how long a point with earlier service is taken to have relaxed.
	earlierHours = 100_000
	// ageingHours is the time on load over which that is made up for.
	ageingHours = 24
	// ageingInterval leaves faster cycles of stress as they are.
	ageingInterval = time.Minute
)

// ageing lets the local stress of a point with earlier service relax, at no charge, as it did in that service.
// The load of that service is not given, so the point's first settled hours in the creep range stand for it.
type ageing struct {
	hours  float64 // of relaxation so far
	waited float64 // hours on load that have not been made up for
}

// take gives a step's samples their Age.
func (a *ageing) take(s *step, settings *plant.Point) {
	var age float64
	if a.hours < earlierHours && !s.repeating && isOnLoad(s, settings) {
		a.waited += s.hours()
		if a.hours == 0 || a.waited >= ageingInterval.Hours() {
			age = min(earlierHours-a.hours, max(a.waited, ageingInterval.Hours())*earlierHours/ageingHours)
			a.hours += age
			a.waited = 0
		}
	}
	for spot := range s.spots {
		s.spots[spot].Age = age
	}
}

// isOnLoad reports whether the severest spot is watched, creeps, and has no thermal stress beyond its noise.
func isOnLoad(s *step, settings *plant.Point) bool {
	sample := &s.spots[s.severest]
	material := &settings.Material
	if sample.AfterGap || material.Rupture == nil || sample.Passing.Mises() > settings.Models[governing].HoldBand {
		return false
	}
	stress := settings.Site.Kt * sample.Elastic.Mises() * material.YoungsModulus.At(sample.Metal)
	return material.Rupture.Law.Rate(stress, sample.Metal) > slowestCreep
}
