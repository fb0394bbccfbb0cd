package wall

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorInstructionsRoundAsGoDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	numbers := func(count int) (all []float64) {
		for range count {
			all = append(all, random.NormFloat64())
		}
		return all
	}
	for range 200 {
		rows := 2 + random.IntN(20)
		width := rows + random.IntN(100)
		fast := covariances{width, numbers(rows * width)}
		plain := covariances{width, slices.Clone(fast.data)}
		weights := numbers(1 + random.IntN(rows-1))
		vector := numbers(width)
		scale := random.NormFloat64()
		fast.blend(rows-1, scale, weights)
		fast.scale(weights)
		fast.addOuter(rows, scale, vector)
		plain.blendFrom(0, rows-1, scale, weights)
		plain.scaleFrom(0, weights)
		plain.addOuterFrom(0, rows, scale, vector)
		if !slices.Equal(fast.data, plain.data) {
			t.Fatalf("%d rows of %d differ", rows, width)
		}
	}
}
