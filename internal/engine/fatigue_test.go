package engine_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// trace walks straight between corners, given as axial strain and shear/√3 in units of the amplitude.
func trace(corners ...[2]float64) (samples []ingest.Sample) {
	const amplitude, steps = 3500, 16
	for i := range corners {
		from, to := corners[i], corners[(i+1)%len(corners)]
		for k := range steps {
			share := float64(k) / steps
			samples = append(samples, row(float64(i*steps+k), gauges,
				amplitude*(from[0]+share*(to[0]-from[0])), amplitude*math.Sqrt(3)*(from[1]+share*(to[1]-from[1])))...)
		}
	}
	return samples
}

// Morishita 2016, ch. 8, reports the trend: on T-shaped paths the conventional f_NP is
// above 0.4 and rises with the torsion cycles, and the improved one is below 0.4 and falls.
// The figures were calculated independently from the thesis's equations.
func TestNonProportionalityOfThePublishedPaths(t *testing.T) {
	tee := func(torsionCycles int) [][2]float64 {
		corners := [][2]float64{{0, 0}, {1, 0}}
		for range torsionCycles {
			corners = append(corners, [2]float64{1, 1}, [2]float64{1, 0}, [2]float64{1, -1}, [2]float64{1, 0})
		}
		return append(corners, [2]float64{0, 0}, [2]float64{-1, 0})
	}
	for name, test := range map[string]struct {
		corners                [][2]float64
		conventional, improved float64
	}{
		"cross": {[][2]float64{{0, 0}, {1, 0}, {0, 0}, {-1, 0}, {0, 0}, {0, 1}, {0, 0}, {0, -1}}, 0.316, 0.505},
		"box":   {[][2]float64{{1, 1}, {-1, 1}, {-1, -1}, {1, -1}}, 0.774, 0.816},
		"T1":    {tee(1), 0.629, 0.285}, "T10": {tee(10), 0.787, 0.152}, "T100": {tee(100), 0.818, 0.028},
	} {
		for method, want := range map[string]float64{"conventional": test.conventional, "improved": test.improved} {
			config := configure(t, "material: rubbery, points: [{name: x, tube: {axial: a, shear: b}, "+
				"counting: {basis: principal, gate: 0, method: "+method+"}}]")
			config.Points[0].Models[0].Counting.BlockSize = 10_000
			result := repeat(t, config, trace(test.corners...))
			testkit.Near(t, name+" "+method, result.FNP, want, 0.002)
		}
	}
}

func TestEveryLayoutSeesTheSameCycle(t *testing.T) {
	for layout, angles := range map[string][]float64{
		"gauge: a": {0},
		"rosette: {layout: rectangular, angle: 20 deg, channels: [a, b, c]}":          {20, 65, 110},
		"rosette: {layout: delta, angle: -15 deg, channels: [a, b, c]}":               {-15, 45, 105},
		"rosette: {angles: [0 deg, 30 deg, 90 deg, 135 deg], channels: [a, b, c, d]}": {0, 30, 90, 135},
	} {
		var samples []ingest.Sample
		for i, strain := range []float64{0, 3000, 0} {
			samples = append(samples, rosette(float64(i), angles, strain, -0.3*strain, 0)...)
		}
		result := assess(t, configure(t, "material: steel, points: [{name: x, "+layout+"}]"), samples)
		testkit.Within(t, layout, result.FatigueDamage, 1/testkit.SlopeLife(0.01, 0.6, 0.003), 1e-9)
		if warns(result, "gauges_disagree") {
			t.Errorf("%s: sound gauges are suspected", layout)
		}
	}
}

func TestBadSamplesAreCountedAndPoisonNothing(t *testing.T) {
	config := configure(t, "material: steel, points: [{name: x, gauge: a}]")
	var samples []ingest.Sample
	for i, value := range []float64{0, math.NaN(), 3000, math.Inf(1), -1e6, 0, 0, 0, 0} {
		samples = append(samples, row(float64(i), gauges, value)...)
		if i == 4 {
			samples = append(samples, row(1e9, gauges, 9000)[0], row(2, gauges, 3000)[0], row(2, gauges, 9000)[0])
		}
	}
	result := assess(t, config, samples)
	testkit.Within(t, "damage", result.FatigueDamage, 1/testkit.SlopeLife(0.01, 0.6, 0.003), 1e-9)
	want := map[ingest.Reason]int64{ingest.NotANumber: 2, ingest.Impossible: 1, ingest.FarFuture: 1,
		ingest.Duplicate: 1, ingest.Conflict: 1}
	if !maps.Equal(result.SetAside, want) || result.Samples != 6 || !warns(result, "set_aside") {
		t.Errorf("got %+v", result)
	}
}

func TestDoubtfulResultsSaySo(t *testing.T) {
	hot := []string{"a", "tc"}
	for _, test := range []struct {
		code, component string
		samples         [][]ingest.Sample
	}{
		{"no_data", "material: steel, points: [{name: x, gauge: a}]", nil},
		{"creep_not_assessed", "material: rubbery, points: [{name: x, gauge: a, temperature: tc}]", nil},
		{"temperature_unknown", "material: 316h, points: [{name: x, gauge: a}]",
			[][]ingest.Sample{row(0, hot, 0), row(1, hot, 900)}},
		{"beyond_fatigue_curve", "material: 316h, points: [{name: x, gauge: a, temperature: tc}]",
			[][]ingest.Sample{row(0, hot, 0, 300), row(3600, hot, 900, 1000)}},
		{"beyond_creep_law", "material: 316h, points: [{name: x, sustained_stress: 9 MPa, temperature: tc}]",
			[][]ingest.Sample{row(0, hot[1:], 1000)}},
		{"biaxial", "material: steel, points: [{name: x, rosette: {layout: delta, channels: [a, b, c]}, " +
			"counting: {basis: principal}}]",
			[][]ingest.Sample{row(0, gauges, 1000, 1000, 1000)}},
		{"gauges_disagree", "material: steel, points: [{name: x, rosette: {angles: [0 deg, 45 deg, 90 deg, 135 deg], " +
			"channels: [a, b, c, d]}}]",
			[][]ingest.Sample{row(0, gauges, 0, 0, 0, 0), row(1, gauges, 1000, 0, -300, 350)}},
	} {
		result := assess(t, configure(t, test.component), slices.Concat(test.samples...))
		if !warns(result, test.code) {
			t.Errorf("want %s, got %v", test.code, result.Warnings)
		}
	}
}

func TestADeadThermocoupleRatesCyclesOnTheWorstCurve(t *testing.T) {
	config := configure(t, "material: 316h, points: [{name: x, gauge: a, temperature: tc}]")
	for alive, curve := range map[int][2]float64{1000: {0.01315, 1.254}, 10: {0.00705, 0.347}} {
		var samples []ingest.Sample
		for i := range 1000 {
			samples = append(samples, row(float64(i), gauges, 3*float64(i))...)
			if i < alive {
				samples = append(samples, row(float64(i), []string{"tc"}, 300)...)
			}
		}
		testkit.Within(t, fmt.Sprintf("damage with %d s of temperature", alive),
			assess(t, config, samples).FatigueDamage,
			0.5/testkit.SlopeLife(curve[0], curve[1], 2997e-6), 1e-9)
	}
}

func TestChangingTheGaugesKeepsDamageAndMakesNoFalseCycle(t *testing.T) {
	old := run(t, configure(t, "material: steel, points: [{name: x, gauge: a}]"),
		slices.Concat(row(0, gauges, 0), row(1, gauges, 3000), row(2, gauges, 0)))
	state, err := old.Save()
	testkit.Must(t, err)
	e := start(t, configure(t, "material: steel, points: [{name: x, gauge: b}]"))
	restarted, err := e.Points[0].Restore(state)
	testkit.Must(t, err)
	e.Add(row(3, gauges[1:], 20_000)[0])
	e.Finish()
	result, _ := e.Points[0].Result()
	testkit.Within(t, "damage", result.FatigueDamage, 1/testkit.SlopeLife(0.01, 0.6, 0.003), 1e-9)
	if !restarted || result.BookedFatigueDamage != result.FatigueDamage {
		t.Errorf("restarted is %v, with %+v", restarted, result)
	}
}
