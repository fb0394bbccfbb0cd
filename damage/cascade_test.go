package damage_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

type microstrain [3]float64

func damageOf(t *testing.T, path []microstrain, blockSize int) (total float64) {
	counter, err := counting.NewCounter(counting.Options{Gate: 20e-6, BlockSize: blockSize})
	testkit.Must(t, err)
	var blocks []counting.Block
	for i, v := range path {
		strain := counting.Vector{X: v[0] * 1e-6, Y: v[1] * 1e-6, Z: v[2] * 1e-6}
		booked, err := counter.Add(counting.Point{Time: int64(i), Strain: strain})
		testkit.Must(t, err)
		blocks = append(blocks, booked...)
	}
	for _, block := range append(blocks, counter.Open()...) {
		total += new(damage.DefaultModel()).Rate(block, steel(), smooth).Damage
	}
	return total
}

func wave(i, period, amplitude float64) float64 { return amplitude * math.Sin(2*math.Pi*i/period) }

// load is a random member of a family of paths, in microstrain and samples.
type load struct {
	random                                    *rand.Rand
	size, period, vibration, beat, aspect, ar float64
	drift                                     microstrain
}

var families = []struct {
	name            string
	lowest, highest float64
	at              func(l *load, i float64) microstrain
}{
	{"ellipses", 0.9, 1.25, func(l *load, i float64) microstrain {
		return microstrain{wave(i+1.25*l.beat, 5*l.beat, l.size), wave(i, 5*l.beat, l.aspect*l.size)}
	}},
	{"random on three axes", 0.9, 1.25, func(l *load, _ float64) microstrain {
		for k, size := range []float64{150, 150 * l.aspect, 80} {
			l.drift[k] = l.ar*l.drift[k] + size*l.random.NormFloat64()
		}
		return l.drift
	}},
	{"T10 blocks", 0.95, 1.05, func(l *load, i float64) microstrain {
		if phase := math.Mod(i, 440); phase >= 10 && phase < 410 {
			return microstrain{l.size, wave(phase-10, 40, l.size)}
		}
		return microstrain{wave(math.Mod(i+30, 440)-30, 40, l.size), 2 * l.random.NormFloat64()}
	}},
	{"slow cycles across a vibration", 0.95, 1.25, func(l *load, i float64) microstrain {
		return microstrain{wave(i, l.period, l.size), wave(i, l.beat, l.vibration)}
	}},
	{"slow cycles under an oblique vibration", 0.95, 1.25, func(l *load, i float64) microstrain {
		slow := wave(i, l.period, l.size)
		fast := wave(i, l.beat, l.vibration)
		return microstrain{0.6*slow + fast, fast, 0.8 * slow}
	}},
	{"slow circles under a vibration", 0.8, 1.25, func(l *load, i float64) microstrain {
		fast := wave(i, l.beat, l.vibration)
		return microstrain{wave(i+l.period/4, l.period, l.size) + fast, wave(i, l.period, l.size) + fast}
	}},
	// Counted whole, the vibration can tilt the frame and split a pulse over two axes, which loses damage.
	{"pulses under a vibration", 0.95, 3, func(l *load, i float64) microstrain {
		fast := wave(i, l.beat, l.vibration)
		x := (math.Mod(i, l.period) - l.period/2) / (100 * l.aspect)
		return microstrain{fast, fast, 2 * l.size * math.Exp(-x*x)}
	}},
}

func randomMember(seed uint64, samples int, at func(*load, float64) microstrain) []microstrain {
	random := rand.New(rand.NewPCG(seed, 7))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	l := &load{
		random: random, size: between(1000, 2200), period: between(4000, 14_000), vibration: between(40, 120),
		beat: between(6, 12), ar: between(0.85, 0.97), aspect: between(0.5, 1),
	}
	path := make([]microstrain, samples)
	for i := range path {
		path[i] = at(l, float64(i))
	}
	return path
}

// The papers count a record whole, which is what one block of unlimited size does.
// docs/method.md quotes the ratios that this test logs.
func TestCascadeStaysCloseToTheWholeRecord(t *testing.T) {
	for _, family := range families {
		var ratios []float64
		for seed := range uint64(15) {
			path := randomMember(seed, 40_000, family.at)
			ratios = append(ratios, damageOf(t, path, 0)/damageOf(t, path, 2*len(path)))
		}
		slices.Sort(ratios)
		lowest, highest := ratios[0], ratios[len(ratios)-1]
		t.Logf("%-36s lowest %.2f, median %.2f, highest %.2f", family.name, lowest, ratios[len(ratios)/2], highest)
		if lowest < family.lowest || highest > family.highest {
			t.Errorf("%s: want %g to %g times the whole-record damage", family.name, family.lowest, family.highest)
		}
	}
}
