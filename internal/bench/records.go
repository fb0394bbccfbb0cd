package main

import (
	"math"
	"math/rand/v2"
	"time"
)

const (
	// sampleInterval is that of every record: 10 Hz.
	sampleInterval = 100 * time.Millisecond
	stepsPerSecond = int(time.Second / sampleInterval)
	// recordStart is 5 January 2026 at 10:00 UTC, in Unix nanoseconds.
	recordStart = 1_767_607_200e9
	// noiseTemperature is that of a noiseRecord, in °C.
	noiseTemperature = 300
)

// sensor is one of the instruments that a component can have.
type sensor int

const (
	gaugeA sensor = iota
	gaugeB
	gaugeC
	thermocouple
	pressureSensor
)

// reading is one time step of a rosette, in microstrain, and a thermocouple, in °C.
type reading struct {
	gauges      [3]float64
	temperature float64
}

// of is what a sensor reads. The pressure is in MPa, and follows the temperature.
func (r *reading) of(s sensor) float64 {
	switch s {
	case thermocouple:
		return r.temperature
	case pressureSensor:
		return 17 + (r.temperature-560)/50
	default:
		return r.gauges[s]
	}
}

// timeOf is a step's time in Unix nanoseconds.
func timeOf(step int) int64 { return recordStart + int64(step)*int64(sampleInterval) }

func seededRandom() *rand.Rand {
	return rand.New(rand.NewPCG(1, 2)) //nolint:gosec // Every run must see the same record.
}

// autoregressive is AR(1) noise with the coefficient phi. With zero it is white.
func autoregressive(samples int, phi float64) []float64 {
	random := seededRandom()
	signal := make([]float64, samples)
	var x float64
	for i := range signal {
		x = phi*x + random.NormFloat64()
		signal[i] = x
	}
	return signal
}

// plantRecord is a hot line that follows load: swings of hours and of minutes, each out of phase
// between the gauges, a random wander of some seconds, and the sensors' own noise.
func plantRecord(steps int) []reading {
	line := plantLine{random: seededRandom()}
	record := make([]reading, steps)
	for i := range record {
		record[i] = line.next()
	}
	return record
}

// plantLine makes a plantRecord step by step.
type plantLine struct {
	random *rand.Rand
	step   int
	wander [3]float64
}

func (l *plantLine) next() reading {
	const fourHours = 4 * 3600
	seconds := float64(l.step) * sampleInterval.Seconds()
	wave := func(period, phase float64) float64 { return math.Sin(2*math.Pi*seconds/period + phase) }
	var r reading
	for k := range l.wander {
		l.wander[k] = 0.99*l.wander[k] + 2*l.random.NormFloat64()
		swings := 400*wave(fourHours, 0.4*float64(k)) + 80*wave(300, float64(k))
		r.gauges[k] = swings + l.wander[k] + 1.5*l.random.NormFloat64()
	}
	r.temperature = 560 + 25*wave(fourHours, 0) + 4*wave(200, 0) + 0.05*l.random.NormFloat64()
	l.step++
	return r
}

// plantLines returns lines that are out of step with each other, each with its own noise.
func plantLines(count int) []plantLine {
	const stepsApart = 10_007
	random := seededRandom()
	lines := make([]plantLine, count)
	for i := range lines {
		lines[i] = plantLine{random: random, step: stepsApart * i}
	}
	return lines
}

// noiseRecord is independent white noise on each gauge, far above the gate.
func noiseRecord(steps int) []reading {
	random := seededRandom()
	record := make([]reading, steps)
	for i := range record {
		for k := range record[i].gauges {
			record[i].gauges[k] = 200 * random.NormFloat64()
		}
		record[i].temperature = noiseTemperature + 0.05*random.NormFloat64()
	}
	return record
}
