package plantyear

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/internal/lab/simulate"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, within)
	}
}

// In a steady ramp v, T(r) − T(b) = v/(4κ) (r² − b² − 2b² ln(r/b)).
// The film carries all the heat that the wall stores.
func TestASteadyRampMatchesItsClosedForm(t *testing.T) {
	const rate = 0.1 // K/s
	steam := make([]float64, 400)
	for i := range steam {
		steam[i] = rate * step * float64(i)
	}
	for _, p := range []pipe{headerPipe, teePipe} {
		a, b := p.inner, p.outer
		h := conduct(p, steam)
		last := len(steam) - 1
		across := rate / (4 * diffusivity) * (a*a - b*b - 2*b*b*math.Log(a/b))
		aboveMean := rate / (8 * diffusivity) * (4*b*b*b*b*math.Log(b/a)/(b*b-a*a) - 3*b*b + a*a)
		acrossFilm := rate / diffusivity * (b*b - a*a) / (2 * a) * conductivity * 1000 / film
		near(t, "bore less outer face", h.bore[last]-h.outer[last], across, 1e-3*across)
		near(t, "bore less mean", h.bore[last]-h.mean[last], aboveMean, 1e-3*aboveMean)
		near(t, "steam less bore", steam[last]-h.bore[last], acrossFilm, 1e-3*acrossFilm)
	}
}

func TestAQuenchMatchesFiniteVolumes(t *testing.T) {
	steam := make([]float64, 80)
	for i := range steam {
		steam[i] = max(540-12*float64(i), 420)
	}
	h := conduct(headerPipe, steam)
	wall := simulate.Wall{
		OuterRadius: 178, Thickness: 55, Film: film,
		Conductivity: func(float64) float64 { return conductivity },
		Diffusivity:  func(float64) float64 { return diffusivity },
	}
	wall.Soak(steam[0])
	for i := 1; i < len(steam); i++ {
		const parts = 100.0
		for part := 1.0; part <= parts; part++ {
			wall.Step(step/parts, steam[i-1]+(steam[i]-steam[i-1])*part/parts)
		}
		near(t, "bore", h.bore[i], wall.At(55), 0.1)
		near(t, "mean", h.mean[i], wall.Mean(), 0.1)
		near(t, "outer face", h.outer[i], wall.At(0), 0.1)
	}
}

func TestRainflowCountsTheExampleOfASTME1049(t *testing.T) {
	got := map[float64]float64{}
	counter := rainflow{record: func(size, count float64) { got[size] += count }}
	for _, value := range []float64{-2, 0, 1, 1, -3, 2, 5, -1, 3, 0, -4, 4, -2} { // with points between its reversals
		counter.add(value)
	}
	counter.finish()
	if want := map[float64]float64{3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}; !maps.Equal(got, want) {
		t.Errorf("counted %v, want %v", got, want)
	}
}

func TestEqualCyclesAndASteadyStressDoTheirClosedFormDamage(t *testing.T) {
	const cycles, life = 60, 1e4
	stressRange := modulus * (0.004*math.Pow(life, -0.12) + 0.14*math.Pow(life, -0.6))
	d := trueDamage(slices.Repeat([]float64{540}, 2*cycles+1), fatigueCurve{0.004, 0.14},
		func(i int) float64 { return stressRange * float64(i%2) }, func(int) float64 { return 100 })
	oneHour := math.Pow(10, 20-(28840-4500*2)/813.15)
	near(t, "fatigue", d.Fatigue, cycles/life, 1e-12)
	near(t, "creep", d.Creep, oneHour, 1e-15)
	near(t, "usage", d.Usage, cycles/life+oneHour, 1e-12)
	near(t, "creep below the threshold", creepRate(300, 360), 0, 0)
}

// At 488 °C the pipework is free of stress, which leaves Lamé's: an axial stress, and twice as much hoop stress.
func TestAGaugeReadsLamesStrainUnderPressureAlone(t *testing.T) {
	even := []float64{488}
	y := Year{duty: duty{pressure: []float64{10}}, tee: wallHistory{even, even, even}}
	axial := 10.0 * 82 * 82 / (110*110 - 82*82) / 0.18
	near(t, "along the pipe", y.gaugeStrain(0)(0), 0.4*axial, 1e-9)
	near(t, "around it", y.gaugeStrain(90)(0), 1.7*axial, 1e-9)
	near(t, "between", y.gaugeStrain(45)(0), 1.05*axial, 1e-9)
}

func TestBothFatigueAndCreepMatterOnTwoShiftsAndCreepOnBaseLoad(t *testing.T) {
	seen := map[bool]bool{}
	for seed := range uint64(12) {
		y := Simulate(seed, 60)
		seen[y.duty.twoShifting] = true
		for name, d := range y.Truth {
			share := d.Fatigue / d.Usage
			if y.duty.twoShifting && (share < 0.15 || share > 0.95) || !y.duty.twoShifting && share > 0.6 {
				t.Errorf("seed %d: fatigue is %.2f of the usage at the %s", seed, share, name)
			}
		}
		if len(y.duty.outages) == 0 {
			t.Errorf("seed %d has no outage", seed)
		}
	}
	if len(seen) != 2 {
		t.Error("the seeds gave only one kind of duty")
	}
}
