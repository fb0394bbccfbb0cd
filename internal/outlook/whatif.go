package outlook

import (
	"errors"
	"math"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Scenario is a change in how a plant is run from now on.
type Scenario struct {
	StartsPerYear *float64 `json:"starts_per_year"` // nil for as before
	Hotter        float64  `json:"hotter"`          // K
	Ramp          float64  `json:"ramp"`            // times the rate of starts and stops so far
}

// Check refuses a scenario that is too far from the history to scale it.
func (s Scenario) Check() error {
	switch {
	case s.StartsPerYear != nil && !(*s.StartsPerYear >= 0 && *s.StartsPerYear <= 2000):
		return errors.New("starts a year must be from 0 to 2000")
	case !(math.Abs(s.Hotter) <= 100):
		return errors.New("the change of temperature must be within 100 K")
	case !(s.Ramp >= 0.1 && s.Ramp <= 10):
		return errors.New("the ramp must be from 0.1 to 10 times the usual rate")
	}
	return nil
}

// Outcome is a point's forecast under a scenario.
type Outcome struct {
	Component     string      `json:"component"`
	Name          string      `json:"name"`
	StartsPerYear float64     `json:"starts_per_year"` // so far
	Before        result.Life `json:"before"`
	After         result.Life `json:"after"`
	Notes         []string    `json:"notes"`
}

func (o *Outcome) note(applies bool, text string) {
	if applies {
		o.Notes = append(o.Notes, text)
	}
}

// rateFactors are what a scenario multiplies a point's rates of damage by.
type rateFactors struct {
	heat   life.Damage // for the change of temperature
	ramp   life.Damage // for the change of ramp rate
	starts float64     // for the change in the number of starts
}

// WhatIf forecasts a point's life under a scenario, by a method of our own. It puts the point's typical run through
// the engine, as it was and as the scenario has it, and scales the point's pace by the ratio of the damage.
func WhatIf(point *PointReport, s Scenario) (Outcome, error) {
	r := &point.Result
	o := Outcome{Component: r.Component, Name: r.Name, Before: r.Life, After: r.Life, Notes: []string{}}
	if r.Life.Status != result.Forecast && r.Life.Status != result.BeyondHorizon {
		return o, nil
	}
	o.StartsPerYear = float64(r.Duty.Starts) / r.Life.Pace.Monitored * result.HoursPerYear

	unchanged := life.Damage{Fatigue: 1, Creep: 1}
	factors := rateFactors{heat: unchanged, ramp: unchanged, starts: 1}
	if s.Hotter != 0 || s.Ramp != 1 {
		if err := factors.simulate(point, s, &o); err != nil {
			return o, err
		}
	}
	if s.StartsPerYear != nil && r.Duty.Starts > 0 {
		factors.starts = *s.StartsPerYear / o.StartsPerYear
	}
	o.note(s.StartsPerYear != nil && r.Duty.Starts == 0,
		"no start has been seen, so the cost of one is unknown and is left out")

	pace := r.Life.Pace
	pace.Rate.Fatigue = factors.fatigueRate(r)
	pace.Rate.Creep = factors.creepRate(r)
	o.After = forecast(point.Settings, r, pace)
	return o, nil
}

// simulate finds the factors for temperature and ramp, and notes in the outcome those that it cannot find.
func (f *rateFactors) simulate(point *PointReport, s Scenario, o *Outcome) error {
	usual := typicalRun(&point.Result)
	var costs []life.Damage
	for _, r := range []run{usual, usual.hotterBy(s.Hotter), usual.withRampsTimes(s.Ramp)} {
		cost, err := r.cost(point.Plant, *point.Settings)
		if err != nil {
			return err
		}
		costs = append(costs, cost)
	}
	before, heated, ramped := costs[0], costs[1], costs[2]
	rate := point.Result.Life.Pace.Rate

	f.heat.Creep = ratio(heated.Creep, before.Creep)
	f.ramp.Creep = max(1, ratio(ramped.Creep, before.Creep))
	o.note(s.Hotter != 0 && before.Creep == 0 && rate.Creep > 0,
		"its creep does not follow from temperature and pressure, and is left as it is")

	modelled := point.Settings.Gauges == nil && len(point.Settings.Terms) == 0 && before.Fatigue > 0
	if modelled {
		f.heat.Fatigue = ratio(heated.Fatigue, before.Fatigue)
		f.ramp.Fatigue = ratio(ramped.Fatigue, before.Fatigue)
	}
	o.note(!modelled && rate.Fatigue > 0,
		"its fatigue is measured by gauges or comes from no start, so temperature and ramp leave it as it is")
	return nil
}

// fatigueRate splits the rate so far between starts and stops, trips, and the rest, and scales each. It is per hour.
func (f *rateFactors) fatigueRate(r *result.Result) float64 {
	pace := r.Life.Pace
	// An event is charged only once it is under way, so up to a third more is taken to be its doing.
	perHour := min(4.0/3/pace.Monitored, ratio(pace.Rate.Fatigue, r.Duty.Ramped+r.Duty.Tripped))
	ramped := perHour * r.Duty.Ramped
	tripped := perHour * r.Duty.Tripped
	rest := max(0, pace.Rate.Fatigue-ramped-tripped)
	return f.heat.Fatigue * (rest + f.starts*(f.ramp.Fatigue*ramped+tripped))
}

// creepRate is per hour. Each start renews the local stress that relaxes in a hold, so more starts scale the local
// share of creep. Fewer starts are given no credit, nor are the hours that more starts would spend cold.
func (f *rateFactors) creepRate(r *result.Result) float64 {
	parts := r.CreepParts
	local := 1 - ratio(parts.Reference, parts.Reference+parts.Tension+parts.Compression)
	factor := f.heat.Creep * f.ramp.Creep * (1 + local*max(0, f.starts-1))
	return r.Life.Pace.Rate.Creep * factor
}

// ratio is 1 if there was nothing before.
func ratio(after, before float64) float64 {
	if !(before > 0) {
		return 1
	}
	return after / before
}
