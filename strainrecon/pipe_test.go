package strainrecon_test

import (
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func TestReferenceStressTendsToTheThinWallMisesStress(t *testing.T) {
	pipe := strainrecon.Pipe{OuterDiameter: 1001, Wall: 1}
	hoop := 500.0
	axial := 250.0 + 200 // p r/t, and half of it with the sustained stress
	testkit.Within(t, "stress", pipe.ReferenceStress(1, 200), math.Sqrt(hoop*hoop-hoop*axial+axial*axial), 1e-6)
}

// In a closed cylinder the Mises stress is √3 p k²/(k² − 1) on the bore, and k² times less outside.
func TestPressureInAThickWall(t *testing.T) {
	pipe := strainrecon.Pipe{OuterDiameter: 200, Wall: 50}
	testkit.Within(t, "bore", pipe.Bore(0)[strainrecon.Pressure].Mises(), math.Sqrt(3)*4/3, 1e-12)
	testkit.Within(t, "outside", pipe.Outer(0)[strainrecon.Pressure].Mises(), math.Sqrt(3)/3, 1e-12)
}

func TestStratification(t *testing.T) {
	load := func(positions, strains []float64, at, restraint float64) (sum float64) {
		ring, err := strainrecon.NewRing(positions)
		testkit.Must(t, err)
		for i, weight := range ring.Stratification(at, restraint) {
			sum += weight * strains[i]
		}
		return sum
	}
	// Linear in height: held straight, the hot top is compressed by half the difference; free, there is no stress.
	testkit.Near(t, "held", load([]float64{0, 180}, []float64{7, 5}, 0, 1), -1, 1e-9)
	testkit.Near(t, "free", load([]float64{0, 90, 180}, []float64{7, 6, 5}, 40, 0), 0, 1e-9)
	// A sharp level at mid-height is a square wave, whose first harmonic is 4/π of it.
	all := []float64{0, 89.9, 90.1, 180, 269.9, 270.1}
	step := []float64{1, 1, -1, -1, -1, 1}
	testkit.Near(t, "a sharp level, held", load(all, step, 170, 1), 1, 1e-3)
	testkit.Near(t, "a sharp level, free", load(all, step, 0, 0), 4/math.Pi-1, 1e-3)
}

func TestAPropertyIsIntegratedExactly(t *testing.T) {
	p := strainrecon.Property{{Temperature: 0, Value: 1}, {Temperature: 10, Value: 3}, {Temperature: 20, Value: 3}}
	testkit.Near(t, "the integral", p.Integral(30, -5), -(5 + 20 + 30 + 30), 1e-12)
	testkit.Near(t, "a part", p.Integral(2.5, 5), 2.5*1.75, 1e-12)
}

func TestAnIndexLeftAtZeroKeepsItsLoad(t *testing.T) {
	plain := strainrecon.Pipe{OuterDiameter: 100, Wall: 10}.Bore(30)
	for given, want := range map[strainrecon.Indices]strainrecon.Indices{
		{}:            {Pressure: 1, Thermal: 1, Torsion: 1, Moment: 1},
		{Pressure: 3}: {Pressure: 3, Thermal: 1, Torsion: 1, Moment: 1},
		{Moment: 2}:   {Pressure: 1, Thermal: 1, Torsion: 2, Moment: 2},
	} {
		got := plain.Scaled(given)
		testkit.Near(t, "pressure", got[strainrecon.Pressure].Hoop, want.Pressure*41/9, 1e-12)
		testkit.Near(t, "thermal", got[strainrecon.Thermal].Hoop, want.Thermal, 0)
		testkit.Near(t, "torsion", got[strainrecon.Torsion].Shear, want.Torsion*0.8, 1e-12)
		testkit.Near(t, "force", got[strainrecon.Axial].Axial, want.Moment, 0)
	}
}

func TestWhatIsNotDefinedIsNaN(t *testing.T) {
	for name, got := range map[string]float64{
		"a property with no rows": strainrecon.Property{}.At(20),
		"its integral":            strainrecon.Property{}.Integral(20, 30),
		"an unknown circuit":      strainrecon.Bridge{Circuit: 6, GaugeFactor: 2}.Strain(1),
	} {
		if !math.IsNaN(got) {
			t.Errorf("%s gives %g", name, got)
		}
	}
}
