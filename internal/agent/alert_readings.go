package agent

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// notableFatigue is the damage below which f_NP is that of noise, and raises no alert.
const notableFatigue = 1e-4

// alertReadings returns what each rule sees of a point. Silence is timed by the wall clock, and the rest by the data.
func (p *trackedPoint) alertReadings(
	r *result.Result, peaks result.Peaks, now time.Time,
) func(alerts.Kind) alerts.Reading {
	v := &p.view
	at := *cmp.Or(r.LastTime, &now)
	blind := v.silent || r.Error != ""
	var failing []string
	for _, f := range r.Faults {
		if f.Open {
			failing = append(failing, fmt.Sprintf("%s: %s", f.Channel, f.Reason))
			blind = blind || f.Action == result.Unmonitored || f.Action == result.Kept
		}
	}
	return func(kind alerts.Kind) alerts.Reading {
		switch kind {
		case alerts.Silence:
			return alerts.Reading{Value: v.silentMinutes(now), Time: now, Blind: !v.heardSinceStart}
		case alerts.Sensor:
			detail := strings.Join(failing, ", ")
			return alerts.Reading{Value: float64(len(failing)), Time: at, Detail: detail, Blind: v.silent}
		case alerts.Assessment:
			if r.Error == "" {
				return alerts.Reading{Time: at}
			}
			return alerts.Reading{Value: 1, Time: at, Detail: r.Error}
		}
		value, detail := measure(kind, r, peaks, p.Settings.Horizon)
		doubt := doubtOf(kind, r, &p.Settings)
		return alerts.Reading{Value: value, Time: at, Detail: detail, Blind: blind, Doubt: doubt}
	}
}

// measure returns a rule's value, or NaN if that is unknown. The forecast's horizon is in hours.
func measure(kind alerts.Kind, r *result.Result, peaks result.Peaks, horizon float64) (value float64, detail string) {
	switch kind {
	case alerts.Usage:
		return r.Usage, ""
	case alerts.DamageRate:
		return r.Recent.UsageRate, ""
	case alerts.RemainingLife:
		if years, known := r.YearsLeft(); known {
			return min(years, horizon*3600/units.Year), ""
		}
	case alerts.LargeCycle:
		if c := r.Recent.Cycle; c != nil {
			end := c.End.Format("2006-01-02 15:04 UTC")
			return c.Damage, fmt.Sprintf("a range of %.0f microstrain, ending %s", c.Range*1e6, end)
		}
		return 0, ""
	case alerts.FNP:
		if r.FatigueDamage >= notableFatigue {
			return r.FNP, ""
		}
		return 0, ""
	case alerts.RampRate:
		return peaks.Ramp, ""
	case alerts.Temperature:
		if peaks.Known {
			return peaks.Temperature, ""
		}
		if r.Recent.Temperature != nil {
			return *r.Recent.Temperature, ""
		}
	}
	return math.NaN(), ""
}
