package result

import (
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
)

// Day is the damage charged from the last step of one UTC day to the last of the next day with data.
// Fatigue includes the open cycles, so it can dip a little below zero.
type Day struct {
	Start     time.Time `json:"start"`
	End       time.Time `json:"end"`
	Monitored float64   `json:"monitored_hours"`
	life.Damage
	Usage float64 `json:"usage"` // in all, at its end
}

// Period returns the day in the form that a forecast takes.
func (d Day) Period() life.Period {
	return life.Period{Hours: d.End.Sub(d.Start).Hours(), Monitored: d.Monitored, Damage: d.Damage}
}

// Recent is a point's recent state, which the alert rules watch.
type Recent struct {
	// UsageRate is the last week's usage, as a share of life a year.
	UsageRate float64 `json:"usage_per_year" merge:"usage_rate" influx:"usage_per_year"`
	// Temperature is the latest, in °C, or nil if there is none.
	Temperature *float64 `json:"temperature" merge:"latest" influx:"-"`
	// Cycle is the costliest that ended in the last day, or nil.
	Cycle *Cycle `json:"costliest_cycle" merge:"costliest_cycle" influx:"-"`
}
