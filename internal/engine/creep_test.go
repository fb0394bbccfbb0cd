package engine_test

import (
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestCreep(t *testing.T) {
	config := configure(t, "material: steel, pipe: {outer_diameter: 200 mm, wall: 10 mm}, pressure: p, "+
		"points: [{name: x, temperature: tc}]")
	// At 1000 K this pressure gives 100 MPa and a life of 1e5 h; the rate is proportional to the pressure.
	pressure, none := 100*math.Log(100.0/90)*2/math.Sqrt(3), math.NaN()
	between := func(hour, from, to int, inside, outside float64) float64 {
		if hour > from && hour < to {
			return inside
		}
		return outside
	}
	for name, test := range map[string]struct {
		at                 func(hour int) (kelvin, load float64)
		hours, unmonitored float64 // the first at full load
	}{
		"steady": {func(int) (float64, float64) { return 1000, 1 }, 100, 0},
		"a ramp": {func(h int) (float64, float64) { return 1000, 1 + float64(h)/100 }, 150, 0},
		"a gap, at its worse end": {func(h int) (float64, float64) {
			return between(h, 20, 60, none, 1000), between(h, 20, 60, none, between(h, 20, 101, 2, 1))
		}, 20 + 2*80, 40},
		"dead at the end": {func(h int) (float64, float64) {
			return between(h, 50, 101, none, 1000), between(h, 50, 101, none, 1)
		}, 100, 50},
		"dead at the start": {func(h int) (float64, float64) { return between(h, -1, 30, none, 1000), 1 }, 100, 30},
		"overpressure while the thermocouple is dead": {
			func(h int) (float64, float64) {
				return between(h, 20, 60, none, 1000),
					between(h, 30, 41, 3, 1)
			}, 100 + 2*10, 40,
		},
	} {
		var samples []ingest.Sample
		for hour := range 101 {
			kelvin, load := test.at(hour)
			samples = append(samples, row(3600*float64(hour), []string{"tc", "p"}, kelvin, load*pressure)...)
		}
		result := assess(t, config, samples)
		testkit.Within(t, name+": damage", result.CreepDamage, test.hours/1e5, 1e-9)
		testkit.Near(t, name+": unmonitored hours", result.UnmonitoredHours, test.unmonitored, 1e-9)
		testkit.Near(t, name+": coverage", result.Coverage, 1-test.unmonitored/100, 1e-9)
		if warns(result, "unmonitored") != (test.unmonitored > 0) {
			t.Errorf("%s: warnings are %v", name, result.Warnings)
		}
	}
}
