package ingest

import "math"

// A transmitter cuts off near zero, so the pressure of a line that is open to the air has no noise. A dead transmitter
// reads zero too. It gets there at a stroke, or stays there while the line heats up. The thresholds are our own.
const (
	// ventedPressure is in multiples of a Watch's floor. At 0.12 MPa it includes the air's absolute pressure.
	ventedPressure = 0.06
	// coldLine, in °C, is the temperature below which a line holds no steam.
	coldLine = 100
	// heatedLine, in K, is a rise that takes steam in the line.
	heatedLine = 150
)

// readsVented reports whether a sample is what a vented line gives.
func (t *track) readsVented(s *sample) bool {
	watch := &t.options.Watch
	return watch.Vented && watch.StuckAfter == 0 && math.Abs(s.value) <= ventedPressure*watch.Floor
}

// fellGradually reports whether the pressure was on its way to the first queued sample.
func (t *track) fellGradually(next *sample) bool {
	if t.run.length == 0 {
		return false
	}
	reach := 2*ventedPressure*t.options.Watch.Floor + outlierFactor*t.stats.roughness
	if t.stats.hasSlope && t.reaches(next.time) {
		reach -= 2 * min(0, t.stats.slope) * float64(next.time-t.last.time)
	}
	return t.run.value-next.value <= reach
}

// followVented reviews a run of zeros, which ends with the first queued sample, by the line's temperature.
func (a *Aligner) followVented(t *track, run *valueRun, next *sample) {
	temperature := math.NaN()
	for _, index := range t.options.Watch.Thermometers {
		if last := &a.tracks[index].last; last.time != never && !(last.value < temperature) {
			temperature = last.value
		}
	}
	if run.length == 1 {
		run.vented = t.fellGradually(next)
		// A line that held its pressure while cold shows nothing by being cold.
		run.mayBeVented = !t.reaches(next.time) || temperature >= coldLine
		run.coolest = math.Inf(1)
	}
	if temperature < run.coolest {
		run.coolest = temperature
	}
	run.vented = run.vented || run.mayBeVented && temperature < coldLine
	if run.vented {
		run.stuck = temperature > run.coolest+heatedLine
		run.kept = true
	}
}
