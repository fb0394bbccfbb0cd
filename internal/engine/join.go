package engine

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/damage/life"
)

// Origins lists those of some parts, the latest first.
func Origins(parts map[string]Result) []string {
	origins := slices.Sorted(maps.Keys(parts))
	last := func(origin string) time.Time { return *cmp.Or(parts[origin].LastTime, &time.Time{}) }
	slices.SortStableFunc(origins, func(a, b string) int { return last(b).Compare(last(a)) })
	return origins
}

// Join adds up the parts of a point's history that were counted apart, by their origins' names.
// What cannot be added comes from the latest part. There must be at least one.
func Join(settings *configs.Point, parts map[string]Result) Result {
	origins := Origins(parts)
	whole := parts[origins[0]]
	whole.Component, whole.Name = settings.Component, settings.Name
	origins = slices.DeleteFunc(origins, func(origin string) bool { return parts[origin].Samples == 0 })
	if len(origins) < 2 {
		return whole
	}
	whole.Comparisons, whole.Angles = nil, nil // they would cover one part only
	monitored := whole.Coverage * whole.LastTime.Sub(*whole.FirstTime).Hours()
	for _, origin := range origins[1:] {
		part := parts[origin]
		whole.add(part)
		monitored += part.Coverage * part.LastTime.Sub(*part.FirstTime).Hours()
	}
	if span := whole.LastTime.Sub(*whole.FirstTime).Hours(); span > 0 {
		whole.Coverage, whole.UnmonitoredHours = min(1, monitored/span), max(0, span-monitored)
	}
	if whole.Usage = max(whole.Usage, whole.FatigueDamage); !math.IsNaN(whole.CreepDamage) {
		whole.Usage = Envelope(settings).Usage(whole.FatigueDamage, whole.CreepDamage)
	}
	if whole.Alert != alerts.Critical {
		whole.Alert = cmp.Or(settings.Rules.Level(alerts.Usage, whole.Usage), whole.Alert)
	}
	whole.Life = forecast(settings, &whole, whole.Life.Pace)
	whole.Warnings = append(slices.Clip(whole.Warnings), Warning{"split", "its samples came by " + strings.Join(origins, " and ") +
		", and were counted apart and added; cycles that span the parts are missed, so key every record of a component alike"})
	return whole
}

func (r *Result) add(part Result) {
	prior := cmp.Or(part.Prior, &configs.Prior{}) // every part includes it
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
