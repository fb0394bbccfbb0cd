package outlook

import (
	"cmp"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

const (
	stepsPerLeg = 120
	// settlingRuns come before the run that is costed, so that its stresses start as they would in service.
	settlingRuns = 2
)

// run is a start, a time on load and a stop.
type run struct {
	cold, hot float64 // °C; cold is NaN for a point that stays hot
	pressure  float64 // on load, in MPa
	up, down  float64 // the fastest rates, in K/min
	hours     float64 // on load
}

// typicalRun is the mean of a point's starts and stops, in the conditions in which it has crept most.
func typicalRun(r *result.Result) run {
	duty := r.Duty
	typical := run{cold: math.NaN(), hot: *cmp.Or(r.Recent.Temperature, new(0.0)), up: 1, down: 1, hours: 100}
	if starts := float64(duty.Starts); starts > 0 {
		typical.cold = duty.StartFrom / starts
		typical.hot = duty.StartTo / starts
		typical.up = duty.StartRamp / starts
		typical.down = typical.up
		typical.hours = min(1000, r.Life.Pace.Monitored/starts/2)
	}
	if duty.Stops > 0 {
		typical.down = duty.StopRamp / float64(duty.Stops)
	}
	if duty.Creep > 0 {
		typical.hot = duty.CreepTemperature / duty.Creep
		typical.pressure = duty.CreepPressure / duty.Creep
	}
	return typical
}

// hotterBy changes the temperature on load. A hotter run ramps more steeply, so as to take no longer.
func (r run) hotterBy(kelvin float64) run {
	changed := r
	changed.hot += kelvin
	if r.hot > r.cold && kelvin > 0 {
		return changed.withRampsTimes((changed.hot - r.cold) / (r.hot - r.cold))
	}
	return changed
}

func (r run) withRampsTimes(factor float64) run {
	r.up *= factor
	r.down *= factor
	return r
}

// leg is a stretch of a run, between two loads. A load of 0 is cold, and 1 is full load.
type leg struct{ from, to, hours float64 }

// load follows a smooth step, whose fastest rate is 1.5 times its mean.
func (l leg) load(step float64) float64 {
	return l.from + (l.to-l.from)*step*step*(3*stepsPerLeg-2*step)/(stepsPerLeg*stepsPerLeg*stepsPerLeg)
}

// legs has a short leg after each ramp, whose small steps follow the wall as it settles.
func (r run) legs() []leg {
	rise := math.Abs(r.hot - r.cold)
	if math.IsNaN(r.cold) {
		rise = stepsPerLeg // nothing changes, so any length of ramp will do
	}
	return []leg{
		{from: 0, to: 0, hours: 4},
		{from: 0, to: 1, hours: 1.5 * rise / r.up / 60},
		{from: 1, to: 1, hours: 2},
		{from: 1, to: 1, hours: r.hours},
		{from: 1, to: 0, hours: 1.5 * rise / r.down / 60},
		{from: 0, to: 0, hours: 2},
	}
}

// input is a channel's reading when cold and at full load.
type input struct{ cold, loaded float64 }

// inputs returns those of a point's temperatures and its pressure, by channel key.
func (r run) inputs(settings *plant.Point) map[string]input {
	inputs := map[string]input{}
	for _, key := range settings.Thermometers {
		inputs[key] = input{r.cold, r.hot}
	}
	for _, wall := range settings.Walls {
		for _, key := range wall.Channels {
			inputs[key] = input{r.cold, r.hot}
		}
	}
	if key := settings.Pressure.Channel; key != "" {
		inputs[key] = input{0, r.pressure}
	}
	return inputs
}

func (r run) reading(in input, load float64) float64 {
	if math.IsNaN(r.cold) {
		return in.loaded
	}
	return in.cold + load*(in.loaded-in.cold)
}

// cost is the damage of one such run in a row of them, from temperature and pressure alone.
func (r run) cost(monitored *plant.Plant, settings plant.Point) (life.Damage, error) {
	settings.Gauges = nil
	settings.Terms = nil
	settings.Prior = nil
	inputs := r.inputs(&settings)
	ideal := &plant.Plant{Channels: map[string]*plant.Channel{}, Points: []plant.Point{settings}}
	for key := range inputs {
		ideal.Channels[key] = monitored.Channels[key].Ideal()
	}
	simulation, err := engine.New(ideal, 0)
	if err != nil {
		return life.Damage{}, err
	}

	var now int64
	var before, after life.Damage
	for range settlingRuns + 1 {
		for _, l := range r.legs() {
			for step := 1.0; step <= stepsPerLeg; step++ {
				now += int64(max(1e-3, l.hours) / stepsPerLeg * float64(time.Hour))
				for key, in := range inputs {
					simulation.Add(ingest.Sample{Channel: key, Time: now, Value: r.reading(in, l.load(step))})
				}
			}
		}
		before = after
		after = simulation.Points[0].Preview(math.MaxInt64).Counted()
	}
	return life.Damage{Fatigue: after.Fatigue - before.Fatigue, Creep: after.Creep - before.Creep}, nil
}
