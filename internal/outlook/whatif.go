package outlook

import (
	"cmp"
	"errors"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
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

// WhatIf scales a point's pace. It runs the point's typical start, run and stop through the
// engine, as they were and as the scenario has them, and applies the ratio. This is our own.
func WhatIf(d *PointReport, s Scenario) (Outcome, error) {
	config, settings, r := d.Plant, d.Settings, d.Result
	o, pace, duty := Outcome{Component: r.Component, Name: r.Name, Before: r.Life, After: r.Life, Notes: []string{}}, r.Life.Pace, r.Duty
	if r.Life.Status != result.Forecast && r.Life.Status != result.BeyondHorizon {
		return o, nil
	}
	note := func(applies bool, text string) {
		if applies {
			o.Notes = append(o.Notes, text)
		}
	}
	o.StartsPerYear = float64(duty.Starts) / pace.Monitored * result.HoursPerYear
	usual, heat, ramp := typicalRun(r), life.Damage{Fatigue: 1, Creep: 1}, life.Damage{Fatigue: 1, Creep: 1}
	var err error
	if s.Hotter != 0 || s.Ramp != 1 {
		hotter, paced := usual, usual
		if hotter.hot += s.Hotter; usual.hot > usual.cold && s.Hotter > 0 { // the ramps take no longer than before
			steeper := (hotter.hot - usual.cold) / (usual.hot - usual.cold)
			hotter.up, hotter.down = steeper*usual.up, steeper*usual.down
		}
		paced.up, paced.down = s.Ramp*usual.up, s.Ramp*usual.down
		var before, warmed, ramped life.Damage
		for run, into := range map[*run]*life.Damage{&usual: &before, &hotter: &warmed, &paced: &ramped} {
			if *into, err = run.cost(config, *settings); err != nil {
				return o, err
			}
		}
		heat.Creep, ramp.Creep = ratio(warmed.Creep, before.Creep), max(1, ratio(ramped.Creep, before.Creep))
		note(s.Hotter != 0 && before.Creep == 0 && pace.Rate.Creep > 0, "its creep does not follow from temperature and pressure, and is left as it is")
		if modelled := settings.Gauges == nil && len(settings.Terms) == 0 && before.Fatigue > 0; modelled {
			heat.Fatigue, ramp.Fatigue = ratio(warmed.Fatigue, before.Fatigue), ratio(ramped.Fatigue, before.Fatigue)
		} else {
			note(pace.Rate.Fatigue > 0, "its fatigue is measured by gauges or comes from no start, so temperature and ramp leave it as it is")
		}
	}
	starts := 1.0
	if s.StartsPerYear != nil && duty.Starts > 0 {
		starts = *s.StartsPerYear / o.StartsPerYear
	}
	note(s.StartsPerYear != nil && duty.Starts == 0, "no start has been seen, so the cost of one is unknown and is left out")
	// An event is charged only once it is under way, so up to a third more is taken to be its doing.
	scale := min(4.0/3/pace.Monitored, ratio(pace.Rate.Fatigue, duty.Ramped+duty.Tripped))
	ramped, tripped := scale*duty.Ramped, scale*duty.Tripped
	pace.Rate.Fatigue = heat.Fatigue * (max(0, pace.Rate.Fatigue-ramped-tripped) + starts*(ramp.Fatigue*ramped+tripped))
	// Each start renews the stress that relaxes in a hold. Fewer starts are given no credit, nor are the hours that more would spend cold.
	local := 1 - ratio(r.CreepParts.Reference, r.CreepParts.Reference+r.CreepParts.Tension+r.CreepParts.Compression)
	pace.Rate.Creep *= heat.Creep * ramp.Creep * (1 + local*max(0, starts-1))
	o.After = forecast(settings, &r, pace)
	return o, nil
}

func ratio(after, before float64) float64 {
	if !(before > 0) {
		return 1
	}
	return after / before
}

// run is a start, a time on load and a stop. Its ramps are the fastest rates, in K/min.
type run struct{ cold, hot, pressure, up, down, hours float64 }

func typicalRun(r result.Result) run {
	d := r.Duty
	typical := run{hot: *cmp.Or(r.Lately.Temperature, new(0.0)), up: 1, down: 1, hours: 100}
	if starts := float64(d.Starts); starts > 0 {
		typical.cold, typical.hot, typical.up = d.Cold/starts, d.Hot/starts, d.StartRamp/starts
		typical.down, typical.hours = typical.up, min(1000, r.Life.Pace.Monitored/starts/2)
	}
	if d.Stops > 0 {
		typical.down = d.StopRamp / float64(d.Stops)
	}
	if d.Creep > 0 {
		typical.hot, typical.pressure = d.CreepHeat/d.Creep, d.CreepPressure/d.Creep
	}
	if d.Starts == 0 {
		typical.cold = math.NaN() // it stays hot
	}
	return typical
}

// cost is the damage of one such run in a row of them, from temperature and pressure alone.
func (r run) cost(config *plant.Plant, settings plant.Point) (life.Damage, error) {
	const steps, runs = 120, 3
	settings.Gauges, settings.Terms, settings.Prior = nil, nil, nil
	ideal := plant.Plant{Channels: map[string]*plant.Channel{}, Points: []plant.Point{settings}}
	inputs := map[string][2]float64{} // off load and on load
	for _, key := range settings.Thermometers {
		inputs[key] = [2]float64{r.cold, r.hot}
	}
	for _, w := range settings.Walls {
		for _, key := range w.Channels {
			inputs[key] = [2]float64{r.cold, r.hot}
		}
	}
	if key := settings.Pressure.Channel; key != "" {
		inputs[key] = [2]float64{0, r.pressure}
	}
	for key := range inputs {
		ideal.Channels[key] = config.Channels[key].Ideal()
	}
	eng, err := engine.New(&ideal, 0)
	if err != nil {
		return life.Damage{}, err
	}
	span := math.Abs(r.hot - r.cold)
	if math.IsNaN(r.cold) {
		span = steps
	}
	var at int64
	var totals [runs]life.Damage
	for i := range totals {
		// A smooth step, whose fastest rate is 1.5 times its mean.
		for _, leg := range [][3]float64{{0, 0, 4}, {0, 1, 1.5 * span / r.up / 60}, {1, 1, 2}, {1, 1, r.hours}, {1, 0, 1.5 * span / r.down / 60}, {0, 0, 2}} {
			for step := 1.0; step <= steps; step++ {
				at += int64(max(1e-3, leg[2]) / steps * float64(time.Hour))
				load := leg[0] + (leg[1]-leg[0])*step*step*(3*steps-2*step)/(steps*steps*steps)
				for key, ends := range inputs {
					value := ends[1]
					if !math.IsNaN(r.cold) {
						value = ends[0] + load*(ends[1]-ends[0])
					}
					eng.Add(ingest.Sample{Channel: key, Time: at, Value: value})
				}
			}
		}
		totals[i] = eng.Points[0].Preview(math.MaxInt64).Counted()
	}
	return life.Damage{Fatigue: totals[2].Fatigue - totals[1].Fatigue, Creep: totals[2].Creep - totals[1].Creep}, nil
}
