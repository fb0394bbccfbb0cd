package counting

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestALoopHasTheHottestPointUntilItCloses(t *testing.T) {
	var r axisCount
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		path := pathOf(Vector{X: -1}, Vector{X: -2})
		for _, x := range wander(t) {
			hottest := []float64{nan, 700 * random.Float64()}[random.IntN(2)]
			path = append(path, keptPoint{Point: Point{Strain: Vector{X: x}}, hottest: hottest})
		}
		r.project(path, Vector{X: 1})
		r.count(path)
		check := func(l loop, end int32) {
			want := nan
			for _, p := range path[l.from+1 : end+1] {
				want = hotter(want, p.hottest)
			}
			if noneAsColdest(l.hottest) != noneAsColdest(want) {
				t.Fatalf("%+v ends at %d, and should be at %g °C", l, end, want)
			}
		}
		for _, l := range r.closed {
			end := l.to
			for (r.values[end]-r.values[l.from])*(r.values[l.to]-r.values[l.from]) > 0 {
				end++
			}
			check(l, end)
		}
		for i := range len(r.residue) - 2 {
			check(leg(r.residue, i), r.residue[i+1].index)
		}
		check(leg(r.residue, len(r.residue)-2), int32(len(path)-1))
	})
}
