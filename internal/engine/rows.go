package engine

import (
	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// fewestRows is how many steps must have gathered for it to pay to look for rows.
	fewestRows = 4
	// The room for rows, which is on the stack.
	mostRows, mostValues = 64, 256
)

// takeRows takes the steps that are ready, as rows where they are plain. It gives up where rows seem rare.
func (p *Point) takeRows() {
	var times [mostRows]int64
	var values [mostValues]float64
	for misses := 0; misses < fewestRows; {
		if count := p.aligner.NextRows(times[:], values[:]); count > 0 {
			p.admitRows(times[:count], values[:count*len(p.signals)])
			misses = 0
		} else if step, ok := p.aligner.Next(); ok {
			p.admit(step.Time, step.Readings)
			misses++
		} else {
			return
		}
	}
}

// admitRows is [Point.admit] for what [ingest.Aligner.NextRows] gives.
func (p *Point) admitRows(times []int64, values []float64) {
	width := len(p.signals)
	for i := range width {
		p.readings[i] = ingest.Reading{Sampled: true}
		p.signals[i] = sensors.Signal{Reading: ingest.Reading{Sampled: true}}
	}
	if len(p.walls) > 0 || !p.bank.AsRead(values) {
		for n, at := range times {
			for i, value := range values[n*width:][:width] {
				p.readings[i].Value = value
			}
			p.admit(at, p.readings)
		}
		return
	}
	f := p.frameOf(0, p.signals)
	for n, at := range times {
		for i, value := range values[n*width:][:width] {
			f.signals[i].Value = value
		}
		f.time = at
		if p.take(f); n == 0 && p.onlyStrainMoves(times[len(times)-1]) {
			p.takeStrainRows(f, times[1:], values[width:])
			return
		}
	}
}

// onlyStrainMoves reports whether, having just taken a plain row, the point can take more up to a time with nothing to
// follow but one spot's strain: it reads gauges alone, all is well with them, nothing creeps and no day ends.
func (p *Point) onlyStrainMoves(until int64) bool {
	h := &p.history
	return len(p.gauges) == len(p.signals) && len(p.needed) == 0 && len(p.spots) == 1 && p.Settings.Models[0].Basis != counting.Principal &&
		p.course.Path.Opened && p.panel.Unopposed(&p.course.Tally) && p.untroubled() &&
		p.creepObstacle != "" && h.Creep.Rate == 0 && until < h.Chronicle.Due
}

// takeStrainRows is [Point.take] for rows after a frame, while only strain moves. It overwrites their values.
// Finding all the stresses first lets the processor work on several rows at once.
func (p *Point) takeStrainRows(f *frame, times []int64, values []float64) {
	if len(times) == 0 {
		return
	}
	h, tally, spot, width := &p.history, &p.course.Tally, &p.spots[0], len(p.gauges)
	var loads strainrecon.Loads
	if p.Settings.PressureStrain {
		loads[strainrecon.Pressure], _ = p.elasticLoads(f)
	}
	offsets := p.gaugeReadings
	clear(offsets)
	p.takeOffExplained(offsets, &loads)
	pressed := spot.transfer.Stress(&loads)
	var stresses [mostRows]strainrecon.Stress
	for n := range times {
		readings := values[n*width:][:width]
		for k, offset := range offsets {
			readings[k] += offset
		}
		p.panel.Accept(tally, readings)
		stress := pressed
		for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ {
			if tally.Loads[load] != 0 {
				stress = stress.Plus(tally.Loads[load], spot.transfer[load])
			}
		}
		stresses[n] = stress
	}
	temperature, last := p.readTemperature(f).value, times[len(times)-1]
	var sample damage.Sample
	sample.Temperature, sample.Metal = h.Temperature.Value, h.Temperature.Value
	for n, at := range times {
		sample.Time, sample.Elastic = at, stresses[n]
		p.trendTemperature(at, temperature)
		p.charge(0, &sample)
		p.trendStrain(stresses[n], p.accounts[0][0])
	}
	h.Temperature.update(temperature, last)
	h.Pressure.update(p.readPressure(f).value, last)
	h.Creep.Since, h.Last, h.Samples = last, last, h.Samples+int64(len(times))
}
