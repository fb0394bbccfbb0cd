// Package outlook looks ahead from results: the forecast, and what a change of operation would do to it.
package outlook

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

const hoursPerDay = 24

// Assess returns a point's result with its forecast, and its open cycles.
func Assess(point *engine.Point) (result.Result, []result.Cycle) {
	r, open := point.Result()
	r.Life = forecast(&point.Settings, &r, r.Life.Pace)
	return r, open
}

// forecast runs from the result's last step, so silence since then costs life at the usual rate.
func forecast(settings *plant.Point, r *result.Result, pace life.Pace) result.Life {
	l := result.Life{InspectAt: settings.InspectAt, Due: r.Usage >= settings.InspectAt, Pace: pace}
	assessed := slices.ContainsFunc(result.Mechanisms, func(m result.Mechanism) bool { return m.Assessed(settings) })
	switch {
	case r.Error != "" || !assessed:
		l.Status = result.NotAssessed
		l.Covers = "There is no forecast, as the point's damage is not known."
		return l
	case r.LastTime == nil || pace.Monitored < settings.LeastHistory:
		l.Status = result.NotEnoughHistory
		l.Covers = fmt.Sprintf("A forecast needs %.4g days of monitored history, and the point has %.1f.",
			settings.LeastHistory/hoursPerDay, pace.Monitored/hoursPerDay)
		return l
	}

	date := func(hours float64) *time.Time {
		if hours > settings.Horizon {
			return nil
		}
		return new(r.LastTime.Add(time.Duration(hours * float64(time.Hour))).Truncate(hoursPerDay * time.Hour))
	}
	dates := func(band life.Band) result.Dates {
		return result.Dates{P10: date(band.P10), P50: date(band.P50), P90: date(band.P90)}
	}
	bands := pace.Until(r.Damage(), plant.Envelope(settings), settings.Material.Scatter, settings.InspectAt, 1)
	l.AsOf = date(0)
	l.Inspection = dates(bands[0])
	l.Envelope = dates(bands[1])
	l.Covers = describeBand(settings, pace)
	if l.Inspection.P10 == nil {
		l.Status = result.BeyondHorizon
		return l
	}
	l.Status = result.Forecast
	l.Due = l.Due || l.AsOf.Equal(*l.Inspection.P10)
	return l
}

// describeBand says in words which uncertainties the forecast's band includes, and which it leaves out.
func describeBand(settings *plant.Point, pace life.Pace) string {
	var text, lacking strings.Builder
	fmt.Fprintf(&text, "The band covers the spread of %.0f monitored days of operation", pace.Monitored/hoursPerDay)
	for _, m := range result.Mechanisms {
		growing := m.Of(pace.Rate) > 0
		scatter := m.Of(life.Damage(settings.Material.Scatter))
		if growing && scatter > 0 {
			fmt.Fprintf(&text, ", a scatter of %.2g times in %s life", scatter, m.Name)
		} else if growing {
			fmt.Fprintf(&lacking, " The material states no scatter in %s, so the band is too narrow.", m.Name)
		}
	}
	text.WriteString(", and unmonitored time at the monitored rate.")
	text.WriteString(" It does not cover a change of operation, or errors in sensors, stress indices or the model.")
	if pace.Monitored < result.HoursPerYear*0.9 {
		text.WriteString(" The history is under a year, and may lack a season or a rare event.")
	}
	return text.String() + lacking.String()
}
