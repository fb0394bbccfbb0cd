package wall_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

const (
	diffusivity  = 4.2 // mm²/s
	conductivity = 18  // W/(m K)
)

var (
	usual = strainrecon.Pipe{OuterDiameter: 168.3, Wall: 11}
	pipes = []strainrecon.Pipe{
		{OuterDiameter: 60, Wall: 3},
		usual,
		{OuterDiameter: 324, Wall: 40},
		{OuterDiameter: 350, Wall: 80},
	}
)

func model(pipe strainrecon.Pipe, sensors ...wall.Sensor) wall.Model {
	if sensors == nil {
		sensors = []wall.Sensor{{}}
	}
	return wall.Model{
		Pipe:         pipe,
		Diffusivity:  strainrecon.Constant(diffusivity),
		Conductivity: strainrecon.Constant(conductivity),
		Sensors:      sensors,
	}
}

// rig feeds an estimator noisy readings, and keeps the profiles that it could see.
type rig struct {
	*wall.Estimator
	noise    float64
	random   *rand.Rand
	profiles []wall.Profile
}

func newRig(t testkit.T, m wall.Model, noise float64) *rig {
	estimator, err := wall.New(m)
	testkit.Must(t, err)
	return &rig{Estimator: estimator, noise: noise, random: rand.New(rand.NewPCG(3, 5))}
}

func (r *rig) read(second float64, values ...float64) {
	for i, value := range values {
		r.Add(i, int64(second*1e9), value+r.noise*r.random.NormFloat64())
	}
	seen := slices.DeleteFunc(r.Take(), func(p wall.Profile) bool { return math.IsNaN(p.Bore) })
	r.profiles = append(r.profiles, seen...)
}

// extremes are those of the mean less the bore, to which the bore's stress is proportional.
func (r *rig) extremes() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, p := range r.profiles {
		low, high = min(low, p.Mean-p.Bore), max(high, p.Mean-p.Bore)
	}
	return low, high
}

// stripe swings the bore 80 K for 40 periods. It returns the median range per period, as a share of the exact one.
func stripe(t *testing.T, m wall.Model, hertz, interval, noise float64) (share float64, r *rig) {
	exact := newSwing(m.Pipe, hertz)
	omega := 2 * math.Pi * hertz
	var gains []complex128
	for _, s := range m.Sensors {
		gain := exact.at(s.Depth)
		if m.Film > 0 {
			gain = 1 - exact.gradient()*complex(1000*conductivity/m.Film, 0)
		}
		gains = append(gains, gain/complex(1, omega*s.Lag.Seconds()))
	}
	r = newRig(t, m, noise)
	for second := 0.0; second < 45/hertz+m.LookAhead(300).Seconds(); second += interval {
		var values []float64
		for i, gain := range gains {
			offset := 2 * float64(i) // the second sensor reads 2 K high
			values = append(values, 300+offset+real(40*gain*cmplx.Exp(complex(0, omega*second))))
		}
		r.read(second, values...)
	}
	var ranges []float64
	for period := 5; period < 44; period++ {
		outside := func(p wall.Profile) bool { return int(float64(p.Time)/1e9*hertz) != period }
		part := rig{profiles: slices.DeleteFunc(slices.Clone(r.profiles), outside)}
		low, high := part.extremes()
		ranges = append(ranges, high-low)
	}
	slices.Sort(ranges)
	return ranges[len(ranges)/2] / (80 * cmplx.Abs(exact.mean()-1)), r
}

// The method's own check: an 11 mm wall passes 79% at 0.01 Hz and 9% at 0.1 Hz.
func TestTheExactSolution(t *testing.T) {
	testkit.Near(t, "gain at 0.01 Hz", cmplx.Abs(newSwing(usual, 0.01).at(0)), 0.79, 0.01)
	testkit.Near(t, "gain at 0.1 Hz", cmplx.Abs(newSwing(usual, 0.1).at(0)), 0.09, 0.005)
}

// With -v it prints the table of docs/tee.md.
func TestAccuracyAgainstFrequency(t *testing.T) {
	fluid := model(usual, wall.Sensor{Lag: 500 * time.Millisecond})
	fluid.Film = 10_000
	for _, test := range []struct {
		name            string
		model           wall.Model
		interval, noise float64
	}{
		{"3 mm, 10 Hz", model(pipes[0]), 0.1, 0.05},
		{"11 mm, 10 Hz", model(usual), 0.1, 0.05},
		{"11 mm, 1 Hz", model(usual), 1, 0.05},
		{"11 mm, 1 Hz, 0.5 K of noise", model(usual), 1, 0.5},
		{"11 mm, 1 Hz, 3 s of lag", model(usual, wall.Sensor{Lag: 3 * time.Second}), 1, 0.05},
		{"11 mm, 0.1 Hz", model(usual), 10, 0.05},
		{"40 mm, 1 Hz", model(pipes[2]), 1, 0.05},
		{"80 mm, 1 Hz", model(pipes[3]), 1, 0.05},
		{"11 mm, 10 Hz, outside and 8 mm deep", model(usual, wall.Sensor{Depth: 8}, wall.Sensor{}), 0.1, 0.05},
		{"11 mm, 20 Hz, in the fluid with 0.5 s of lag", fluid, 0.05, 0.05},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			_, probe := stripe(t, test.model, 0.01/test.interval, test.interval, test.noise)
			sight, _ := probe.Sight()
			line := fmt.Sprintf("%.2g Hz:", sight.Bandwidth)
			for _, multiple := range []float64{0.1, 0.5, 1, 1.5, 2, 3} {
				share, _ := stripe(t, test.model, multiple*sight.Bandwidth, test.interval, test.noise)
				line += fmt.Sprintf(" %.2f", share)
				if multiple <= 1 && (share < 0.88 || share > 1.08) || multiple == 3 && share > 0.9 {
					t.Errorf("at %g times the bandwidth, %.3f of the range is seen", multiple, share)
				}
			}
			t.Log(line)
		})
	}
}

func TestASteadyRampOnThinAndThickWalls(t *testing.T) {
	for _, pipe := range pipes {
		outerLag, meanLag := rampLags(pipe)
		rate := 30 / meanLag // K/s
		for _, interval := range []float64{outerLag / 50, outerLag / 5, outerLag * 2, outerLag * 100} {
			r := newRig(t, model(pipe), 0)
			for i := range 400 {
				r.read(float64(i)*interval, rate*float64(i)*interval)
			}
			middle := r.profiles[len(r.profiles)/2]
			name := fmt.Sprintf("%g mm every %.3g s", pipe.Wall, interval)
			excess := 0.0
			tolerance := 0.005
			if interval == outerLag*2 { // samples about a response time apart read a ramp up to 10% high
				excess = 0.05
				tolerance = 0.05
			}
			testkit.Near(t, name+": bore less mean", (middle.Bore-middle.Mean)/30, 1+excess, tolerance)
			testkit.Near(t, name+": bore less outer", (middle.Bore-middle.Outer)/(rate*outerLag), 1+excess, tolerance)
		}
	}
}

// Properties rise by half from 20 to 700 °C, as an austenitic steel's do.
func TestShocksWithPropertiesThatFollowTemperature(t *testing.T) {
	for _, pipe := range pipes {
		for _, film := range []float64{0, 20_000} {
			m := model(pipe)
			m.Film = film
			m.Conductivity = strainrecon.Property{{Temperature: 20, Value: 14}, {Temperature: 700, Value: 24}}
			m.Diffusivity = strainrecon.Property{{Temperature: 20, Value: 3.5}, {Temperature: 700, Value: 5.2}}
			forward := simulate.Wall{
				OuterRadius: pipe.OuterDiameter / 2, Thickness: pipe.Wall, Film: 20_000,
				Conductivity: func(c float64) float64 { return 14 + (c-20)*10/680 },
				Diffusivity:  func(c float64) float64 { return 3.5 + (c-20)*1.7/680 },
			}
			forward.Soak(550)
			r := newRig(t, m, 0.05)
			response := pipe.Wall * pipe.Wall / diffusivity
			var want float64
			for i := range 8000 {
				fourier := float64(i) / 2000
				fluid := 550 - 400*min(max(2*(fourier-1), 0), 1)
				forward.Step(response/2000, fluid)
				want = max(want, forward.Mean()-forward.At(pipe.Wall))
				if i%40 == 0 && film > 0 {
					r.read(fourier*response, fluid)
				} else if i%40 == 0 {
					r.read(fourier*response, forward.At(0))
				}
			}
			_, got := r.extremes()
			testkit.Within(t, fmt.Sprintf("the peak in %g mm with a film of %g", pipe.Wall, film), got, want, 0.02)
		}
	}
}

func TestNoiseMakesLittleFalseSwing(t *testing.T) {
	for _, pipe := range pipes {
		for _, noise := range []float64{0.02, 0.05, 0.2, 1} {
			r := newRig(t, model(pipe), noise)
			for i := range 1500 {
				r.read(float64(i)*pipe.Wall*pipe.Wall/120, 300)
			}
			low, high := r.extremes()
			sight, _ := r.Sight()
			t.Logf("%g mm, %g K of noise: %.1f K", pipe.Wall, noise, high-low)
			testkit.Near(t, "the false swing", high-low, 0, 4+5*noise)
			testkit.Within(t, "the measured noise", sight.Noise, noise, 0.25)
		}
	}
}

func TestALoggersLastDigitIsNoShock(t *testing.T) {
	r := newRig(t, model(usual), 0)
	for i := range 3000 {
		r.read(float64(i), math.Round(300+float64(i)/100))
	}
	low, high := r.extremes()
	testkit.Near(t, "the false swing", high-low, 0, 6)
}

// On a steady ramp the stress is constant, so any swing is false.
func TestUnevenSamplingGapsAndRestartsMakeNoTransient(t *testing.T) {
	_, meanLag := rampLags(usual)
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		r := newRig(t, model(usual), 0.05)
		for second := 0.0; second < 900; second += 0.2 + 1.6*random.Float64() {
			if random.IntN(150) == 0 {
				second += 100 * random.Float64() * random.Float64()
				r.Missing(0, int64(second*1e9))
			}
			r.read(second, 0.5*second)
		}
		r.Break()
		r.read(1e4)
		low, high := r.extremes()
		testkit.Near(t, "the lowest", low, -0.5*meanLag, 3)
		testkit.Near(t, "the highest", high, -0.5*meanLag, 3)
	})
}

func TestSavingAndCloningChangeNothing(t *testing.T) {
	m := model(usual, wall.Sensor{Depth: 6, Lag: time.Second}, wall.Sensor{})
	m.Diffusivity = strainrecon.Property{{Temperature: 20, Value: 3.5}, {Temperature: 700, Value: 5.2}}
	whole := newRig(t, m, 0.1)
	restored := newRig(t, m, 0.1)
	for i := range 600 {
		for _, r := range []*rig{whole, restored} {
			r.read(float64(i)/3, 300+20*math.Sin(float64(i)/20), 300+5*math.Sin(float64(i)/20-1))
		}
		if i%7 == 0 {
			restored.Clone().Break()
			saved, err := restored.MarshalBinary()
			testkit.Must(t, err)
			restored.Estimator = newRig(t, m, 0).Estimator
			testkit.Must(t, restored.UnmarshalBinary(saved))
		}
	}
	if len(whole.profiles) < 400 || !slices.Equal(whole.profiles, restored.profiles) {
		t.Errorf("%d and %d profiles, which must be equal", len(whole.profiles), len(restored.profiles))
	}
}

func TestImpossibleModelsAreRefused(t *testing.T) {
	for _, m := range []wall.Model{
		{},
		{Pipe: usual, Sensors: []wall.Sensor{{}}},
		model(usual, wall.Sensor{Depth: 11}),
		model(usual, wall.Sensor{}, wall.Sensor{Depth: 5}),
		{Pipe: usual, Diffusivity: strainrecon.Constant(4e-6), Sensors: []wall.Sensor{{}}}, // in m²/s
		{Pipe: usual, Diffusivity: strainrecon.Constant(4), Film: 100, Sensors: []wall.Sensor{{}}},
	} {
		if _, err := wall.New(m); err == nil {
			t.Errorf("%+v was accepted", m)
		}
	}
}

func TestASensorThatTheModelLacksIsIgnored(t *testing.T) {
	r := newRig(t, model(usual), 0)
	for second := range 200 {
		r.read(float64(second), 300, 900, 900)
		r.Missing(2, int64(second)*1e9)
	}
	testkit.Near(t, "the first profile's bore", r.profiles[0].Bore, 300, 1e-9)
}
