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

// Join returns a point's result from the parts that its origins counted apart, of which there must be at least one.
func Join(settings *plant.Point, parts map[string]result.Result) result.Result {
	whole, origins := result.Merge(parts)
	completeMerge(settings, &whole, origins)
	return whole
}

// completeMerge sets the fields of a merged result that follow from the point's settings.
// The origins are those that have counted a step.
func completeMerge(settings *plant.Point, whole *result.Result, origins []string) {
	// A part may still bear a former name.
	whole.Component = settings.Component
	whole.Name = settings.Name
	if len(origins) < 2 {
		return
	}
	if math.IsNaN(whole.CreepDamage) {
		whole.Usage = max(whole.Usage, whole.FatigueDamage) // the least that it can be
	} else {
		whole.Usage = plant.Envelope(settings).Usage(whole.FatigueDamage, whole.CreepDamage)
	}
	if whole.Alert != alerts.Critical {
		whole.Alert = cmp.Or(settings.Rules.Level(alerts.Usage, whole.Usage), whole.Alert)
	}
	whole.Life = forecast(settings, whole, whole.Life.Pace)
	whole.Warnings = append(slices.Clip(whole.Warnings), result.Warning{
		Code: "split",
		Message: "its samples came by " + strings.Join(origins, " and ") + ", and were counted apart and added; " +
			"cycles that span the parts are missed, so key every record of a component alike",
	})
}
