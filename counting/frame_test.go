package counting

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func pathOf(vectors ...Vector) (path []keptPoint) {
	for _, v := range vectors {
		path = append(path, keptPoint{Point: Point{Strain: v}})
	}
	return path
}

func TestFrameAgainstClosedForms(t *testing.T) {
	var circle []Vector
	for i := range 3601 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 1800)
		circle = append(circle, Vector{cos, sin, 0})
	}
	cross := []Vector{{}, {1, 0, 0}, {-1, 0, 0}, {}, {0, 1, 0}, {0, -1, 0}, {}}
	// One push-pull cycle with ten torsion cycles at its peak: 4 of its length of 44 lie along x.
	tee := []Vector{{}, {1, 0, 0}}
	for range 10 {
		tee = append(tee, Vector{1, 1, 0}, Vector{1, -1, 0}, Vector{1, 0, 0})
	}
	tee = append(tee, Vector{-1, 0, 0}, Vector{})
	centre := 10.0 / 11
	teeOffset := 40*(1-centre) + (1+centre)*(1+centre) + (1-centre)*(1-centre)

	for _, test := range []struct {
		name   string
		path   []Vector
		method Method
		centre Vector
		fnp    float64
	}{
		{"line", []Vector{{1, 2, 3}, {3, 6, 9}, {1, 2, 3}}, Improved, Vector{2, 4, 6}, 0},
		{"circle", circle, Improved, Vector{}, 1},
		{"circle from the origin", circle, Conventional, Vector{}, 1},
		{"cross along an arm", cross, Conventional, Vector{}, math.Pi / 8},
		{"cross along a diagonal", cross, Improved, Vector{}, math.Pi / 4 / math.Sqrt2},
		{"T10", tee, Improved, Vector{centre, 0, 0}, math.Pi / 2 * teeOffset / (44 * (1 + centre))},
	} {
		t.Run(test.name, func(t *testing.T) {
			frame := new(polyline).frame(pathOf(test.path...), test.method)
			testkit.Near(t, "distance from the centre", frame.Centre.minus(test.centre).Length(), 0, 1e-9)
			tolerance := 1e-5
			if test.name == "T10" { // the best axis leans a little off the torsion axis
				tolerance = 0.02
			}
			testkit.Near(t, "f_NP", frame.FNP, test.fnp, tolerance)
		})
	}
}

// sampled cuts a path into many short pieces, to integrate by brute force.
func sampled(path []keptPoint, centre Vector, f func(Vector) float64) (sum float64) {
	const pieces = 100
	for i := 1; i < len(path); i++ {
		step := path[i].Strain.minus(path[i-1].Strain)
		for k := range pieces {
			sum += f(path[i-1].Strain.plus(step.times((float64(k)+0.5)/pieces)).minus(centre)) * step.Length() / pieces
		}
	}
	return sum
}

func TestImprovedAxisIsTheGlobalMaximum(t *testing.T) {
	coordinate := rapid.Map(rapid.IntRange(-100, 100), func(i int) float64 { return float64(i) })
	vector := rapid.Custom(func(t *rapid.T) Vector {
		return Vector{coordinate.Draw(t, "x"), coordinate.Draw(t, "y"), coordinate.Draw(t, "z")}
	})
	testkit.Check(t, func(t *rapid.T) {
		path := pathOf(rapid.SliceOfNDistinct(vector, 2, 12, rapid.ID).Draw(t, "path")...)
		frame := new(polyline).frame(path, Improved)
		objective := func(u Vector) float64 {
			return sampled(path, frame.Centre, func(p Vector) float64 { return math.Abs(u.dot(p)) })
		}
		best := objective(frame.Axes[0])
		const directions = 600 // a Fibonacci lattice on a hemisphere
		for i := range directions {
			z := (float64(i) + 0.5) / directions
			sin, cos := math.Sincos(float64(i) * math.Pi * (3 - math.Sqrt(5)))
			if u := (Vector{cos * math.Sqrt(1-z*z), sin * math.Sqrt(1-z*z), z}); objective(u) > best*1.0005 {
				t.Fatalf("%v gives %g, but the chosen %v only %g", u, objective(u), frame.Axes[0], best)
			}
		}
		var radius float64
		for _, p := range path {
			radius = max(radius, p.Strain.minus(frame.Centre).Length())
		}
		offAxis := sampled(path, frame.Centre, func(p Vector) float64 { return frame.Axes[0].cross(p).Length() })
		length := sampled(path, frame.Centre, func(Vector) float64 { return 1 })
		testkit.Near(t, "f_NP", frame.FNP, math.Pi/2*offAxis/(radius*length), 1e-3)
		testkit.Near(t, "the axes' volume", math.Abs(frame.Axes[0].dot(frame.Axes[1].cross(frame.Axes[2]))), 1, 1e-9)
	})
}

// planeStress completes the strain of a free surface, where εz = −ν(εx + εy)/(1 − ν).
func planeStress(axial, hoop, shear, poisson float64) strainrecon.Strain {
	return strainrecon.Strain{Axial: axial, Hoop: hoop, Shear: shear, Radial: -poisson * (axial + hoop) / (1 - poisson)}
}

func TestMisesBasisIsMisesStressOverE(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		stress := rapid.Float64Range(-1, 1)
		nu := rapid.Float64Range(0, 0.5).Draw(t, "poisson")
		x := stress.Draw(t, "x")
		y := stress.Draw(t, "y")
		tau := stress.Draw(t, "tau")
		strain := planeStress(x-nu*y, y-nu*x, 2*(1+nu)*tau, nu)
		testkit.Near(t, "length", Mises.Vector(strain, nu).Length(), math.Sqrt(x*x-x*y+y*y+3*tau*tau), 1e-12)
	})
}

func TestPrincipalBasis(t *testing.T) {
	for name, test := range map[string]struct {
		strain strainrecon.Strain
		want   Vector
	}{
		"tension":     {planeStress(2, -1, 0, 0.5), Vector{2, 0, 0}},
		"compression": {planeStress(-2, 1, 0, 0.5), Vector{-2, 0, 0}},
		"torsion":     {planeStress(0, 0, 4, 0.5), Vector{0, 2, 0}},
		"equibiaxial": {planeStress(1, 1, 0, 0.5), Vector{2, 0, 0}}, // the strain through the wall is the largest
	} {
		if got := Principal.Vector(test.strain, 0.5); got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
