package engine_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func ligament(t *testing.T, keys string) *configs.Config {
	path := testkit.WriteFile(t, t.TempDir(), "plant.yaml", `
channels: {p: {unit: MPa}, tc: {unit: degC}, a: {unit: microstrain}}
components:
  - name: header
    type: header
    material: 316h
    pipe: {outer_diameter: 273 mm, wall: 25 mm}
    holes: {diameter: 30 mm, pitch: 110 mm}
    pressure: p
    points:
      - {name: x, location: ligament, temperature: tc, gauge: a,
         indices: {pressure: 2, thermal: 2, moment: 2}, `+keys+`}
`)
	config, err := configs.Load(path, configs.Offline)
	testkit.Must(t, err)
	return config
}

// troubledService is twelve days of two-shifting, with a drift, a calibration, a dead thermocouple and an outage.
func troubledService(random *rand.Rand) (samples []ingest.Sample) {
	ramp := func(hour, from, to float64) float64 { return min(1, max(0, (math.Mod(hour, 24)-from)/(to-from))) }
	dead, outage := 170+30*random.Float64(), 220+30*random.Float64()
	for step := range 12 * 24 * 6 {
		hour := float64(step) / 6
		load := ramp(hour, 4, 8) - ramp(hour, 19, 23)
		values := []float64{1 + 16*load, 100 + 300*load + hour, 400 + 180*load}
		for i := range values {
			values[i] += 0.02 * random.NormFloat64()
		}
		if hour > 155 && hour < 155.6 {
			values[1] += 1000
		}
		if hour > dead && hour < dead+9 {
			values = values[:2]
		}
		if hour < outage || hour > outage+20 {
			samples = append(samples, row(3600*hour, []string{"p", "a", "tc"}, values...)...)
		}
	}
	return samples
}

func TestGapsDriftAndRelaxationGoOnAfterAnyRestart(t *testing.T) {
	for seed, keys := range []string{"", "prior: {creep: 0.1, reason: a report}"} {
		random := rand.New(rand.NewPCG(uint64(seed), 12))
		config := ligament(t, keys)
		samples := troubledService(random)
		want := assess(t, config, samples)
		if !warns(want, "gauge_drift_removed") || !warns(want, "gauge_calibration") || want.CreepParts.Tension == 0 {
			t.Fatalf("the record tries too little: %+v", want.Warnings)
		}
		e := start(t, config)
		for _, s := range samples {
			e.Add(s)
			if random.IntN(40) > 0 {
				continue
			}
			e = restart(t, config, e)
		}
		if got, _ := feed(e, nil).Result(); !reflect.DeepEqual(got, want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func TestAJunctionThatMovesToItsBoreKeepsItsDamageAndSaysSo(t *testing.T) {
	outer := run(t, ligament(t, "surface: outer"), troubledService(rand.New(rand.NewPCG(3, 12))))
	before, _ := outer.Result()
	record := decoded(t, outer)
	record.Version = format1.Version
	record.History.Spans[0].Settings = "point.location: ligament\n" // the first release needed no surface for this

	config := ligament(t, "")
	state := encoded(t, record)
	for range 2 {
		point := start(t, config).Points[0]
		_, err := point.Restore(state)
		testkit.Must(t, err)
		after, _ := point.Result()
		testkit.Within(t, "fatigue", after.FatigueDamage, before.FatigueDamage, 1e-12)
		testkit.Within(t, "creep", after.CreepDamage, before.CreepDamage, 1e-12)
		if !warns(after, "bore_missed") {
			t.Errorf("got %v", after.Warnings)
		}
		state = encoded(t, decoded(t, point))
	}
}
