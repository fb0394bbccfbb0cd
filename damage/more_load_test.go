package damage_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

var trials = flag.Int("trials", 25, "the number of records in each test of added load")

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

// damagesAfter returns the damage, booked and open, after each of some rising numbers of samples.
func damagesAfter(t *testing.T, account *damage.Account, path []microstrain, samples ...int) (damages []float64) {
	var booked float64
	next := 0
	for _, end := range samples {
		for ; next < end; next++ {
			blocks, err := account.Add(sampleAt(next, path[next]))
			testkit.Must(t, err)
			booked += sumOf(blocks)
		}
		open, _ := account.Open()
		damages = append(damages, booked+sumOf(open))
	}
	return damages
}

func defaultDamage(t *testing.T, path []microstrain) float64 {
	return damagesAfter(t, gatedAccount(t, damage.DefaultModel().Counting.FNP, 0), path, len(path))[0]
}

// loadMaker draws random loads.
type loadMaker struct {
	*rand.Rand
	kinds []int
}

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
	kind := m.IntN(5)
	m.kinds = append(m.kinds, kind, cycles, int(size))
	switch kind {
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
