package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// The pipe of these tests, in mm and MPa.
const (
	outerRadius, innerRadius = 84.0, 73.0
	modulus, nu, expansion   = 200e3, 0.3, 17e-6
	// endStress is per unit of pressure.
	endStress = innerRadius * innerRadius / (outerRadius*outerRadius - innerRadius*innerRadius)
)

// plant configures one point on that pipe. Channels are added to, or replace, the usual ones.
func plant(t testkit.T, dir, channels, point string) *configs.Config {
	t.Helper()
	config, err := configs.Load(testkit.WriteFile(t, dir, "plant.yaml", fmt.Sprintf(`
materials:
  steel: {youngs_modulus: 200 GPa, poisson: 0.3, expansion: 17 microstrain/K, diffusivity: 4.2 mm2/s,
    conductivity: 18 W/mK, alpha_np: 0.8, fatigue: {a: 0.01, b: 0.6}}
channels: {<<: {a: &g {unit: microstrain}, b: *g, c: *g, d: *g, e: *g,
  tc: &t {unit: degC}, tc2: *t, fluid: *t, deep: *t, p: &p {unit: MPa}, p2: *p}, %s}
components: [{name: pipe, material: steel, pipe: {outer_diameter: 168 mm, wall: 11 mm}, pressure: p,
  points: [{name: x, %s}]}]`, channels, point)), configs.Offline)
	testkit.Must(t, err)
	return config
}

// service is what a pipe goes through, by the second.
type service struct {
	fluid, pressure, axial, torsion func(second float64) float64
}

func steady(value float64) func(float64) float64 { return func(float64) float64 { return value } }

func wave(mean, amplitude, period float64) func(float64) float64 {
	return func(second float64) float64 { return mean + amplitude*math.Sin(2*math.Pi*second/period) }
}

// shocks drops the fluid 200 K in 10 s, every 300 s, and restores it 150 s later.
func shocks(second float64) float64 {
	phase := math.Mod(second, 300)
	return 500 - 200*max(0, min((phase-60)/10, 1, (220-phase)/10))
}

var busy = service{shocks, wave(15, 10, 130), wave(0, 120, 47), wave(0, 50, 31)}

// truth is a simulated record: what the sensors show, and the stress on both faces.
type truth struct {
	samples     []ingest.Sample
	bore, outer []strainrecon.Stress
}

func (s service) simulate(seconds int) (record truth) {
	wall := simulate.Wall{OuterRadius: outerRadius, Thickness: 11, Film: 15_000, Conductivity: steady(18),
		Diffusivity: steady(4.2)}
	wall.Soak(s.fluid(0))
	random := rand.New(rand.NewPCG(8, 1))
	for second := 0.0; second < float64(seconds); second++ {
		for step := range 50 {
			wall.Step(0.02, s.fluid(max(0, second-0.98+0.02*float64(step))))
		}
		p, axial, torsion := s.pressure(second), s.axial(second), s.torsion(second)
		inside := modulus * expansion * (wall.Mean() - wall.At(11)) / (1 - nu)
		outside := modulus * expansion * (wall.Mean() - wall.At(0)) / (1 - nu)
		o := strainrecon.Stress{Axial: p*endStress + outside + axial, Hoop: 2*p*endStress + outside, Shear: torsion}
		record.outer = append(record.outer, o)
		record.bore = append(record.bore, strainrecon.Stress{
			Axial: p*endStress + inside + axial, Hoop: p*(2*endStress+1) + inside,
			Shear: torsion * innerRadius / outerRadius, Radial: -p,
		})
		const micro = 1e6 / modulus
		now := rosette(second, []float64{0, 45, 90, 135, 0}, micro*(o.Axial-nu*o.Hoop), micro*(o.Hoop-nu*o.Axial),
			micro*2*(1+nu)*o.Shear)
		for i := range now {
			now[i].Value += 300*float64(i) + random.NormFloat64() // each has its own zero
		}
		others := row(second, []string{"tc", "tc2", "deep", "fluid", "p", "p2"}, wall.At(0), wall.At(0)+3,
			wall.At(7), s.fluid(second), p, p+0.4)
		for i := range others {
			others[i].Value += 0.03 * random.NormFloat64()
		}
		record.samples = slices.Concat(record.samples, now, others)
	}
	return record
}

// count rates a true stress history with the counter alone.
func count(t *testing.T, stresses []strainrecon.Stress) (damage, maxRange float64) {
	counter, err := counting.NewCounter(counting.Options{Gate: 20e-6})
	testkit.Must(t, err)
	for i, s := range stresses {
		x, y := (s.Axial-s.Radial)/modulus, (s.Hoop-s.Radial)/modulus
		_, err := counter.Add(counting.Point{Time: int64(i), Strain: counting.Vector{X: math.Sqrt(3) / 2 * (x - y),
			Y: math.Sqrt(3) * s.Shear / modulus, Z: (x + y) / 2}})
		testkit.Must(t, err)
	}
	var axes [3]float64
	for _, block := range counter.Open() {
		for _, c := range block.Cycles {
			axes[c.Axis-1] += c.Count / testkit.SlopeLife(0.01, 0.6, (1+0.8*block.Frame.FNP)*c.Range)
			maxRange = max(maxRange, c.Range)
		}
	}
	return (axes[0]*axes[0] + axes[1]*axes[1] + axes[2]*axes[2]) / (axes[0] + axes[1] + axes[2]), maxRange
}

const (
	threeGauges = "rosette: {layout: rectangular, channels: [a, b, c]}"
	fourGauges  = "rosette: {angles: [0 deg, 45 deg, 90 deg, 135 deg], channels: [a, b, c, d]}"
)

func TestEveryRouteToTheBoreCountsNothingTwice(t *testing.T) {
	loaded, unloaded := busy.simulate(900), service{shocks, busy.pressure, steady(0), steady(0)}.simulate(900)
	for _, test := range []struct {
		point     string
		record    truth
		tolerance float64
	}{
		{"temperature: tc", unloaded, 0.03},
		{"temperature: tc, " + threeGauges, unloaded, 0.03},
		{"temperature: tc, gauge: {channel: c, angle: 90 deg}", unloaded, 0.03},
		{"temperature: tc, " + threeGauges, loaded, 0.03},
		{"temperature: tc, deep_temperature: {channel: deep, depth: 7 mm}, " + threeGauges, loaded, 0.01},
		{"fluid: {channel: fluid, film_coefficient: 15 kW/m2K}, " + threeGauges, loaded, 0.01},
	} {
		faces := map[string][]strainrecon.Stress{"inner": test.record.bore, "outer": test.record.outer}
		for surface, stresses := range faces {
			point := test.point + ", model: {f_np: block}, surface: " + surface
			got := assess(t, plant(t, t.TempDir(), "", point), test.record.samples)
			damage, maxRange := count(t, stresses)
			testkit.Within(t, surface+" range with "+test.point, got.MaxRange, maxRange, test.tolerance)
			testkit.Within(t, surface+" damage with "+test.point, got.FatigueDamage, damage, 6*test.tolerance)
			if got.Degraded || got.Coverage != 1 || warns(got, "striping_hidden") != (surface == "inner") {
				t.Errorf("%s, %s: %v %v", surface, test.point, got.Faults, got.Warnings)
			}
		}
	}
}

func TestIndicesAndATransferMatrixScaleEachLoad(t *testing.T) {
	record := service{steady(400), wave(15, 10, 100), steady(0), steady(0)}.simulate(300)
	axial, hoop := 2*endStress, 2*(2*endStress+1)
	want := 20 * math.Sqrt(((axial-hoop)*(axial-hoop)+(hoop+1)*(hoop+1)+(axial+1)*(axial+1))/2) / modulus
	for _, point := range []string{
		"indices: {pressure: 2, thermal: 9}",
		fmt.Sprintf("transfer: {pressure: [%g, %g, 0]}", axial, hoop),
		fmt.Sprintf("transfer: {pressure: [0, 0, 0], channels: [{channel: p2, per: 10 bar, stress: [%g MPa, %g MPa, "+
			"0 MPa]}]}", axial, hoop),
	} {
		testkit.Within(t, point, assess(t, plant(t, t.TempDir(), "", "surface: inner, "+point),
			record.samples).MaxRange, want, 0.01)
	}
}

func TestTheWorstAngleAroundASectionIsNamed(t *testing.T) {
	var samples []ingest.Sample
	for second := range 200 {
		// Bending peaks at 105°, where an axial force in phase adds to it.
		load := wave(0, 1, 40)(float64(second))
		strain := func(at float64) float64 { return load * (200 + 800*math.Cos((at-105)*math.Pi/180)) }
		oblique := strain(60)*(1-nu)/2 + load*300*(1+nu)
		samples = append(samples, row(float64(second), []string{"a", "b", "c", "d", "p"}, strain(0), strain(120),
			strain(240), oblique, 0)...)
	}
	const section = "section: [{channel: a, at: 0 deg}, {channel: b, at: 120 deg}, {channel: c, at: 240 deg}, " +
		"{channel: d, at: 60 deg, angle: 45 deg}]"
	for surface, radius := range map[string]float64{"outer": 1, "inner": innerRadius / outerRadius} {
		got, cycles := run(t, plant(t, t.TempDir(), "", section+", surface: "+surface), samples).Result()
		testkit.Within(t, surface, got.MaxRange, 2e-6*math.Hypot(200+800*radius, math.Sqrt(3)*300*radius), 1e-9)
		if *got.Angle != 105 || len(got.Angles) != 24 || *cycles[0].Angle != 105 || warns(got, "loads_unseen") {
			t.Errorf("%s: got %+v", surface, got)
		}
	}
}

func TestStratificationWithAndWithoutGauges(t *testing.T) {
	var samples []ingest.Sample
	for second := 0.0; second <= 7200; second += 10 {
		// So slowly that the wall is even through its thickness, the top gets 100 K hotter than the bottom.
		excess := 25 * (1 - math.Cos(2*math.Pi*second/7200))
		samples = append(samples, row(second, []string{"tc", "tc2", "a", "b", "p"}, 300+excess, 300-excess,
			-17*excess, 17*excess, 0)...)
	}
	const ring = "stratification: {thermocouples: [{channel: tc, at: 0 deg}, {channel: tc2, at: 180 deg}], " +
		"restraint: %g}"
	const section = ", section: [{channel: a, at: 0 deg}, {channel: b, at: 180 deg}]"
	for point, want := range map[string]float64{
		fmt.Sprintf(ring, 1.0): 850e-6, fmt.Sprintf(ring, 0.5): 425e-6,
		// The gauges show a pipe held straight, whatever restraint was guessed.
		fmt.Sprintf(ring, 1.0) + section: 850e-6, fmt.Sprintf(ring, 0.0) + section: 850e-6,
	} {
		got := assess(t, plant(t, t.TempDir(), "", point), samples)
		testkit.Within(t, point, got.MaxRange, want, 0.01)
		testkit.Near(t, "the worst angle", math.Mod(*got.Angle, 180), 0, 0)
	}
}

func TestAMixingTeesBoreAgainstItsForwardModel(t *testing.T) {
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", `
channels: {skin: {unit: degC, interval: 15 s}}
components: [{name: tee, material: 316h, pipe: {outer_diameter: 323.9 mm, wall: 28 mm}, pressure: 6 MPa,
  points: [{name: bore, surface: inner, temperature: skin}]}]`), configs.Offline)
	testkit.Must(t, err)
	mixing, random := testkit.NewMixing(), rand.New(rand.NewPCG(1, 2))
	var samples []ingest.Sample
	var low, high float64
	for elapsed := time.Duration(0); elapsed < 12*time.Hour; elapsed += time.Second {
		if elapsed%(15*time.Second) == 0 {
			samples = append(samples, ingest.Sample{Channel: "skin", Time: int64(elapsed),
				Value: mixing.Wall.At(0) + 0.05*random.NormFloat64()})
		}
		mixing.Advance(elapsed)
		strain := 19.7e-6 * (mixing.Wall.Mean() - mixing.Wall.At(28)) / (1 - 0.31) // 316H near 430 °C
		low, high = min(low, strain), max(high, strain)
	}
	got := assess(t, config, samples)
	testkit.Within(t, "the largest range", got.MaxRange, high-low, 0.05)
	if got.Degraded {
		t.Errorf("got %v", got.Faults)
	}
}
