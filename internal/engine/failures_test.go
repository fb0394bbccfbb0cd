package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// hotPipe has a synthetic steel, which at 100 MPa ruptures in 10^(21000/T − 20) h.
func hotPipe(t *testing.T, wall float64, keys ...string) *configs.Config {
	text := fmt.Sprintf(`
materials:
  steel:
    youngs_modulus: 180 GPa
    poisson: 0.3
    expansion: 13 microstrain/K
    diffusivity: 5.5 mm2/s
    alpha_np: 0.6
    fatigue: {a: 0.007, b: 0.45}
    creep: {c: 20, polynomial: [23000, -1000]}
channels: {tc: {unit: degC, %s}}
components:
  - name: pipe
    material: steel
    pipe: {outer_diameter: 300 mm, wall: %g mm}
    points: [{name: x, surface: inner, temperature: tc, sustained_stress: 100 MPa, striping: none}]`,
		strings.Join(keys, ", "), wall)
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", text), configs.Offline)
	testkit.Must(t, err)
	return config
}

func creepPerHour(celsius float64) float64 { return math.Pow(10, 20-21000/(celsius+273.15)) }

const hour = 3600.0

// transmitted samples what a damped transmitter makes of its input for some hours, with noise. NaN sends nothing.
func transmitted(
	random *rand.Rand, hours, interval, damping float64, input func(second float64) float64,
) []ingest.Sample {
	var samples []ingest.Sample
	output := input(0)
	for second := 0.0; second <= hours*hour; second += interval {
		if value := input(second); !math.IsNaN(value) {
			output += (value - output) * -math.Expm1(-interval/damping)
			samples = append(samples, row(second, []string{"tc"}, output+0.05*random.NormFloat64())...)
		}
	}
	return samples
}

// failure is the input of a transmitter on a pipe at 565 °C, with levels that each last a while from the first hour.
func failure(dwell float64, levels ...float64) func(float64) float64 {
	return func(second float64) float64 {
		if index := int(math.Floor((second - hour) / dwell)); index >= 0 && index < len(levels) {
			return levels[index]
		}
		return 565
	}
}

func drawFailure(t *rapid.T) (samples []ingest.Sample) {
	inputs := []func(float64) float64{
		failure(3*hour, 1372), failure(3*hour, 875), failure(3*hour, 760), // burnout upscale, to three limits
		failure(3*hour, -270), failure(3*hour, -20), // and downscale
		failure(300, 0, 400, 800), failure(900, 0, 200, 400, 600, 800), failure(600, 800, 400, 0), // calibrators
	}
	input := inputs[rapid.IntRange(0, len(inputs)-1).Draw(t, "failure")]
	interval := rapid.SampledFrom([]float64{10, 30, 60}).Draw(t, "interval")
	damping := rapid.SampledFrom([]float64{0.1, 2, 5, 15}).Draw(t, "damping")
	return transmitted(seeded(t), 6, interval, damping, input)
}

func TestAFailingThermocoupleInventsNoDamage(t *testing.T) {
	pipes := []*configs.Config{hotPipe(t, 25), hotPipe(t, 55)}
	testkit.Check(t, func(t *rapid.T) {
		r := assess(t, pipes[rapid.IntRange(0, 1).Draw(t, "pipe")], drawFailure(t))
		testkit.Within(t, "creep", r.CreepDamage, 6*creepPerHour(565), 0.03)
		if r.FatigueDamage > 1e-7 || r.Coverage > 0.97 || !warns(r, "ruled_out") && r.SetAside[ingest.Impossible] == 0 {
			t.Fatalf("fatigue is %g at a coverage of %g, with %v", r.FatigueDamage, r.Coverage, r.Warnings)
		}
		testkit.Within(t, "creep in gaps", r.RestsOn.GapCreep, r.UnmonitoredHours*creepPerHour(565), 0.1)
	})
}

func TestARestartDuringAFailureChangesNothing(t *testing.T) {
	config := hotPipe(t, 25)
	testkit.Check(t, func(t *rapid.T) {
		samples := drawFailure(t)
		want := assess(t, config, samples)
		random := seeded(t)
		e := start(t, config)
		for _, s := range samples {
			e.Add(s)
			nearFailure := math.Abs(float64(s.Time)/1e9-hour) < 300
			if random.IntN(len(samples)/5) > 0 && (!nearFailure || random.IntN(20) > 0) {
				continue
			}
			e = restart(t, config, e)
		}
		if got, _ := feed(e, nil).Result(); !reflect.DeepEqual(got, want) {
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
	})
}

// The outside of a slab whose other face is held at the fluid's temperature follows a Fourier series.
// No real transient is faster.
func TestTheHardestRealShockIsNeverRuledOut(t *testing.T) {
	walls := []float64{8, 25, 55}
	var pipes []*configs.Config
	for _, wall := range walls {
		pipes = append(pipes, hotPipe(t, wall))
	}
	testkit.Check(t, func(t *rapid.T) {
		pipe := rapid.IntRange(0, 2).Draw(t, "pipe")
		from, to := rapid.Float64Range(10, 650).Draw(t, "from"), rapid.Float64Range(10, 650).Draw(t, "to")
		interval := rapid.SampledFrom([]float64{1, 5, 30, 60, 300}).Draw(t, "interval")
		outside := func(second float64) float64 {
			fourier := 5.5 * (second - 1500) / (walls[pipe] * walls[pipe])
			if fourier < 0.01 {
				return from
			}
			var left float64
			for n := range 20 {
				root := (float64(n) + 0.5) * math.Pi
				left += 2 * math.Pow(-1, float64(n)) / root * math.Exp(-root*root*fourier)
			}
			return to + (from-to)*left
		}
		r := assess(t, pipes[pipe], transmitted(seeded(t), 1, interval, 1e-9, outside))
		if warns(r, "ruled_out") || r.RestsOn != (result.RestsOn{}) && !warns(r, "unmonitored") {
			t.Fatal(r.Warnings)
		}
	})
}

func TestWhatFollowsAnImpossibleStep(t *testing.T) {
	config := hotPipe(t, 25)
	for name, test := range map[string]struct {
		input          func(float64) float64
		hoursAt        map[float64]float64 // the temperatures at which the six hours are charged
		doubted, inGap bool
	}{
		"a shorted cable is no cold pipe":     {failure(9*hour, 35), map[float64]float64{565: 6}, false, true},
		"a hotter level that lasts may be so": {failure(9*hour, 610), map[float64]float64{565: 1, 610: 5}, true, false},
		"a new sensor may find the pipe cold": {failure(2*hour, 1372, 30, 30), map[float64]float64{565: 3}, false, true},
	} {
		r := assess(t, config, transmitted(rand.New(rand.NewPCG(1, 2)), 6, 5, 0.1, test.input))
		var want float64
		for celsius, hours := range test.hoursAt {
			want += hours * creepPerHour(celsius)
		}
		testkit.Within(t, name, r.CreepDamage, want, 0.02)
		on := r.RestsOn
		if (on.DoubtedCreep > want/2) != test.doubted || (on.GapCreep > want/2) != test.inGap ||
			!warns(r, "rests_on_doubt") {
			t.Errorf("%s: of %g, %+v", name, want, on)
		}
	}
}

func TestAGapIsChargedAtItsWorseSettledSide(t *testing.T) {
	config := hotPipe(t, 25)
	// The loggers are off from the first hour to the 101st, but for some test messages in the 50th.
	for _, test := range []struct{ before, after, messages, interval float64 }{
		{20, 20, 1, 60}, {20, 20, 3, 60}, {20, 20, 30, 1}, {20, 20, 1, 600}, {565, 20, 0, 60}, {20, 565, 0, 60},
		{540, 565, 1, 10},
	} {
		r := assess(t, config, transmitted(rand.New(rand.NewPCG(1, 2)), 102, test.interval, 1e-9,
			func(second float64) float64 {
				switch {
				case second <= hour:
					return test.before
				case second >= 101*hour:
					return test.after
				case second >= 50*hour && second < 50*hour+test.messages*test.interval:
					return 600
				}
				return math.NaN()
			}))
		before, after := creepPerHour(test.before), creepPerHour(test.after)
		between := max(0, test.messages-1) * test.interval / hour * creepPerHour(600)
		testkit.Near(t, fmt.Sprint(test), r.CreepDamage, before+100*max(before, after)+after+between,
			0.02*r.CreepDamage+1e-12)
	}
}

func TestARunUpToAGaugesFailureIsNoCycle(t *testing.T) {
	config := configure(t, "material: steel, points: [{name: x, gauge: a}]")
	var samples []ingest.Sample
	var offset float64 // an open bridge, behind a filter
	for i := range 3000 {
		target := 0.0
		if i >= 1000 && i < 2000 {
			target = 200_000
		}
		offset += 0.05 * (target - offset)
		samples = append(samples, row(float64(i), gauges, 300*math.Sin(float64(i)/5)+offset)...)
	}
	r := assess(t, config, samples)
	if r.MaxRange > 1700e-6 || !warns(r, "ruled_out") {
		t.Errorf("the largest range is %g, with %v", r.MaxRange, r.Warnings)
	}
}

func TestOnlyTheCycleThatTurnsOnADoubtedSpikeRestsOnIt(t *testing.T) {
	config := configure(t, "material: steel, points: [{name: x, gauge: a}]")
	var samples []ingest.Sample
	for i := range 400 {
		value := 1000 * math.Sin(float64(min(i, 300))*math.Pi/50)
		if i == 350 {
			value = 4000
		}
		samples = append(samples, row(float64(i), gauges, value+0.01*math.Sin(float64(i*i)))...)
	}
	r := assess(t, config, samples)
	// The path rises from the last trough to the spike, and falls back to zero.
	want := 0.5/testkit.SlopeLife(0.01, 0.6, 0.005) + 0.5/testkit.SlopeLife(0.01, 0.6, 0.004)
	testkit.Within(t, "doubted fatigue", r.RestsOn.DoubtedFatigue, want, 1e-3)
	if r.RestsOn.CycleCause != "doubted readings of a (spike)" || r.FatigueDamage <= want {
		t.Errorf("of %g, %+v", r.FatigueDamage, r.RestsOn)
	}
}

func TestADeclaredShuntIsLeftOutAndNoOtherStepIs(t *testing.T) {
	text := strings.Replace(common, "a: {unit: microstrain}", "a: {unit: microstrain, shunt: 2000 microstrain}", 1) +
		"  - {name: pipe, material: steel, points: [{name: x, gauge: a}]}"
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", text), configs.Offline)
	testkit.Must(t, err)
	for name, test := range map[string]struct {
		step, spread float64 // in microstrain, and in samples
		back         int
		leftOut      bool
	}{
		"the shunt":           {2000, 1, 600, true},
		"a negative one":      {-1950, 1, 600, true},
		"behind a filter":     {2000, 3, 600, true},
		"another size":        {1500, 1, 600, false},
		"a slower load":       {2000, 20, 600, false},
		"a step that is kept": {2000, 1, 9000, false},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		edge := func(samples int) float64 { return min(1, max(0, float64(samples)/test.spread)) }
		var samples []ingest.Sample
		for i := range 3000 {
			value := 100*math.Sin(float64(i)/50) + test.step*(edge(i-300)-edge(i-test.back)) + random.NormFloat64()
			samples = append(samples, row(float64(i), gauges, value)...)
		}
		r := assess(t, config, samples)
		if (r.MaxRange < 250e-6) != test.leftOut || warns(r, "ruled_out") != test.leftOut {
			t.Errorf("%s: the largest range is %g, with %v", name, r.MaxRange, r.Warnings)
		}
	}
}

func TestATestMessageIsNotHeldOnAChannelThatIsSentOnChange(t *testing.T) {
	var samples []ingest.Sample
	for _, s := range [][2]float64{{0, 300}, {1, 301}, {2, 300}, {200, 1000}, {400, 301}, {401, 300}, {402, 301}} {
		samples = append(samples, row(s[0]*hour, []string{"tc"}, s[1])...)
	}
	// Held for its max_gap of 50 h, the message would cost 0.0005.
	if r := assess(t, onChange(t, creeping), samples); r.CreepDamage > 1e-20 || !warns(r, "ruled_out") {
		t.Errorf("creep is %g, with %v", r.CreepDamage, r.Warnings)
	}
}

func TestALoneStrainBetweenTwoGapsIsNoCycleButTwoInARowAre(t *testing.T) {
	config := configure(t, "material: steel, points: [{name: x, gauge: a}]")
	for samplesOut, want := range map[int]float64{1: 200e-6, 2: 4100e-6} {
		var samples []ingest.Sample
		swing := func(from float64) {
			for i := range 101 {
				samples = append(samples, row(from+float64(i), gauges, 100*math.Sin(float64(i)*math.Pi/10))...)
			}
		}
		swing(0)
		for i := range samplesOut {
			samples = append(samples, row(50*hour+float64(i), gauges, 4000)...)
		}
		swing(100 * hour)
		testkit.Within(t, "the largest range", assess(t, config, samples).MaxRange, want, 1e-9)
	}
}

func TestSpikesOnAThermocoupleThatIsSentOnChangeAreNoShocks(t *testing.T) {
	config := hotPipe(t, 55, "on_change: true", "max_gap: 1 h")
	for _, size := range []float64{-250, -40, 15, 100, 250} {
		r := assess(t, config, transmitted(rand.New(rand.NewPCG(1, 2)), 6, 60, 1e-9, failure(60, 565+size)))
		if r.FatigueDamage > 1e-8 || !warns(r, "ruled_out") {
			t.Errorf("a spike of %g K costs %g, with %v", size, r.FatigueDamage, r.Warnings)
		}
	}
}

func TestABurnoutIsNotBridgedWithinALongMaxGap(t *testing.T) {
	var samples []ingest.Sample
	for _, s := range [][2]float64{{0, 20}, {3000, 21}, {3540, 20}, {3600, 864}, {3660, 1372}, {14000, 1372},
		{14060, 20}, {15000, 21}, {20000, 20}} {
		samples = append(samples, row(s[0], []string{"tc"}, s[1])...)
	}
	if r := assess(t, hotPipe(t, 25, "max_gap: 8 h"), samples); r.Usage > 1e-9 || !warns(r, "ruled_out") {
		t.Errorf("the usage is %g, with %v", r.Usage, r.Warnings)
	}
}
