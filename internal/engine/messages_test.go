package engine_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// At 100 MPa the steel ruptures in 10⁵ h at 1000 K, and in 10^(25000/900 − 20) h at 900 K.
const creeping = "material: steel, points: [{name: w, temperature: tc, sustained_stress: 100 MPa}]"

func onChange(t *testing.T, component string) *configs.Config {
	t.Helper()
	text := strings.Replace(common, "tc: {unit: K}", "tc: {unit: K, on_change: true, max_gap: 50 h}", 1)
	path := testkit.WriteFile(t, t.TempDir(), "plant.yaml", text+"  - {name: pipe, "+component+"}")
	config, err := configs.Load(path, configs.Offline)
	testkit.Must(t, err)
	return config
}

func TestCreepFollowsAHeldTemperature(t *testing.T) {
	hot, cool := 1e-5, math.Pow(10, 20-25000.0/900)
	at := func(hour int64, kelvin float64, mark ingest.Mark) ingest.Sample {
		return ingest.Sample{Channel: "tc", Time: hour * 3600e9, Value: kelvin, Mark: mark}
	}
	// A second sample confirms the state after a gap. It adds five minutes.
	returned := []ingest.Sample{at(50, 1000, 0), {Channel: "tc", Time: (50*60 + 5) * 60e9, Value: 1000}}
	for name, test := range map[string]struct {
		news               []ingest.Sample
		creep, unmonitored float64
	}{
		"a hold":        {nil, 10*hot + 40*cool, 0},
		"a death":       {[]ingest.Sample{at(30, 0, ingest.Died)}, 30*hot + 20*cool, 20},
		"a bad quality": {[]ingest.Sample{at(45, 900, ingest.Disowned)}, 15*hot + 35*cool, 5},
		"lost messages": {[]ingest.Sample{at(45, 0, ingest.Missed)}, 50 * hot, 40},
	} {
		t.Run(name, func(t *testing.T) {
			r := assess(t, onChange(t, creeping),
				append(append([]ingest.Sample{at(0, 1000, 0), at(10, 900, 0)}, test.news...), returned...))
			testkit.Within(t, "creep", r.CreepDamage, test.creep+hot*5/60, 1e-4)
			testkit.Near(t, "the unmonitored time", r.UnmonitoredHours, test.unmonitored, 1e-3)
			if r.Samples != 4 || warns(r, "sensor_doubted") {
				t.Errorf("%d samples, and %v", r.Samples, r.Warnings)
			}
		})
	}
}

func TestAClockThatJumpsAndReturnsChargesNoCreep(t *testing.T) {
	var samples []ingest.Sample
	for second := range 3601 {
		wrong := 0
		if second >= 100 && second < 200 {
			wrong = 200 * 86400
		}
		samples = append(samples, row(float64(second+wrong), []string{"tc"}, 1000)...)
	}
	r := assess(t, configure(t, creeping), samples)
	testkit.Within(t, "an hour's creep", r.CreepDamage, 1e-5, 1e-9)
	if r.Samples != 3601 || r.Gaps != 0 || !warns(r, "clock_jumped") {
		t.Errorf("%d samples, %d gaps, and %v", r.Samples, r.Gaps, r.Warnings)
	}
}

// The bore's stress is worked out from the wall's history, so it shows any ramp across a hold.
func TestAWallSeesTheSameWithValuesSentOnChange(t *testing.T) {
	const point = "material: 316h, pipe: {outer_diameter: 168.3 mm, wall: 11 mm}, pressure: 10 MPa, " +
		"points: [{name: w, surface: inner, temperature: tc}]"
	var every, changes []ingest.Sample
	for second := 0.0; second <= 3000; second++ {
		kelvin := 700.0
		if phase := math.Mod(second, 1000); phase > 800 && phase < 920 {
			kelvin -= math.Round(500*(1-math.Cos((phase-800)*math.Pi/60))) / 10
		}
		sample := row(second, []string{"tc"}, kelvin)
		if len(every) == 0 || every[len(every)-1].Value != kelvin || second == 3000 {
			changes = append(changes, sample...)
		}
		every = append(every, sample...)
	}
	want, got := assess(t, onChange(t, point), every), assess(t, onChange(t, point), changes)
	testkit.Within(t, "the largest range", got.MaxRange, want.MaxRange, 0.02)
	if want.MaxRange < 1e-4 || got.Gaps > 0 {
		t.Errorf("a range of %g, and %d gaps", want.MaxRange, got.Gaps)
	}
}
