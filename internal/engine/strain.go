package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// biaxialMargin keeps noise around zero strain from passing for a biaxial state.
	biaxialMargin = 20e-6
	// temperatureMemory is how long the last temperature stands in for a missing one
	// when cycles are rated. After that they take the material's worst curve.
	temperatureMemory = int64(5 * time.Minute)
	// openingSteps is how long a path waits for all its inputs before it starts with some.
	openingSteps = 16
)

// pathCourse keeps a path whole as its inputs come and go.
type pathCourse struct {
	Waited   int
	Opened   bool
	Pressure anchored // over Young's modulus
	Terms    []anchored
}

// anchored is an input that holds its last value. If it first appears after the
// path has opened, it counts from there, as the step from unknown is no load.
type anchored struct {
	Value, Zero float64
	Known       bool
}

func (a *anchored) follow(value float64, opened bool) float64 {
	if !math.IsNaN(value) {
		if !a.Known && opened {
			a.Zero = value
		}
		a.Value, a.Known = value-a.Zero, true
	}
	return a.Value
}

// countStrain finds the strain at every spot, and gives it to the models. The arguments are as in [damage.Sample].
func (p *Point) countStrain(f *frame, reference float64, afterGap bool) {
	path, m := &p.course.Path, &p.Settings.Material
	wallsKnown := len(p.walls) == 0 || p.loadWalls(f.time)
	if (!f.healthy || !path.Opened) && !p.ready(f, wallsKnown) {
		return
	}
	var sample damage.Sample
	sample.Time, sample.Reference, sample.AfterGap = f.time, reference, afterGap
	var loads strainrecon.Loads
	var direct strainrecon.Stress
	if p.Settings.PressureStrain || len(p.terms) > 0 {
		loads[strainrecon.Pressure], direct = p.elasticLoads(f)
	}
	if p.panel != nil {
		p.readGauges(f, &loads)
	}
	path.Opened = true
	var severest int
	var largest strainrecon.Stress
	for i := range p.spots {
		s := &p.spots[i]
		p.heat(&loads, s, false)
		sample.Elastic = s.transfer.Stress(&loads).Plus(1, direct)
		if i == 0 || sample.Elastic.Mises() > largest.Mises() {
			severest, largest = i, sample.Elastic
		}
		if p.Settings.Models[0].Basis == counting.Principal {
			larger, smaller := sample.Elastic.Strain(*m.Poisson).Principal()
			p.history.Biaxial = p.history.Biaxial || smaller > biaxialMargin || larger < -biaxialMargin
		}
		// Gauges measure the creep that pressure drives. Without them it must be allowed for.
		if unit := &s.transfer[strainrecon.Pressure]; p.panel == nil && sample.Reference > 0 && unit.Mises() > 0 {
			sample.Primary = strainrecon.Stress{}.Plus(sample.Reference/unit.Mises(), *unit)
		}
		sample.Temperature, sample.Metal = p.spotTemperature(f.time, s)
		p.charge(i, &sample)
	}
	p.trendStrain(largest, p.accounts[0][severest])
}

// ready reports whether a step has a strain.
func (p *Point) ready(f *frame, wallsKnown bool) bool {
	var lacking, present int
	for _, i := range p.gauges {
		switch s := &f.signals[i]; {
		case !math.IsNaN(s.Value):
			present++
		case !s.Gap:
			return false // between two samples that cannot be joined, or after the last
		default:
			lacking++
		}
	}
	path := &p.course.Path
	if path.Opened {
		return true
	}
	unknown := func(i int) bool { return math.IsNaN(f.signals[i].Value) }
	if lacking == 0 && wallsKnown && !slices.ContainsFunc(p.terms, unknown) && (p.pressure < 0 || !p.Settings.PressureStrain || !unknown(p.pressure)) {
		return true
	}
	// Gauges on the outer face need nothing else, so they do not wait.
	path.Waited++
	return lacking == 0 && present > 0 && !p.Settings.Inner || path.Waited > openingSteps && (present > 0 || slices.ContainsFunc(p.needed, func(i int) bool { return !unknown(i) }))
}

// elasticLoads returns the pressure, and the stress from the transfer matrix's channels, both over Young's modulus.
func (p *Point) elasticLoads(f *frame) (pressure float64, direct strainrecon.Stress) {
	path, temperature := &p.course.Path, p.history.Temperature.Value
	if walls := p.course.Walls; len(walls) == 1 && walls[0].Seen {
		temperature = walls[0].Profile.Mean
	}
	if c := &p.compliance; !c.holds(temperature) {
		*c = memo{true, math.Float64bits(temperature), 1 / p.Settings.Material.YoungsModulus.At(temperature)}
	}
	compliance := p.compliance.value
	if p.Settings.PressureStrain {
		pressure = path.Pressure.follow(p.history.Pressure.Value*compliance, path.Opened)
	}
	if len(path.Terms) == 0 {
		path.Terms = make([]anchored, len(p.terms))
	}
	for k, i := range p.terms {
		term := &path.Terms[k]
		if s := &f.signals[i]; s.Shifted && term.Known && p.channels[p.Settings.Terms[k].Channel].IsGauge() {
			term.Zero = s.Value - term.Value
		}
		direct = direct.Plus(compliance*term.follow(f.signals[i].Value, path.Opened), p.Settings.Terms[k].Stress)
	}
	return pressure, direct
}

// readGauges takes what pressure and temperature explain off each gauge, so that
// neither is counted twice, and finds the loads that are left.
func (p *Point) readGauges(f *frame, loads *strainrecon.Loads) {
	readings, tally := p.gaugeReadings, &p.course.Tally
	for k, i := range p.gauges {
		readings[k] = f.signals[i].Value
	}
	p.takeOffExplained(readings, loads)
	if f.healthy && p.panel.Unopposed(tally) {
		p.panel.Accept(tally, readings)
	} else {
		signals := p.gaugesAt(f)
		for k := range signals {
			signals[k].Value = readings[k]
		}
		p.panel.Vote(tally, signals)
	}
	for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ {
		loads[load] = tally.Loads[load]
	}
}

func (p *Point) takeOffExplained(readings []float64, loads *strainrecon.Loads) {
	if !p.Settings.PressureStrain && len(p.walls) == 0 {
		return
	}
	var explained strainrecon.Strain
	for k := range readings {
		if s := &p.gaugeSpots[k]; !s.likeLast {
			p.heat(loads, s, true)
			explained = s.transfer.Stress(loads).Strain(*p.Settings.Material.Poisson)
		}
		readings[k] -= p.Settings.Gauges.Layout.Reading(k, explained)
	}
}

// gaugesAt returns the gauges' signals in the layout's order. They are valid until the next call.
func (p *Point) gaugesAt(f *frame) []sensors.Signal {
	for k, i := range p.gauges {
		p.gaugeSignals[k] = f.signals[i]
	}
	return p.gaugeSignals
}

// spotTemperature gives the two temperatures of a [damage.Sample].
func (p *Point) spotTemperature(at int64, s *site) (forCycles, metal float64) {
	if temperature, ok := p.faceTemperature(s); ok {
		return temperature, temperature
	}
	last := p.history.Temperature
	if p.Settings.HasTemperature() && at-last.Time > temperatureMemory {
		return math.Inf(1), last.Value
	}
	return last.Value, last.Value
}
