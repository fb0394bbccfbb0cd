package rainflow_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/rainflow"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestAPlateauTurnsAtItsFirstSample(t *testing.T) {
	//      5 5     6 6
	//     /   \   /
	// 0 0      2 2
	var count rainflow.Count
	count.Find([]float64{0, 0, 5, 5, 2, 2, 6, 6})
	if !slices.Equal(count.Closed, []rainflow.Cycle{{From: 2, To: 4}}) || !slices.Equal(count.Residue, []int32{0, 6}) {
		t.Errorf("closed %v, and left %v", count.Closed, count.Residue)
	}
}

func TestCountsEqualASTM(t *testing.T) {
	var count rainflow.Count // reused, as the product does
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		levels := rapid.IntRange(1, 50).Draw(t, "levels")
		dwell := rapid.SampledFrom([]int{1, 2, 700}).Draw(t, "dwell")
		signal := make([]float64, rapid.SampledFrom([]int{0, 1, 2, 3, 9, 512, 513, 514, 1025, 5000}).Draw(t, "length"))
		for i := range signal {
			signal[i] = signal[max(i-1, 0)]
			if random.IntN(dwell) == 0 {
				signal[i] = float64(random.IntN(levels) - levels/2)
			}
		}
		count.Find(signal)
		got := map[float64]float64{}
		for _, c := range count.Closed {
			got[math.Abs(signal[c.To]-signal[c.From])]++
		}
		for i := 1; i < len(count.Residue); i++ {
			got[math.Abs(signal[count.Residue[i]]-signal[count.Residue[i-1]])] += 0.5
		}
		if want := testkit.ASTMCount(signal); !maps.Equal(got, want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	})
}
