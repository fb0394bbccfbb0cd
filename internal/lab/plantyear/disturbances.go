package plantyear

import (
	"fmt"
	"slices"
)

// cleanShare is the share of years that are left undisturbed on purpose.
const cleanShare = 0.15

// disturbance is one kind of thing that happens to a plant's record.
type disturbance struct {
	name   string
	share  float64 // of the other years, in which it happens
	export bool    // a year has at most one such
	// apply changes the record, and says how.
	apply func(*record, random) string
	// codes are the warnings that name it.
	codes []string
}

var (
	sensorCodes = []string{"ruled_out", "sensor_doubted"}
	shuntCodes  = []string{"ruled_out", "gauge_calibration"}
	clockCodes  = []string{"clock_jumped"}
)

// exportCodes adds to an export's own codes the one for what every export can do, which is to lose a transient.
func exportCodes(own ...string) []string { return append(own, "undersampled") }

// disturbances are in the order in which they act: on the sensor, on the logger, in the historian, and on the times.
var disturbances = []disturbance{
	{name: "drift", share: 0.15, apply: driftGauges, codes: []string{"gauge_drift", "gauge_drift_removed"}},
	{name: "shunt", share: 0.2, apply: shuntAsDeclared, codes: shuntCodes},
	{name: "unknown-shunt", share: 0.02, apply: shuntUndeclared, codes: shuntCodes},
	{name: "spikes", share: 0.3, apply: addSpikes, codes: sensorCodes},
	{name: "stuck", share: 0.2, apply: stick, codes: []string{"sensor_doubted", "unmonitored"}},
	{name: "calibrator", share: 0.3, apply: injectCalibrator, codes: sensorCodes},
	{name: "burnout-up", share: 0.15, apply: burnOutUpscale, codes: sensorCodes},
	{name: "burnout-down", share: 0.08, apply: burnOutDownscale, codes: sensorCodes},
	{name: "replaced", share: 0.15, apply: replaceSensor, codes: []string{"gauge_drift", "sensor_doubted"}},
	{name: "test-message", share: 0.15, apply: sendTestMessage, codes: sensorCodes},
	{name: "gap", share: 0.6, apply: openGaps, codes: []string{"unmonitored"}},

	{name: "held", share: 0.15, export: true, apply: exportHeld, codes: exportCodes("held")},
	{name: "interpolated", share: 0.12, export: true, apply: exportInterpolated, codes: exportCodes("interpolated")},
	{name: "dead-band", share: 0.15, export: true, apply: exportDeadBand, codes: exportCodes("dead_band")},
	{name: "swinging-door", share: 0.2, export: true, apply: exportSwingingDoor, codes: exportCodes("compressed")},
	{name: "coarse", share: 0.06, export: true, apply: exportCoarsely, codes: exportCodes()},

	{name: "boot", share: 0.15, apply: bootAtEpoch, codes: clockCodes},
	{name: "clock-for-a-while", share: 0.15, apply: shiftClockForAWhile, codes: clockCodes},
	{name: "clock-for-good", share: 0.05, apply: shiftClockForGood, codes: clockCodes},
}

// settingsCodes are the warnings about the configuration or the material, which a clean year may carry.
// Any other is taken to be about the data.
var settingsCodes = []string{"local_creep_not_assessed", "bore_not_assessed"}

// Kinds lists the names of the disturbances.
func Kinds() (kinds []string) {
	for _, d := range disturbances {
		kinds = append(kinds, d.name)
	}
	return kinds
}

// Mix draws the kinds of disturbance that a year has.
func Mix(seed uint64) (kinds []string) {
	r := newRandom(seed, "mix")
	if r.chance(cleanShare) {
		return nil
	}
	export := r.Float64() // the exports' shares lie end to end, and this falls in at most one
	for _, d := range disturbances {
		draw := r.Float64()
		if d.export {
			draw = export
			export -= d.share
		}
		if 0 <= draw && draw < d.share {
			kinds = append(kinds, d.name)
		}
	}
	return kinds
}

// disturbancesOf keeps the order in which they act.
func disturbancesOf(kinds []string) ([]disturbance, error) {
	for _, kind := range kinds {
		if !slices.Contains(Kinds(), kind) {
			return nil, fmt.Errorf("%q is none of the disturbances %v", kind, Kinds())
		}
	}
	isLeftOut := func(d disturbance) bool { return !slices.Contains(kinds, d.name) }
	return slices.DeleteFunc(slices.Clone(disturbances), isLeftOut), nil
}

// disturbed gives the year's record, and a note on each disturbance.
func (y *Year) disturbed(mix []disturbance) (rec *record, notes []string) {
	rec = y.measure()
	for _, d := range mix {
		notes = append(notes, d.name+": "+d.apply(rec, newRandom(y.Seed, d.name)))
	}
	return rec, notes
}
