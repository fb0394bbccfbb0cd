package outlook

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Join adds up the parts of a point's history that were counted apart, by their origins' names.
// What cannot be added comes from the latest part. There must be at least one.
func Join(settings *plant.Point, parts map[string]result.Result) result.Result {
	origins := result.Origins(parts)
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
		whole.Add(part)
		monitored += part.Coverage * part.LastTime.Sub(*part.FirstTime).Hours()
	}
	if span := whole.LastTime.Sub(*whole.FirstTime).Hours(); span > 0 {
		whole.Coverage, whole.UnmonitoredHours = min(1, monitored/span), max(0, span-monitored)
	}
	if whole.Usage = max(whole.Usage, whole.FatigueDamage); !math.IsNaN(whole.CreepDamage) {
		whole.Usage = plant.Envelope(settings).Usage(whole.FatigueDamage, whole.CreepDamage)
	}
	if whole.Alert != alerts.Critical {
		whole.Alert = cmp.Or(settings.Rules.Level(alerts.Usage, whole.Usage), whole.Alert)
	}
	whole.Life = forecast(settings, &whole, whole.Life.Pace)
	whole.Warnings = append(slices.Clip(whole.Warnings), result.Warning{Code: "split", Message: "its samples came by " + strings.Join(origins, " and ") +
		", and were counted apart and added; cycles that span the parts are missed, so key every record of a component alike"})
	return whole
}
