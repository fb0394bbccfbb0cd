package e2e

import (
	"math"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// gaugedPipe has a hoop gauge, whose channel has some further keys.
func gaugedPipe(t *testing.T, keys string) string {
	return newSite(t, `
channels: {p: {unit: MPa}, tc: {unit: degC}, a: {unit: microstrain, `+keys+`}}
components:
  - name: line
    material: 316h
    pipe: {outer_diameter: 273 mm, wall: 25 mm}
    pressure: p
    points: [{name: weld, surface: outer, temperature: tc, kt: 1.5, gauge: {channel: a, angle: 90 deg}}]
`).config
}

const zeroGiven = "zero: 0 microstrain"

// twoShifting is on load from 7 h to 20 h each day. The gauge reads some strain more than the load gives.
func twoShifting(t *testing.T, days float64, more func(hour float64) float64) string {
	return hourlyRecord(t, "p,tc,a", 10, 24*days, func(hour float64) []float64 {
		load := ramp(math.Mod(hour, 24), 5, 7) - ramp(math.Mod(hour, 24), 20, 23)
		pressure := 17 * load * (1 + 0.015*math.Sin(hour/2.3))
		strain := 22*pressure + 300*load + 3*math.Sin(1000*hour*hour) + more(hour)
		return []float64{0.2 + pressure, 300 + load*(270+2*math.Sin(hour/5)), strain}
	})
}

func TestGaugeDriftIsTakenOutAndSaid(t *testing.T) {
	t.Parallel()
	config := gaugedPipe(t, zeroGiven)
	drifting := func(rate float64) point {
		return assess(t, config, twoShifting(t, 120, func(hour float64) float64 { return rate * hour }))
	}
	sound := drifting(0)
	for _, code := range []string{"gauge_drift_removed", "gauge_drift", "gauge_calibration", "gauge_zero_unknown"} {
		if message := warningOf(sound, code); message != "" {
			t.Errorf("a sound gauge: %s", message)
		}
	}
	for _, rate := range []float64{1, -1} {
		got := drifting(rate)
		t.Logf("%+g microstrain an hour: %.2f times the usage", rate, got.Usage/sound.Usage)
		testkit.Near(t, "the logarithm of the ratio", math.Log(got.Usage/sound.Usage), 0, math.Log(1.5))
		mustContain(t, warningOf(got, "gauge_drift_removed"), "a has drifted")
	}
}

func TestCreepStrainAndRatchetingAreCountedAndSaid(t *testing.T) {
	t.Parallel()
	config := gaugedPipe(t, zeroGiven)
	sound := assess(t, config, twoShifting(t, 30, func(float64) float64 { return 0 }))
	daily := func(from, to float64) func(float64) float64 { // 20 microstrain a day, between two hours of it
		return func(hour float64) float64 { return 20 * (math.Floor(hour/24) + ramp(math.Mod(hour, 24), from, to)) }
	}
	for name, strain := range map[string]func(float64) float64{"creep": daily(7, 20), "ratcheting": daily(5, 7)} {
		got := assess(t, config, twoShifting(t, 30, strain))
		if warningOf(got, "gauge_drift_removed") != "" || warningOf(got, "gauge_drift") == "" {
			t.Errorf("%s: %v", name, got.Warnings)
		}
		// The largest range grows by the strain of 29 days, which a hoop gauge's path takes nearly whole.
		testkit.Within(t, name+", the growth of the range", got.MaxRange-sound.MaxRange, 29*20e-6, 0.15)
	}
}

func TestCreepThatRestsOnAnUnknownZeroSaysSo(t *testing.T) {
	t.Parallel()
	config := gaugedPipe(t, "")
	hot := assess(t, config, twoShifting(t, 3, func(float64) float64 { return 0 }))
	mustContain(t, warningOf(hot, "gauge_zero_unknown"), "no zero is given for a")
	mustContain(t, succeed(t, "check", "-c", config), "for want of a zero")
	cold := hourlyRecord(t, "p,tc,a", 10, 72, func(float64) []float64 { return []float64{17, 200, 700} })
	if message := warningOf(assess(t, config, cold), "gauge_zero_unknown"); message != "" {
		t.Errorf("with no creep: %s", message)
	}
}

func TestAShuntCalibrationIsCountedAndDoubted(t *testing.T) {
	t.Parallel()
	config := gaugedPipe(t, zeroGiven)
	stepping := func(pressure float64, isUp func(hour float64) bool) point {
		return assess(t, config, hourlyRecord(t, "p,tc,a", 0.25, 4, func(hour float64) []float64 {
			if isUp(hour) {
				return []float64{2 + pressure, 200, 1200}
			}
			return []float64{2, 200, 200}
		}))
	}
	once := func(hour float64) bool { return hour > 1 && hour < 1.1 }
	calibrated := stepping(0, once)
	mustContain(t, warningOf(calibrated, "gauge_calibration"), "a stepped by 1000 microstrain", "2026-01-01T01:00:00Z")
	testkit.Within(t, "the range", calibrated.MaxRange, 1000e-6, 0.01)
	testkit.Within(t, "the doubted damage", calibrated.RestsOn.DoubtedFatigue, calibrated.FatigueDamage, 0.01)

	for name, got := range map[string]point{
		"a pulse of pressure": stepping(20, once),
		"a step that stays":   stepping(0, func(hour float64) bool { return hour > 1 }),
		"a square wave":       stepping(0, func(hour float64) bool { return int(hour*10)%2 == 1 }),
	} {
		if message := warningOf(got, "gauge_calibration"); message != "" {
			t.Errorf("%s: %s", name, message)
		}
	}
}

func TestWithNoCreepRateAGradualChangeIsNoStressButAStepIs(t *testing.T) {
	t.Parallel()
	text := strings.Replace(testkit.ReadFile(t, gaugedPipe(t, zeroGiven)), "material: 316h", "material: stiff", 1)
	config := testkit.WriteFile(t, t.TempDir(), "plant.yaml",
		text+"\nmaterials: {stiff: {base: 316h, creep_rate: none}}\n")
	steady := func(more func(hour float64) float64) point {
		return assess(t, config, hourlyRecord(t, "p,tc,a", 30, 2000, func(hour float64) []float64 {
			return []float64{17, 570, 700 + more(hour)}
		}))
	}
	sound := steady(func(float64) float64 { return 0 })
	gradual := steady(func(hour float64) float64 { return hour })
	testkit.Within(t, "the creep", gradual.CreepDamage, sound.CreepDamage, 0.1)
	mustContain(t, warningOf(gradual, "gauge_drift_removed"), "check the pipe")
	stepped := steady(func(hour float64) float64 { return 500 * ramp(hour, 1000, 1001) })
	mustContain(t, warningOf(stepped, "gauge_drift"), "500 microstrain")
	testkit.Within(t, "the range", stepped.MaxRange, 500e-6, 0.05)
}
