package engine_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func swings(from, to int) (samples []ingest.Sample) {
	for second := from; second < to; second++ {
		samples = append(samples, row(float64(second), gauges, 7000*math.Sin(math.Pi*float64(second)/10))...)
	}
	return samples
}

func TestAComparisonGivesWhatItWouldAsTheGoverningModel(t *testing.T) {
	point := func(keys string) result.Result {
		return assess(t, configure(t, "material: vt9, points: [{name: x, gauge: a, "+keys+"}]"), swings(0, 200))
	}
	both := point("model: mises-strain, compare: [fatemi-socie, {name: safe, fatigue: tresca, " +
		"design_factors: {life: 20}}]")
	alone, tresca := point("model: fatemi-socie"), point("model: tresca")
	testkit.Within(t, "Fatemi-Socie", both.Comparisons[0].Usage, alone.Usage, 1e-12)
	testkit.Within(t, "Tresca", both.Comparisons[1].Usage, 20*tresca.Usage, 1e-12)
	if both.Usage != point("model: mises-strain").Usage || both.Model != "mises-strain" ||
		*both.Comparisons[0].CriticalPlane != *alone.CriticalPlane {
		t.Errorf("got %+v", both)
	}
}

func TestChangingModelsKeepsEachOnesDamage(t *testing.T) {
	before := run(t, configure(t, "material: vt9, points: [{name: x, gauge: a, model: fatemi-socie, "+
		"compare: [tresca, rankine]}]"), swings(0, 201))
	old, _ := before.Result()
	state, err := before.Save()
	testkit.Must(t, err)
	config := configure(t, "material: vt9, points: [{name: x, gauge: a, model: mises-strain, compare: [mises-stress, "+
		"tresca]}]")
	e := start(t, config)
	restarted, err := e.Points[0].Restore(state)
	testkit.Must(t, err)
	got, _ := feed(e, swings(201, 400)).Result()
	testkit.Within(t, "the governing damage", got.FatigueDamage,
		old.FatigueDamage+assess(t, config, swings(201, 400)).FatigueDamage, 1e-9)
	testkit.Within(t, "a comparison that stayed", got.Comparisons[1].FatigueDamage,
		assess(t, config, swings(0, 400)).Comparisons[1].FatigueDamage, 1e-9)
	if !restarted || got.Comparisons[0].Since.Unix() != 201 || got.Comparisons[1].Since.Unix() != 0 {
		t.Errorf("got %+v", got.Comparisons)
	}
}

func TestHotServiceWithNoCreepLawIsAnError(t *testing.T) {
	config, hot := configure(t, "material: ss400, points: [{name: x, gauge: a, temperature: tc}]"), []string{"a", "tc"}
	if got := assess(t, config, slices.Concat(row(0, hot, 0, 600), row(1, hot, 900, 640))); got.Error != "" {
		t.Errorf("below the threshold: %s", got.Error)
	}
	got := assess(t, config, slices.Concat(row(0, hot, 0, 600), row(1, hot, 900, 700)))
	text, err := json.Marshal(got)
	testkit.Must(t, err)
	if !strings.Contains(got.Error, "reached 427 °C") || !strings.Contains(string(text), `"creep_damage":null`) ||
		got.Alert != "critical" {
		t.Errorf("got %s", text)
	}
}

func TestCreepFollowsTheLocalStressWhereItIsLarger(t *testing.T) {
	record := func(microstrain float64) (samples []ingest.Sample) {
		for hour := range 101 {
			samples = append(samples, row(3600*float64(hour), []string{"a", "tc"}, microstrain, 873.15)...)
		}
		return samples
	}
	const point = "material: 316h, points: [{name: x, gauge: a, temperature: tc, sustained_stress: 150 MPa}]"
	// 316H lasts 22,572 h at 600 °C and 150 MPa.
	calm, strained := assess(t, configure(t, point), record(500)), assess(t, configure(t, point), record(-5000))
	testkit.Within(t, "creep at a low strain", calm.CreepDamage, 100/22572.0, 1e-4)
	// E times the strain is 755 MPa, which would break it at once. The cyclic curve gives 257 MPa, which then relaxes.
	unrelaxed := 100 * configure(t, point).Points[0].Material.Rupture.Law.Rate(257, 600)
	parts := strained.CreepParts
	if parts.Reference != calm.CreepDamage || parts.Tension != 0 || parts.Compression < parts.Reference ||
		parts.Compression > unrelaxed/3 ||
		strained.Holds != (result.Holds{Count: 1, CompressionHours: 100}) {
		t.Errorf("got %+v and %+v, with %g if it did not relax", parts, strained.Holds, unrelaxed)
	}
}

func TestUseBelowACurvesDataIsFlaggedOnceItCounts(t *testing.T) {
	config := configure(t, "material: vt1-0, points: [{name: x, gauge: a, kt: 1, model: {fatigue: tresca}}]")
	small := swings(0, 400)
	for i := range small {
		small[i].Value *= 0.7
	}
	if warns(assess(t, config, swings(0, 400)), "below_fatigue_curve") ||
		!warns(assess(t, config, small), "below_fatigue_curve") {
		t.Error("only the smaller cycles lie below the curve's data")
	}
}
