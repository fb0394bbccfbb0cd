package engine_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// injury changes a channel's samples from one second up to another.
type injury struct {
	channel  string
	from, to float64
	change   func(value, first, age float64) float64 // nil removes the samples
}

func (in injury) inflict(clean []ingest.Sample) (samples []ingest.Sample) {
	first := math.NaN()
	for _, s := range clean {
		if second := float64(s.Time) / 1e9; s.Channel == in.channel && second >= in.from && second < in.to {
			if in.change == nil {
				continue
			}
			if math.IsNaN(first) {
				first = s.Value
			}
			s.Value = in.change(s.Value, first, second-in.from)
		}
		samples = append(samples, s)
	}
	return samples
}

type change = func(value, first, age float64) float64

func reads(value float64) change           { return func(_, _, _ float64) float64 { return value } }
func adds(offset float64) change           { return func(value, _, _ float64) float64 { return value + offset } }
func freezes(_, first, _ float64) float64  { return first }
func drifts(value, _, age float64) float64 { return value + 2*age }

func recorded(r result.Result, channel string, reason ingest.Reason, action result.Action) bool {
	return slices.ContainsFunc(r.Faults, func(f result.Fault) bool {
		return f.Channel == channel && f.Reason == reason && f.Action == action
	})
}

// What is left must give the clean damage within 2% where it measures everything, and never invent any.
func TestEachFaultIsCaughtAndCostsNoDamageOrIsMarked(t *testing.T) {
	const (
		bore    = "surface: inner, temperature: tc, "
		backups = "tc: {unit: degC, backup: tc2}, p: {unit: MPa, backup: p2}, a: {unit: microstrain, " +
			"backup: e}"
		fiveGauges            = "rosette: {angles: [0 deg, 45 deg, 90 deg, 135 deg, 0 deg], channels: [a, b, c, d, e]}"
		whole, less, anything = 0, 1, 2
	)
	clean := busy.simulate(1500).samples
	for _, test := range []struct {
		channels, point string
		injury          injury
		reason          ingest.Reason
		action          result.Action
		damage          int
	}{
		{"", bore + fourGauges, injury{"a", 400, 900, reads(1e6)}, ingest.OpenCircuit, result.OtherGauges, whole},
		{"", bore + fourGauges, injury{"b", 0, 900, reads(math.NaN())}, ingest.NotANumber, result.OtherGauges, whole},
		{"c: {unit: microstrain, max: 4000 microstrain}", bore + fourGauges, injury{"c", 400, 900, reads(9000)},
			ingest.OutOfRange, result.OtherGauges, whole},
		{"", bore + fourGauges, injury{"d", 400, 2000, nil}, ingest.Silent, result.OtherGauges, whole},
		{"", bore + fourGauges, injury{"a", 400, 900, freezes}, ingest.Stuck, result.OtherGauges, whole},
		{"", bore + fourGauges, injury{"a", 430, 900, reads(5000)}, ingest.Stuck, result.OtherGauges, whole},
		{"", bore + fourGauges, injury{"b", 430, 900, adds(1500)}, sensors.Disagrees, result.OtherGauges, whole},
		{"", bore + fiveGauges, injury{"e", 400, 2000, drifts}, sensors.Disagrees, result.OtherGauges, whole},
		{"", bore + fourGauges, injury{"b", 400, 900, drifts}, sensors.Disagrees, result.Kept, anything},
		{"", bore + fourGauges, injury{"b", 430, 431, adds(4000)}, ingest.Spike, result.Interpolated, whole},
		{"", bore + threeGauges, injury{"a", 430, 431, adds(4000)}, ingest.Spike, result.Interpolated, whole},
		{"", bore + threeGauges, injury{"b", 430, 431, adds(4000)}, ingest.Spike, result.Kept, anything},
		{"", "gauge: a", injury{"a", 430, 431, adds(9000)}, ingest.Spike, result.Interpolated, whole},
		{"", bore + threeGauges, injury{"p", 430, 431, adds(60)}, ingest.Spike, result.Interpolated, whole},
		{"", bore + threeGauges, injury{"tc", 340, 341, adds(40)}, ingest.Spike, result.Interpolated, whole},
		{"", bore + threeGauges, injury{"tc", 340, 2000, adds(20)}, ingest.Jump, result.Rejoined, less},
		{"", bore + threeGauges, injury{"c", 400, 900, reads(1e6)}, ingest.OpenCircuit, result.Unmonitored, less},
		{"", bore + "gauge: a", injury{"a", 400, 900, nil}, ingest.Silent, result.Unmonitored, less},
		{"", bore + threeGauges, injury{"tc", 340, 900, reads(1372)}, ingest.OpenCircuit, result.Unmonitored, less},
		{"", bore + threeGauges, injury{"tc", 340, 700, freezes}, ingest.Stuck, result.Unmonitored, less},
		{"", bore + threeGauges, injury{"tc", 340, 700, reads(25)}, ingest.Stuck, result.Unmonitored, less},
		{"", bore + threeGauges, injury{"p", 0, 700, nil}, ingest.Silent, result.Unmonitored, less},
		{backups, bore + threeGauges, injury{"tc", 365, 975, reads(1372)}, ingest.OpenCircuit, result.Substituted,
			whole},
		{backups, bore + threeGauges, injury{"tc", 340, 900, freezes}, ingest.Stuck, result.Substituted, whole},
		{backups, bore + threeGauges, injury{"tc", 0, 900, nil}, ingest.Silent, result.Substituted, whole},
		{backups, bore + threeGauges, injury{"p", 400, 900, nil}, ingest.Silent, result.Substituted, whole},
		{backups, bore + threeGauges, injury{"a", 400, 900, freezes}, ingest.Stuck, result.Substituted, whole},
		{backups, bore + threeGauges, injury{"a", 0, 900, nil}, ingest.Silent, result.Substituted, whole},
		{backups, bore + threeGauges, injury{"e", 400, 2000, nil}, ingest.Silent, result.NotNeeded, whole},
		{`a: {unit: microstrain, replaced: "1970-01-01T00:07:10Z"}`, threeGauges,
			injury{"a", 430, 2000, adds(-3000)}, ingest.Replaced, result.Rejoined, whole},
		{"a: {unit: microstrain, replaced: 1970-01-01}", bore + fourGauges, injury{"a", 430, 2000, adds(3000)},
			ingest.Replaced, result.Rejoined, whole},
		{"a: {unit: microstrain, replaced: 1970-01-01}", "gauge: a", injury{"a", 430, 2000, adds(3000)},
			ingest.Replaced, result.Rejoined, whole},
	} {
		config := plant(t, t.TempDir(), test.channels, test.point)
		want, got := assess(t, config, clean), assess(t, config, test.injury.inflict(clean))
		ratio := got.FatigueDamage / want.FatigueDamage
		t.Logf("%-3s %-12s %-12s damage ×%.3f, range ×%.3f, coverage %.2f", test.injury.channel, test.reason,
			test.action, ratio, got.MaxRange/want.MaxRange, got.Coverage)
		if want.FaultCount > 0 && test.reason != ingest.Replaced {
			t.Errorf("sound sensors are suspected: %v", want.Faults)
		}
		if !recorded(got, test.injury.channel, test.reason, test.action) ||
			got.Degraded != (test.action != result.NotNeeded) ||
			(got.Coverage < 0.97) != (test.action == result.Unmonitored) {
			t.Errorf("want %s %s; got coverage %g and %v", test.reason, test.action, got.Coverage, got.Faults)
		}
		if test.damage == whole && math.Abs(ratio-1) > 0.02 ||
			test.damage == less && (ratio > 1.1 || ratio < 0.4 || got.MaxRange > 1.02*want.MaxRange) {
			t.Errorf("%s %s %s: damage is %.3f times the clean one", test.injury.channel, test.reason, test.action,
				ratio)
		}
	}
}

func TestWithNoGaugeLeftTemperatureAndPressureCarryOn(t *testing.T) {
	samples := service{shocks, busy.pressure, steady(40), steady(10)}.simulate(1200).samples
	config := plant(t, t.TempDir(), "", "surface: inner, temperature: tc, "+threeGauges)
	want := assess(t, config, samples)
	for _, gauge := range []string{"a", "b", "c"} {
		samples = injury{gauge, 100, 1000, nil}.inflict(samples)
	}
	got := assess(t, config, samples)
	testkit.Within(t, "damage", got.FatigueDamage, want.FatigueDamage, 0.02)
	testkit.Near(t, "coverage", got.Coverage, 1-901.0/1199, 1e-9)
}

func TestRealShocksAreNotFilteredOut(t *testing.T) {
	pulse := func(shape func(age float64) float64) func(float64) float64 {
		return func(second float64) float64 {
			if second < 100 {
				return 10
			}
			return 10 + shape(second-100)
		}
	}
	lone := pulse(func(age float64) float64 { return 30 * max(0, 1-age) })
	ringing := pulse(func(age float64) float64 { return 9 * math.Exp(-age/4) * math.Cos(2*age) })
	quench := pulse(func(float64) float64 { return -400 })
	for name, test := range map[string]struct {
		service   service
		point     string
		tolerance float64
		doubted   bool
	}{
		"a water hammer of one sample":   {service{steady(300), lone, steady(0), steady(0)}, threeGauges, 0.01, false},
		"the same, on the pressure only": {service{steady(300), lone, steady(0), steady(0)}, "kt: 1", 0.01, true},
		"a ringing water hammer":         {service{steady(300), ringing, steady(0), steady(0)}, "kt: 1", 0.01, false},
		"a blow in torsion":              {service{steady(300), steady(10), steady(0), lone}, threeGauges, 0.03, true},
		"a step of force": {service{steady(300), steady(10), quench, steady(0)}, fourGauges, 0.01,
			false},
		"a quench, from outside": {service{func(s float64) float64 { return 500 + quench(s) }, steady(10),
			steady(0), steady(0)}, "temperature: tc", 0.1, false},
		"a quench, from the fluid": {service{func(s float64) float64 { return 500 + quench(s) }, steady(10),
			steady(0), steady(0)}, "fluid: {channel: fluid, film_coefficient: 15 kW/m2K}", 0.03, false},
	} {
		record := test.service.simulate(200)
		got := assess(t, plant(t, t.TempDir(), "", "surface: inner, "+test.point), record.samples)
		_, want := count(t, record.bore)
		testkit.Within(t, name, got.MaxRange, want, test.tolerance)
		if len(got.SetAside) > 0 || got.Degraded != test.doubted {
			t.Errorf("%s: %v %v", name, got.SetAside, got.Faults)
		}
	}
}

func TestASensorThatNeverMovesIsNoCalmPipe(t *testing.T) {
	samples := injury{"a", 0, 200, reads(0)}.inflict(busy.simulate(200).samples)
	got := assess(t, plant(t, t.TempDir(), "", "gauge: a"), samples)
	if !got.Degraded || !warns(got, "sensor_doubted") {
		t.Errorf("got %+v", got)
	}
	got = assess(t, plant(t, t.TempDir(), "a: {unit: microstrain, stuck_after: never}", "gauge: a"), samples)
	if got.Degraded {
		t.Errorf("got %+v", got)
	}
	got = assess(t, plant(t, t.TempDir(), "a: {unit: microstrain, stuck_after: 20 s}", "gauge: a"), samples)
	testkit.Near(t, "coverage", got.Coverage, 0.1, 0.03)
}

// Rounded to 0.001, a ramp of 0.0025 a step alternates between steps of 0.002 and 0.003, as if it were noisy.
func TestARoundedRampThatLevelsOffIsNotDropped(t *testing.T) {
	var samples []ingest.Sample
	for i := range 400 {
		at, pressure := int64(i+1)*1e9, math.Round(16500.1+2.5*float64(min(i, 200)))/1000
		samples = append(samples, ingest.Sample{Channel: "p", Time: at, Value: pressure},
			ingest.Sample{Channel: "tc", Time: at, Value: 300 + float64(i)/100})
	}
	got := assess(t, plant(t, t.TempDir(), "", "surface: inner, temperature: tc"), samples)
	if got.Coverage != 1 || len(got.SetAside) > 0 {
		t.Errorf("coverage %g, set aside %v", got.Coverage, got.SetAside)
	}
}

// The walls, the judgement of samples and the vote all keep state.
func TestFaultsGiveOneResultInAnyOrderAndAcrossRestarts(t *testing.T) {
	config := plant(t, t.TempDir(), "tc: {unit: degC, backup: tc2}",
		"surface: inner, temperature: tc, deep_temperature: {channel: deep, depth: 7 mm}, "+fourGauges)
	clean := busy.simulate(260).samples
	changes := []change{nil, freezes, drifts, reads(math.NaN()), reads(1e6), reads(20), adds(90), adds(3000)}
	testkit.Check(t, func(t *rapid.T) {
		random, samples := seeded(t), clean
		for range 4 {
			from := float64(random.IntN(260))
			channel := []string{"a", "b", "c", "tc", "tc2", "deep", "p"}[random.IntN(7)]
			samples = injury{channel, from, from + float64(1+random.IntN(2)*random.IntN(90)),
				changes[random.IntN(len(changes))]}.inflict(samples)
		}
		want := assess(t, config, samples)
		e := start(t, config)
		for _, s := range disorder(random, samples) {
			if e.Add(s); random.IntN(600) == 0 {
				e.Points[0].Preview(math.MaxInt64).Result()
				state, err := e.Points[0].Save()
				testkit.Must(t, err)
				e = start(t, config)
				_, err = e.Points[0].Restore(state)
				testkit.Must(t, err)
			}
		}
		got, _ := e.Points[0].Preview(math.MaxInt64).Result()
		if !reflect.DeepEqual(got, want) || math.IsNaN(got.Usage) {
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
	})
}

// disorder delays each sample by less than the lateness.
func disorder(random *rand.Rand, samples []ingest.Sample) []ingest.Sample {
	var slots [400][]ingest.Sample
	for _, s := range samples {
		slot := s.Time/1e9 + random.Int64N(25)
		slots[slot] = append(slots[slot], s)
	}
	return slices.Concat(slots[:]...)
}
