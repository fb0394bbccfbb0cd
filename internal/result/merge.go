package result

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// Origins lists those of some parts, the latest first.
func Origins(parts map[string]Result) []string {
	origins := slices.Sorted(maps.Keys(parts))
	last := func(origin string) time.Time { return *cmp.Or(parts[origin].LastTime, &time.Time{}) }
	slices.SortStableFunc(origins, func(a, b string) int { return last(b).Compare(last(a)) })
	return origins
}

// Add merges an earlier part into a result.
func (r *Result) Add(part Result) {
	prior := cmp.Or(part.Prior, &plant.Prior{}) // every part includes it
	r.FatigueDamage += part.FatigueDamage - prior.Fatigue
	r.CreepDamage += part.CreepDamage - prior.Creep
	r.BookedFatigueDamage += part.BookedFatigueDamage
	r.CreepParts.Reference += part.CreepParts.Reference
	r.CreepParts.Tension += part.CreepParts.Tension
	r.CreepParts.Compression += part.CreepParts.Compression
	r.Samples, r.CycleCount, r.Gaps = r.Samples+part.Samples, r.CycleCount+part.CycleCount, r.Gaps+part.Gaps
	r.Degraded, r.DegradedHours, r.FaultCount = r.Degraded || part.Degraded, r.DegradedHours+part.DegradedHours, r.FaultCount+part.FaultCount
	r.Usage, r.MaxRange, r.Error = max(r.Usage, part.Usage), max(r.MaxRange, part.MaxRange), cmp.Or(r.Error, part.Error)
	// The parts may have run side by side. If not, they share the span, and their rates are weighed by it.
	pace, other := &r.Life.Pace, part.Life.Pace
	own, theirs := 1.0, 1.0
	if !part.LastTime.After(*r.FirstTime) && pace.Monitored+other.Monitored > 0 {
		own = pace.Monitored / (pace.Monitored + other.Monitored)
		theirs, pace.Monitored = 1-own, pace.Monitored+other.Monitored
	}
	pace.Rate = life.Damage{Fatigue: own*pace.Rate.Fatigue + theirs*other.Rate.Fatigue, Creep: own*pace.Rate.Creep + theirs*other.Rate.Creep}
	pace.Unseen = life.Damage{Fatigue: pace.Unseen.Fatigue + other.Unseen.Fatigue, Creep: pace.Unseen.Creep + other.Unseen.Creep}
	pace.Spread, pace.Skew = max(pace.Spread, other.Spread), max(pace.Skew, other.Skew)
	r.Spans = slices.Concat(part.Spans, r.Spans)
	if part.FirstTime.Before(*r.FirstTime) {
		r.FirstTime = part.FirstTime
	}
	for _, w := range part.Warnings {
		if w.Code != "silent" && !HasWarning(r.Warnings, w.Code) {
			r.Warnings = append(slices.Clip(r.Warnings), w)
		}
	}
}
