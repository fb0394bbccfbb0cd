package damage_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

var trials = flag.Int("trials", 60, "the number of short records in each test of added load")

func (a microstrain) plus(k float64, b microstrain) microstrain {
	return microstrain{a[0] + k*b[0], a[1] + k*b[1], a[2] + k*b[2]}
}

// sampleAt is the sample that the Mises basis draws at a point.
func sampleAt(second int, p microstrain) *damage.Sample {
	difference, mean := p[0]*1e-6/math.Sqrt(3), p[2]*1e-6
	stress := strainrecon.Stress{Axial: mean + difference, Hoop: mean - difference, Shear: p[1] * 1e-6 / math.Sqrt(3)}
	return &damage.Sample{Time: int64(second) * 1e9, Elastic: stress, Temperature: 20, Metal: 20}
}

func gatedAccount(t *testing.T, weighting counting.Weighting, blockSize int) *damage.Account {
	model := damage.DefaultModel()
	model.Counting = counting.Options{Gate: 20e-6, BlockSize: blockSize, FNP: weighting}
	account, err := damage.NewAccount(model, steel(), smooth)
	testkit.Must(t, err)
	return account
}

func addPoint(t *testing.T, account *damage.Account, second int, p microstrain) []damage.Block {
	blocks, err := account.Add(sampleAt(second, p))
	if err != nil {
		t.Fatal(err)
	}
	return blocks
}

func openDamage(account *damage.Account) float64 {
	open, _ := account.Open()
	return sumOf(open)
}

// damagesAfter returns the damage, booked and open, after each of some rising numbers of samples.
func damagesAfter(t *testing.T, account *damage.Account, path []microstrain, samples ...int) (damages []float64) {
	var booked float64
	next := 0
	for _, end := range samples {
		for ; next < end; next++ {
			booked += sumOf(addPoint(t, account, next, path[next]))
		}
		damages = append(damages, booked+openDamage(account))
	}
	return damages
}

func defaultDamage(t *testing.T, path []microstrain) float64 {
	return damagesAfter(t, gatedAccount(t, damage.DefaultModel().Counting.FNP, 0), path, len(path))[0]
}

// loadMaker draws random loads.
type loadMaker struct{ *rand.Rand }

func (m *loadMaker) between(low, high float64) float64 { return low * math.Pow(high/low, m.Float64()) }

// direction is a unit vector. A third are along an axis, as a plant's loads and their ties often are.
func (m *loadMaker) direction() (v microstrain) {
	if m.IntN(3) == 0 {
		v[m.IntN(3)] = 1
		return v
	}
	v = microstrain{m.NormFloat64(), m.NormFloat64(), m.NormFloat64()}
	return microstrain{}.plus(1/math.Sqrt(v[0]*v[0]+v[1]*v[1]+v[2]*v[2]), v)
}

// regime appends a spell of one kind of load, with about so many samples to a cycle.
func (m *loadMaker) regime(path []microstrain, cycles, period int) []microstrain {
	size := m.between(600, 2500)
	a, b := m.direction(), m.direction()
	var centre microstrain
	if m.IntN(3) == 0 {
		centre = centre.plus(size*m.Float64(), m.direction())
	}
	moveTo := func(to microstrain, samples int) {
		from := path[len(path)-1]
		for i := range samples {
			share := float64(i+1) / float64(samples)
			path = append(path, from.plus(-share, from).plus(share, to))
		}
	}
	switch kind := m.IntN(5); kind {
	case 0, 1: // lines and ellipses, some of which grow or decay
		aspect, growth := float64(kind)*m.Float64(), float64(m.IntN(3)-1)*m.Float64()/2
		moveTo(centre.plus(size*aspect, b), period/4)
		for i := range cycles * period {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(period))
			amplitude := size * (1 + growth*float64(i)/float64(cycles*period))
			path = append(path, centre.plus(amplitude*sin, a).plus(amplitude*aspect*cos, b))
		}
	case 2: // pulses
		moveTo(centre, period/4)
		for range cycles {
			moveTo(centre.plus(2*size, a), period/4)
			moveTo(centre, period/4)
			moveTo(centre, period/2)
		}
	case 3: // a polygon with holds, like a start and a stop
		corners := make([]microstrain, 3+m.IntN(3))
		for i := range corners {
			corners[i] = centre.plus(size*m.between(0.5, 1.3), m.direction())
		}
		for range cycles {
			for i, corner := range corners {
				moveTo(corner, period/4)
				moveTo(corner, i%2*period/2)
			}
		}
	case 4: // random corners
		for range 3 * cycles {
			moveTo(centre.plus(size*m.NormFloat64()/2, a).plus(size*m.NormFloat64()/3, m.direction()), period/3)
		}
	}
	return path
}

// record is one to four regimes, of up to so many cycles each.
func (m *loadMaker) record(mostCycles float64, period int) []microstrain {
	path := []microstrain{{}}
	for range 1 + m.IntN(4) {
		path = m.regime(path, int(m.between(1, mostCycles)), period)
	}
	return path
}

// vibration has an amplitude of 1. It is a line or an ellipse, and some last for only a part of the record.
func (m *loadMaker) vibration(samples int) []microstrain {
	a, b := m.direction(), m.direction()
	aspect := float64(m.IntN(3)/2) * m.Float64()
	period := m.between(5, 12)
	from, to := 0, samples
	if m.IntN(3) == 0 {
		from = m.IntN(samples)
		to = from + m.IntN(samples-from)
	}
	path := make([]microstrain, samples)
	for i := from; i < to; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / period)
		path[i] = microstrain{}.plus(sin, a).plus(aspect*cos, b)
	}
	return path
}

func superposed(path []microstrain, amplitude float64, vibration []microstrain) []microstrain {
	sum := make([]microstrain, len(path))
	for i := range path {
		sum[i] = path[i].plus(amplitude, vibration[i])
	}
	return sum
}

// rivals is two or three regimes of like size and length in different directions, so that none outweighs the others.
func (m *loadMaker) rivals() []microstrain {
	const period = 60
	path := []microstrain{{}}
	size, cycles, aspect := m.between(800, 2000), m.between(10, 200), float64(m.IntN(2))*m.Float64()
	for range 2 + m.IntN(2) {
		a, b := m.direction(), m.direction()
		for i := range period * int(cycles*m.between(0.7, 1.4)) {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / period)
			path = append(path, microstrain{}.plus(size*sin, a).plus(size*aspect*(1-cos), b))
		}
	}
	return path
}

// checkRatios draws a ratio of damages from each of some seeds. At most one in a hundred may lie outside some bounds,
// so none in a run of the usual size. docs/method.md quotes what this logs for -trials 2000.
func checkRatios(t *testing.T, name string, count int, lowest, highest float64, ratio func(*loadMaker) float64) {
	t.Helper()
	var ratios []float64
	var outside []int
	for seed := range count {
		r := ratio(&loadMaker{rand.New(rand.NewPCG(uint64(seed), 1))})
		ratios = append(ratios, r)
		if !(r >= lowest && r <= highest) {
			outside = append(outside, seed)
		}
	}
	t.Logf("%s: %d records, from %.3f to %.3f, and these seeds outside %g to %g: %v",
		name, count, slices.Min(ratios), slices.Max(ratios), lowest, highest, outside)
	if 100*len(outside) > count {
		t.Errorf("%s: too many ratios lie outside their bounds", name)
	}
}

func TestLaterLoadTakesLittleFromDamage(t *testing.T) {
	// The ratio is the deepest fall between any two of six moments.
	upTo := func(mostCycles float64) func(*loadMaker) float64 {
		return func(m *loadMaker) float64 {
			path := m.record(mostCycles, 24)
			start := len(path)
			path = m.regime(path, int(m.between(1, mostCycles)), 24)
			ends := []int{start, len(path)}
			for range 4 {
				ends = append(ends, start+int(m.between(1, float64(len(path)-start))))
			}
			slices.Sort(ends)
			damages := damagesAfter(t, gatedAccount(t, counting.Local, 0), path, ends...)
			lowest := 1.0
			for i := 1; i < len(damages); i++ {
				lowest = min(lowest, damages[i]/slices.Max(damages[:i]))
			}
			return lowest
		}
	}
	checkRatios(t, "few cycles", *trials, 0.9, 1, upTo(8))
	checkRatios(t, "many cycles", *trials/10, 0.9, 1, upTo(600))
}

func TestAVibrationTakesLittleFromDamage(t *testing.T) {
	shaken := func(m *loadMaker, path []microstrain) float64 {
		return defaultDamage(t, superposed(path, m.between(5, 1000), m.vibration(len(path)))) / defaultDamage(t, path)
	}
	checkRatios(t, "few cycles", *trials/2, 0.9, math.Inf(1), func(m *loadMaker) float64 {
		return shaken(m, m.record(8, int(m.between(60, 1000))))
	})
	checkRatios(t, "many cycles", *trials/10, 0.9, math.Inf(1), func(m *loadMaker) float64 {
		return shaken(m, m.record(300, 60))
	})
	checkRatios(t, "rival regimes", *trials/10, 0.9, math.Inf(1), func(m *loadMaker) float64 {
		return shaken(m, m.rivals())
	})
}

// The vibration grows by 2 µε, from nothing up to 300 µε, through the gate and past the ends of blocks.
func TestAGrowingVibrationMakesNoLeap(t *testing.T) {
	checkRatios(t, "a step", *trials/4, 0.8, 1.25, func(m *loadMaker) float64 {
		path := m.record(30, int(m.between(60, 300)))
		if m.IntN(4) == 0 {
			path = m.rivals()
		}
		vibration := m.vibration(len(path))
		amplitude := m.between(4, 300) - 4
		return defaultDamage(t, superposed(path, amplitude+2, vibration)) /
			defaultDamage(t, superposed(path, amplitude, vibration))
	})
}

// The ratio is the largest change over one sample that books a block. Blocks of 1024 points fill a second level.
func TestTheEndOfABlockMakesNoLeap(t *testing.T) {
	checkRatios(t, "a block's end", *trials/10, 0.8, 1.25, func(m *loadMaker) float64 {
		path := m.record(100, 120)
		path = superposed(path, m.between(20, 300), m.vibration(len(path)))
		account := gatedAccount(t, counting.Local, 1024<<(2*m.IntN(2)))
		var booked float64
		largest := 1.0
		for second := range path {
			before := account.Clone()
			blocks := addPoint(t, account, second, path[second])
			if len(blocks) == 0 {
				continue
			}
			ratio := (booked + sumOf(blocks) + openDamage(account)) / (booked + openDamage(before))
			booked += sumOf(blocks)
			if math.Abs(math.Log(ratio)) > math.Abs(math.Log(largest)) {
				largest = ratio
			}
		}
		return largest
	})
}
