package result

import (
	"cmp"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// HoursPerYear converts rates an hour to rates a year.
const HoursPerYear = units.Year / 3600

// LifeStatus says whether a forecast has dates.
type LifeStatus string

// The statuses of a forecast.
const (
	Forecast         LifeStatus = "forecast"
	NotEnoughHistory LifeStatus = "not enough history"
	BeyondHorizon    LifeStatus = "beyond the horizon" // every date lies beyond it
	NotAssessed      LifeStatus = "not assessed"
)

// Dates are those by which a limit is reached with a chance of 10%, 50% and 90%.
// A date is nil if it lies beyond the horizon, or if there is no forecast.
type Dates struct {
	P10 *time.Time `json:"p10"`
	P50 *time.Time `json:"p50"`
	P90 *time.Time `json:"p90"`
}

// Life is a point's forecast. A merge keeps only the pace, from which the outlook forecasts again.
type Life struct {
	Status LifeStatus `json:"status" merge:"drop"`
	// AsOf is the day of the last step, from which the forecast runs. A date on it means already.
	AsOf       *time.Time `json:"as_of" merge:"drop"`
	Envelope   Dates      `json:"envelope" merge:"drop"`
	Inspection Dates      `json:"inspection" merge:"drop"`
	InspectAt  float64    `json:"inspect_at" merge:"drop"`
	// Due is true if usage has reached InspectAt, or has with a chance of 10%.
	Due    bool      `json:"due" merge:"drop"`
	Covers string    `json:"covers" merge:"drop"`
	Pace   life.Pace `json:"pace" merge:"pace"`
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
		return max(0, end.Sub(*r.LastTime).Hours()/HoursPerYear), true
	}
	return math.Inf(1), r.Life.Status == Forecast || r.Life.Status == BeyondHorizon
}

// Urgency orders results by what to inspect first.
// A point with no forecast comes before one that is known to be far from its threshold.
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
