package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const hoursPerYear = units.Year / 3600

// LifeStatus says whether a forecast has dates.
type LifeStatus string

// The statuses of a forecast.
const (
	Forecast         LifeStatus = "forecast"
	NotEnoughHistory LifeStatus = "not enough history"
	BeyondHorizon    LifeStatus = "beyond the horizon" // every date is
	NotAssessed      LifeStatus = "not assessed"
)

// Dates are those by which a limit is reached with a chance of 10%, 50% and 90%. Nil is beyond the horizon, or no forecast.
type Dates struct {
	P10 *time.Time `json:"p10"`
	P50 *time.Time `json:"p50"`
	P90 *time.Time `json:"p90"`
}

// Life is a point's forecast.
type Life struct {
	Status LifeStatus `json:"status"`
	// AsOf is the day of the last step, from which the forecast runs. A date on it means already.
	AsOf       *time.Time `json:"as_of"`
	Envelope   Dates      `json:"envelope"`
	Inspection Dates      `json:"inspection"`
	InspectAt  float64    `json:"inspect_at"`
	// Due is true if usage has reached InspectAt, or has with a chance of 10%.
	Due    bool      `json:"due"`
	Covers string    `json:"covers"`
	Pace   life.Pace `json:"pace"`
}

// Date writes one of the forecast's dates, or why there is none.
func (l Life) Date(date *time.Time) string {
	switch {
	case date != nil && !date.After(*l.AsOf):
		return "already"
	case date != nil:
		return date.Format(time.DateOnly)
	case l.Status == Forecast:
		return string(BeyondHorizon)
	}
	return string(l.Status)
}

// InspectBy says when to inspect.
func (l Life) InspectBy() string {
	if l.Due {
		return "now"
	}
	return l.Date(l.Inspection.P10)
}

// YearsLeft is the time from the last step to the envelope at P10, which is +Inf beyond the horizon.
func (r *Result) YearsLeft() (years float64, known bool) {
	if end := r.Life.Envelope.P10; end != nil {
		return max(0, end.Sub(*r.LastTime).Hours()/hoursPerYear), true
	}
	return math.Inf(1), r.Life.Status == Forecast || r.Life.Status == BeyondHorizon
}

// Urgency orders results by what to inspect first. What has no forecast comes before what is known to be far off.
func Urgency(a, b Result) int {
	rank := func(r Result) int64 {
		switch {
		case r.Life.Due || r.Life.Status == NotAssessed:
			return math.MinInt64
		case r.Life.Inspection.P10 != nil:
			return r.Life.Inspection.P10.Unix()
		case r.Life.Status == NotEnoughHistory:
			return math.MaxInt64 - 1
		}
		return math.MaxInt64
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.Usage, a.Usage))
}

// Envelope is that of a point's governing model.
func Envelope(settings *configs.Point) damage.Envelope {
	return settings.Models[0].Envelope(&settings.Material.Material)
}

func (p *Point) envelope() damage.Envelope { return Envelope(&p.Settings) }

func (p *Point) pace(today Day) life.Pace {
	return life.Estimate(append(slices.Clip(p.history.Chronicle.Periods), today.period()), p.envelope())
}

// AssessesCreep reports whether any of a point's creep is counted.
func AssessesCreep(settings *configs.Point) bool {
	return ReferenceObstacle(settings) == "" || LocalCreep(settings, &settings.Models[0])
}

// forecast runs from the result's last step, so silence since then costs life at the usual rate.
func forecast(settings *configs.Point, r *Result, pace life.Pace) Life {
	l := Life{Status: NotEnoughHistory, InspectAt: settings.InspectAt, Due: r.Usage >= settings.InspectAt, Pace: pace}
	switch {
	case r.Error != "" || len(settings.Spots) == 0 && !AssessesCreep(settings):
		l.Status, l.Covers = NotAssessed, "There is no forecast, as the point's damage is not known."
		return l
	case r.LastTime == nil || pace.Monitored < settings.LeastHistory:
		l.Covers = fmt.Sprintf("A forecast needs %.4g days of monitored history, and the point has %.1f.", settings.LeastHistory/24, pace.Monitored/24)
		return l
	}
	bands := pace.Until(life.Damage{Fatigue: r.FatigueDamage, Creep: r.CreepDamage}, Envelope(settings), settings.Material.Scatter, settings.InspectAt, 1)
	date := func(hours float64) *time.Time {
		if hours > settings.Horizon {
			return nil
		}
		return new(r.LastTime.Add(time.Duration(hours * float64(time.Hour))).Truncate(24 * time.Hour))
	}
	l.AsOf = date(0)
	l.Inspection = Dates{date(bands[0].P10), date(bands[0].P50), date(bands[0].P90)}
	l.Envelope = Dates{date(bands[1].P10), date(bands[1].P50), date(bands[1].P90)}
	if l.Status, l.Due, l.Covers = Forecast, l.Due || l.AsOf.Equal(*cmp.Or(l.Inspection.P10, &time.Time{})), covers(settings, pace); l.Inspection.P10 == nil {
		l.Status = BeyondHorizon
	}
	return l
}

func covers(settings *configs.Point, pace life.Pace) string {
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
	if pace.Monitored < hoursPerYear*0.9 {
		text.WriteString(" The history is under a year, and may lack a season or a rare event.")
	}
	return text.String() + lacking
}
