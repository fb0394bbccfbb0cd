package counting

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestBothGradientsAreTheIntegralOfTheSign(t *testing.T) {
	coordinate := rapid.Map(rapid.IntRange(-3, 3), func(i int) float64 { return float64(i) })
	vector := rapid.Custom(func(t *rapid.T) Vector {
		return Vector{coordinate.Draw(t, "x"), coordinate.Draw(t, "y"), coordinate.Draw(t, "z")}
	})
	var line polyline // reused, as the product does
	testkit.Check(t, func(t *rapid.T) {
		path := pathOf(rapid.SliceOfNDistinct(vector, 2, 14, rapid.ID).Draw(t, "path")...)
		u := vector.Draw(t, "u")
		line.frame(path, Conventional)
		line.bundle()
		// With whole numbers the heights are exact. Cut each segment where it crosses the plane.
		var want Vector
		piece := func(a, b Vector, height float64) {
			want = want.plus(a.plus(b).times(math.Copysign(b.minus(a).Length()/2, height+0.25)))
		}
		for i := 1; i < len(path); i++ {
			a, b := path[i-1].Strain, path[i].Strain
			if from, to := u.dot(a), u.dot(b); from*to < 0 {
				crossing := a.plus(b.minus(a).times(from / (from - to)))
				piece(a, crossing, from)
				piece(crossing, b, to)
			} else {
				piece(a, b, from+to)
			}
		}
		testkit.Near(t, "the portable one's error", portableGradient(line.bundles, u).minus(want).Length(), 0, 1e-12)
		testkit.Near(t, "this processor's error", line.gradient(u).minus(want).Length(), 0, 1e-12)
	})
}
