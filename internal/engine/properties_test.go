package engine_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var rectangular = []float64{0, 45, 90}

// smallBlocks makes a short record climb several levels of the cascade.
func smallBlocks(t *testing.T, extra string) *configs.Config {
	config := configure(t, "material: steel, pipe: {outer_diameter: 200 mm, wall: 10 mm}, pressure: 12 MPa, "+
		"points: [{name: weld, rosette: {layout: rectangular, channels: [a, b, c]}"+extra+"}]")
	config.Points[0].Models[0].Counting.BlockSize = 128
	return config
}

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

// randomStrains is broadband load on all three components, in microstrain.
func randomStrains(random *rand.Rand) [][3]float64 {
	strains := make([][3]float64, 2+random.IntN(700))
	for i := 1; i < len(strains); i++ {
		for k := range 3 {
			strains[i][k] = 0.9*strains[i-1][k] + 200*random.NormFloat64()
		}
	}
	return strains
}

func randomRecord(random *rand.Rand) (samples []ingest.Sample) {
	var second float64
	for i, s := range randomStrains(random) {
		if second++; random.IntN(200) == 0 {
			second += 1000 * random.Float64()
		}
		samples = append(samples, rosette(second, rectangular, s[0], s[1], s[2])...)
		if i%7 == 0 {
			samples = append(samples, row(second, []string{"tc"}, 850+50*random.Float64())...)
		}
		if random.IntN(100) == 0 {
			samples[len(samples)-1].Value = math.NaN()
		}
	}
	return samples
}

// At the end of a batch the agent may look ahead, take the output, and be restarted.
func TestAnySplitIntoBatchesGivesTheSameResult(t *testing.T) {
	config := smallBlocks(t, ", temperature: tc")
	testkit.Check(t, func(t *rapid.T) {
		random := seeded(t)
		samples := randomRecord(random)
		whole := run(t, config, samples)
		want, wantOpen := whole.Result()

		e := start(t, config)
		var booked []result.Cycle
		for rest := samples; len(rest) > 0; {
			size := min(len(rest), 1+random.IntN(400))
			for _, s := range rest[:size] {
				e.Add(s)
			}
			rest = rest[size:]
			e.Points[0].Preview(math.MaxInt64).Result()
			booked = append(booked, e.Points[0].Take().Cycles...)
			state, err := e.Points[0].Save()
			testkit.Must(t, err)
			e = start(t, config)
			_, err = e.Points[0].Restore(state)
			testkit.Must(t, err)
		}
		last := e.Points[0].Preview(math.MaxInt64)
		got, open := last.Result()
		if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(open, wantOpen) ||
			!reflect.DeepEqual(append(booked, last.Take().Cycles...), whole.Take().Cycles) {
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
	})
}

func TestProportionalLoadEqualsAPlainASTMCount(t *testing.T) {
	config := smallBlocks(t, ", kt: 1.5, counting: {gate: 0}")
	testkit.Check(t, func(t *rapid.T) {
		random := seeded(t)
		// A fixed stress state, scaled so that its Mises stress is E times the signal.
		x, y, tau := random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		mises := math.Sqrt(x*x - x*y + y*y + 3*tau*tau)
		var signal []float64
		var samples []ingest.Sample
		for i, s := range randomStrains(random) {
			k := s[0] / mises
			signal = append(signal, s[0])
			samples = append(samples, rosette(float64(i), rectangular, k*(x-0.3*y), k*(y-0.3*x), k*2.6*tau)...)
		}
		var damage, count float64
		for size, n := range testkit.ASTMCount(signal) {
			damage, count = damage+n/testkit.SlopeLife(0.01, 0.6, 1.5*size*1e-6), count+n
		}
		got := assess(t, config, samples)
		testkit.Within(t, "damage", got.FatigueDamage, damage, 1e-9)
		testkit.Near(t, "cycles", got.CycleCount, count, 0)
	})
}

func TestTurningOrRezeroingTheGaugesChangesNothing(t *testing.T) {
	config := smallBlocks(t, "")
	testkit.Check(t, func(t *rapid.T) {
		random := seeded(t)
		turn := 360 * random.Float64()
		zero := [3]float64{5000 * random.NormFloat64(), 5000 * random.NormFloat64(), 5000 * random.NormFloat64()}
		var plain, moved []ingest.Sample
		for i, s := range randomStrains(random) {
			plain = append(plain, rosette(float64(i), rectangular, s[0], s[1], s[2])...)
			for k, sample := range rosette(float64(i), []float64{turn, turn + 45, turn + 90}, s[0], s[1], s[2]) {
				sample.Value += zero[k]
				moved = append(moved, sample)
			}
		}
		want, got := assess(t, config, plain), assess(t, config, moved)
		testkit.Within(t, "damage", got.FatigueDamage, want.FatigueDamage, 1e-6)
		testkit.Within(t, "largest range", got.MaxRange, want.MaxRange, 1e-6)
		testkit.Near(t, "f_NP", got.FNP, want.FNP, 1e-6)
	})
}

func TestBookedDamageAndCreepNeverFall(t *testing.T) {
	config := smallBlocks(t, ", temperature: tc")
	testkit.Check(t, func(t *rapid.T) {
		e := start(t, config)
		point := e.Points[0]
		var booked, creep, listed float64
		for i, s := range randomRecord(seeded(t)) {
			if e.Add(s); point.Booked() < booked {
				t.Fatalf("booked damage fell from %g to %g", booked, point.Booked())
			}
			if booked = point.Booked(); i%200 == 0 {
				result, _ := point.Result()
				if result.CreepDamage < creep || result.FatigueDamage < booked {
					t.Fatalf("creep went from %g to %g; fatigue is %g with %g booked", creep, result.CreepDamage,
						result.FatigueDamage, booked)
				}
				creep = result.CreepDamage
			}
		}
		for _, cycle := range point.Take().Cycles {
			listed += cycle.Damage
		}
		testkit.Within(t, "the listed cycles' damage", listed, booked, 1e-12)
	})
}
