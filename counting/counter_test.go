package counting

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func obliquePoint(i int, x float64) Point {
	return Point{Time: int64(i), Strain: Vector{2.0 / 7, -3.0 / 7, 6.0 / 7}.times(x), Temperature: nan}
}

// feed adds a signal along a fixed, oblique direction, and returns the booked blocks.
func feed(t testkit.T, options Options, signal []float64) (*Counter, []Block) {
	counter, err := NewCounter(options)
	testkit.Must(t, err)
	var booked []Block
	for i, x := range signal {
		blocks, err := counter.Add(obliquePoint(i, x))
		testkit.Must(t, err)
		booked = append(booked, blocks...)
	}
	return counter, booked
}

func countsByRange(blocks []Block) map[float64]float64 {
	counts := map[float64]float64{}
	for _, block := range blocks {
		for _, cycle := range block.Cycles {
			counts[math.Round(cycle.Range)] += cycle.Count
		}
	}
	return counts
}

func TestWorkedExampleOfASTME1049(t *testing.T) {
	//  5        /\          4
	//          /  \  3     /\
	//     1   /    \/\    /  \
	// -2 /\  /    -1  \  /    -2
	//     -3           -4
	signal := []float64{-2, 1, -3, 5, -1, 3, -4, 4, -2}
	counter, _ := feed(t, Options{}, signal)
	want := map[float64]float64{3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
	if got := countsByRange(counter.Open()); !maps.Equal(got, want) || !maps.Equal(testkit.ASTMCount(signal), want) {
		t.Errorf("got %v, and %v from the reference; want %v", got, testkit.ASTMCount(signal), want)
	}
	want = map[float64]float64{3: 1, 4: 1, 7: 1, 9: 1}
	if got := countsByRange(counter.OpenRepeated()); !maps.Equal(got, want) {
		t.Errorf("repeated: got %v, want %v", got, want)
	}
	closed := counter.Open()[0].Cycles[0]
	if closed.Start != 4 || closed.End != 5 || closed.Axis != 1 || math.Abs(closed.Mean-1) > 1e-12 {
		t.Errorf("the closed cycle is %+v, want the one from −1 to 3", closed)
	}
}

// wander draws whole numbers with many ties: noise on a slow walk.
func wander(t *rapid.T) []float64 {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	noise := rapid.IntRange(1, 200).Draw(t, "noise")
	drift := rapid.IntRange(0, 30).Draw(t, "drift")
	signal := make([]float64, rapid.IntRange(0, 30).Draw(t, "hundreds")*100+rapid.IntRange(0, 99).Draw(t, "length"))
	level := 0
	for i := range signal {
		level += random.IntN(2*drift+1) - drift
		signal[i] = float64(level + random.IntN(noise+1))
	}
	return signal
}

func TestProportionalLoadEqualsASTMAboveTheGate(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		signal := wander(t)
		options := Options{
			BlockSize: rapid.IntRange(80, 300).Draw(t, "block"),
			Gate:      rapid.SampledFrom([]float64{0, 4.5, 20.5}).Draw(t, "gate"),
			FNP:       rapid.SampledFrom([]Weighting{ByLength, Local}).Draw(t, "f_NP"),
		}
		counter, booked := feed(t, options, signal)
		want := testkit.ASTMCount(signal)
		maps.DeleteFunc(want, func(size, _ float64) bool { return size <= options.Gate })
		if got := countsByRange(append(booked, counter.Open()...)); !maps.Equal(got, want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	})
}

func TestRepeatedBlockEqualsOneMorePeriod(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		signal := wander(t)
		counter, booked := feed(t, Options{BlockSize: 128}, signal)
		twice := append(append([]float64{}, signal...), signal...)
		want := testkit.ASTMCount(append(twice, signal...))
		for size, count := range testkit.ASTMCount(twice) {
			want[size] -= count
		}
		maps.DeleteFunc(want, func(_, count float64) bool { return count == 0 })
		if got := countsByRange(append(booked, counter.OpenRepeated()...)); !maps.Equal(got, want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	})
}

func TestSavingCloningAndLookingChangeNothing(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		options := Options{Gate: 0.5, BlockSize: 64, FNP: Weighting(random.IntN(2)) * Local}
		plain, _ := NewCounter(options)
		disturbed, _ := NewCounter(options)
		var want, got []Block
		for i := range 400 {
			p := Point{
				Time:        int64(i),
				Strain:      Vector{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()},
				Temperature: random.Float64(),
			}
			blocks, _ := plain.Add(p)
			want = append(want, blocks...)
			blocks, _ = disturbed.Add(p)
			got = append(got, blocks...)
			if random.IntN(60) == 0 {
				disturbed.Open()
				saved, err := disturbed.Clone().MarshalBinary()
				testkit.Must(t, err)
				disturbed, _ = NewCounter(options)
				testkit.Must(t, disturbed.UnmarshalBinary(saved))
			}
		}
		if fmt.Sprint(got, disturbed.Open()) != fmt.Sprint(want, plain.Open()) {
			t.Fatalf("the counts differ")
		}
	})
}

func TestClonesGoTheirOwnWays(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		options := Options{BlockSize: 200}
		past := wander(t)
		original, _ := feed(t, options, past)
		counters := []*Counter{original, original.Clone(), original.Clone()}
		futures := [][]float64{wander(t), wander(t), nil}
		for i := range max(len(futures[0]), len(futures[1])) { // in turn, so that a shared page would be overwritten
			for k, future := range futures {
				if i < len(future) {
					_, err := counters[k].Add(obliquePoint(len(past)+i, future[i]))
					testkit.Must(t, err)
				}
			}
		}
		for k, future := range futures {
			alone, _ := feed(t, options, slices.Concat(past, future))
			if fmt.Sprint(counters[k].Open()) != fmt.Sprint(alone.Open()) {
				t.Fatalf("counter %d differs from one that was never cloned", k)
			}
		}
	})
}

func pointsHeld(c *Counter) (points int) {
	for _, level := range c.levels {
		points += level.size()
	}
	return points
}

func TestSlowCyclesSurviveThousandsOfBlocksInLittleMemory(t *testing.T) {
	signal := make([]float64, 600_001)
	for i := range signal {
		signal[i] = math.Round(-1000*math.Cos(float64(i)*2*math.Pi/200_000)) + float64(i%2)*100
	}
	counter, booked := feed(t, Options{Gate: 20, BlockSize: 128}, signal)
	if got := countsByRange(append(booked, counter.Open()...))[2100]; got != 3 {
		t.Errorf("counted %g of the 3 slow cycles", got)
	}
	if pointsHeld(counter) > 5*128 {
		t.Errorf("holds %d points", pointsHeld(counter))
	}
}

func TestEndlessDecayOrGrowthIsBoundedAndNotUndercounted(t *testing.T) {
	for _, slope := range []float64{-1, 1} {
		signal := make([]float64, 50_000)
		for i := range signal {
			signal[i] = (60_000 + slope*float64(i)) * float64(1-2*(i%2))
		}
		counter, booked := feed(t, Options{BlockSize: 256}, signal)
		cubed := func(counts map[float64]float64) (sum float64) {
			for size, count := range counts {
				sum += count * size * size * size
			}
			return sum
		}
		ratio := cubed(countsByRange(append(booked, counter.Open()...))) / cubed(testkit.ASTMCount(signal))
		if ratio < 1-1e-12 || ratio > 1.01 {
			t.Errorf("slope %g: %g times the whole-record damage", slope, ratio)
		}
		if pointsHeld(counter) > 10*256 {
			t.Errorf("slope %g: holds %d points", slope, pointsHeld(counter))
		}
	}
}

func TestACycleKeepsItsHottestMomentThroughGateAndCascade(t *testing.T) {
	for _, hottest := range []float64{600, math.Inf(1)} {
		counter, _ := NewCounter(Options{Gate: 20, BlockSize: 64})
		for i := range 10_001 {
			p := Point{Time: int64(i), Strain: Vector{X: float64(i) + float64(i/2%2)*100}, Temperature: 20}
			if i == 4321 { // in mid-leg, where the gate drops it
				p.Temperature = hottest
			}
			_, err := counter.Add(p)
			testkit.Must(t, err)
		}
		var largest Cycle
		for _, block := range counter.Open() {
			for _, cycle := range block.Cycles {
				if cycle.Range > largest.Range {
					largest = cycle
				}
			}
		}
		if largest.Range < 10_000 || largest.Temperature != hottest {
			t.Errorf("the ramp is %+v, want it at %g °C", largest, hottest)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, options := range []Options{{Gate: -1}, {Gate: nan}, {BlockSize: 3}, {Method: 7}, {FNP: 4}} {
		if _, err := NewCounter(options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	counter, _ := feed(t, Options{}, []float64{0, 5})
	for _, x := range []float64{nan, math.Inf(-1), 1e200} {
		if _, err := counter.Add(Point{Strain: Vector{X: x}}); err == nil {
			t.Errorf("%g was accepted", x)
		}
	}
	if _, err := new(Counter).Add(Point{}); err == nil {
		t.Error("the zero Counter took a point")
	}
	if counter.UnmarshalBinary([]byte("junk")) == nil {
		t.Error("junk was restored")
	}
	if got := countsByRange(counter.Open()); !maps.Equal(got, map[float64]float64{5: 0.5}) {
		t.Errorf("refusals changed the count to %v", got)
	}
}
