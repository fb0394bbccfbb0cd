// Package outlook looks ahead from results: the forecast, and what a change of operation would do to it.
package outlook

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// forecast runs from the result's last step, so silence since then costs life at the usual rate.
func forecast(settings *plant.Point, r *result.Result, pace life.Pace) result.Life {
	l := result.Life{Status: result.NotEnoughHistory, InspectAt: settings.InspectAt, Due: r.Usage >= settings.InspectAt, Pace: pace}
	switch {
	case r.Error != "" || len(settings.Spots) == 0 && !plant.AssessesCreep(settings):
		l.Status, l.Covers = result.NotAssessed, "There is no forecast, as the point's damage is not known."
		return l
	case r.LastTime == nil || pace.Monitored < settings.LeastHistory:
		l.Covers = fmt.Sprintf("A forecast needs %.4g days of monitored history, and the point has %.1f.", settings.LeastHistory/24, pace.Monitored/24)
		return l
	}
	bands := pace.Until(life.Damage{Fatigue: r.FatigueDamage, Creep: r.CreepDamage}, plant.Envelope(settings), settings.Material.Scatter, settings.InspectAt, 1)
	date := func(hours float64) *time.Time {
		if hours > settings.Horizon {
			return nil
		}
		return new(r.LastTime.Add(time.Duration(hours * float64(time.Hour))).Truncate(24 * time.Hour))
	}
	l.AsOf = date(0)
	l.Inspection = result.Dates{P10: date(bands[0].P10), P50: date(bands[0].P50), P90: date(bands[0].P90)}
	l.Envelope = result.Dates{P10: date(bands[1].P10), P50: date(bands[1].P50), P90: date(bands[1].P90)}
	if l.Status, l.Due, l.Covers = result.Forecast, l.Due || l.AsOf.Equal(*cmp.Or(l.Inspection.P10, &time.Time{})), covers(settings, pace); l.Inspection.P10 == nil {
		l.Status = result.BeyondHorizon
	}
	return l
}

func covers(settings *plant.Point, pace life.Pace) string {
	var text strings.Builder
	fmt.Fprintf(&text, "The band covers the spread of %.0f monitored days of operation", pace.Monitored/24)
	lacking := ""
	for _, part := range []struct {
		name         string
		factor, rate float64
	}{{"fatigue", settings.Material.Scatter.Fatigue, pace.Rate.Fatigue}, {"creep", settings.Material.Scatter.Creep, pace.Rate.Creep}} {
		if part.rate > 0 && part.factor > 0 {
			fmt.Fprintf(&text, ", a scatter of %.2g times in %s life", part.factor, part.name)
		} else if part.rate > 0 {
			lacking += fmt.Sprintf(" The material states no scatter in %s, so the band is too narrow.", part.name)
		}
	}
	text.WriteString(", and unmonitored time at the monitored rate. It does not cover a change of operation, or errors in sensors, stress indices or the model.")
	if pace.Monitored < result.HoursPerYear*0.9 {
		text.WriteString(" The history is under a year, and may lack a season or a rare event.")
	}
	return text.String() + lacking
}

// Assess returns a point's result with its forecast, and its open cycles.
func Assess(point *engine.Point) (result.Result, []result.Cycle) {
	r, open := point.Result()
	r.Life = forecast(&point.Settings, &r, r.Life.Pace)
	return r, open
}
