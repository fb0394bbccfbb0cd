package strainrecon_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// read is Mohr's circle, a different form of the relation that the layout inverts.
func read(s strainrecon.Strain, angles []float64) (readings []float64) {
	for _, angle := range angles {
		sin, cos := math.Sincos(angle * math.Pi / 90)
		readings = append(readings, (s.Axial+s.Hoop)/2+(s.Axial-s.Hoop)/2*cos+s.Shear/2*sin)
	}
	return readings
}

func drawStrain(t *rapid.T) strainrecon.Strain {
	component := rapid.Float64Range(-0.01, 0.01)
	return strainrecon.Strain{
		Axial: component.Draw(t, "axial"),
		Hoop:  component.Draw(t, "hoop"),
		Shear: component.Draw(t, "shear"),
	}
}

func directions(angles []float64) (gauges []strainrecon.Gauge) {
	for _, angle := range angles {
		gauges = append(gauges, strainrecon.Gauge{Direction: angle})
	}
	return gauges
}

func TestRosetteRecoversTheStrainAtAnyMountingAngle(t *testing.T) {
	layouts := [][]float64{{0, 45, 90}, {0, 60, 120}, {0, 45, 90, 135}, {-10, 20, 75, 100, 160}}
	testkit.Check(t, func(t *rapid.T) {
		want := drawStrain(t)
		mounting := rapid.Float64Range(-360, 360).Draw(t, "mounting")
		var angles []float64
		for _, angle := range rapid.SampledFrom(layouts).Draw(t, "layout") {
			angles = append(angles, angle+mounting)
		}
		rosette, err := strainrecon.NewRosette(directions(angles), 0.3)
		testkit.Must(t, err)
		got := rosette.Strain(read(want, angles))
		testkit.Near(t, "axial", got.Axial, want.Axial, 1e-14)
		testkit.Near(t, "hoop", got.Hoop, want.Hoop, 1e-14)
		testkit.Near(t, "shear", got.Shear, want.Shear, 1e-14)
		testkit.Near(t, "radial", got.Radial, -(want.Axial+want.Hoop)*3/7, 1e-14)
	})
}

func TestThreeGaugesOfFourSeeAllAndTwoInventNothing(t *testing.T) {
	angles := []float64{0, 45, 90, 135}
	rosette, err := strainrecon.NewRosette(directions(angles), 0.3)
	testkit.Must(t, err)
	face := strainrecon.Pipe{}.Outer(0)
	mises := func(loads strainrecon.Loads) float64 { return face.Stress(&loads).Mises() }
	testkit.Check(t, func(t *rapid.T) {
		gauge := rapid.IntRange(0, 3)
		readings := read(drawStrain(t), angles)
		want := mises(rosette.Loads(readings))
		first := gauge.Draw(t, "first")
		second := gauge.Draw(t, "second")
		readings[first] = 1
		three := rosette.Without(func(i int) bool { return i == first })
		two := rosette.Without(func(i int) bool { return i == first || i == second })
		testkit.Near(t, "from three", mises(three.Loads(readings)), want, 1e-14)
		if got := mises(two.Loads(readings)); got > want+1e-14 {
			t.Fatalf("two gauges give %g of %g", got, want)
		}
	})
}

// Vishay TN-509: on the calibration steel, under a stress along it, a gauge has no transverse error.
func TestTransverseSensitivity(t *testing.T) {
	const k = 0.04
	single := strainrecon.NewUniaxial(strainrecon.Gauge{Transverse: k}, 0.285)
	testkit.Within(t, "as calibrated", single.Strain([]float64{1}).Axial, 1, 1e-12)
	rosette, err := strainrecon.NewRosette([]strainrecon.Gauge{
		{Transverse: k},
		{Direction: 45, Transverse: k},
		{Direction: 90, Transverse: k},
	}, 0.3)
	testkit.Must(t, err)
	want := strainrecon.Strain{Axial: 200, Hoop: 900, Shear: -500}
	along := read(want, []float64{0, 45, 90})
	across := read(want, []float64{90, 135, 180})
	for i := range along {
		along[i] = (along[i] + k*across[i]) / (1 - 0.285*k)
	}
	got := rosette.Strain(along)
	testkit.Near(t, "the error", math.Abs(got.Axial-200)+math.Abs(got.Hoop-900)+math.Abs(got.Shear+500), 0, 1e-9)
}

func TestASectionSeesWhatItsGaugesAllow(t *testing.T) {
	axial := []strainrecon.Gauge{{}, {Position: 120}, {Position: 240}}
	for _, test := range []struct {
		gauges             []strainrecon.Gauge
		bending90, torsion bool
	}{
		{[]strainrecon.Gauge{{}, {Position: 180}}, false, false},
		{axial, true, false},
		{append(axial, strainrecon.Gauge{Direction: 45, Position: 60}), true, true},
	} {
		section, err := strainrecon.NewSection(test.gauges, 0.3)
		testkit.Must(t, err)
		asExpected := section.Sees(strainrecon.Bending0) &&
			section.Sees(strainrecon.Bending90) == test.bending90 &&
			section.Sees(strainrecon.Torsion) == test.torsion
		if !asExpected {
			t.Errorf("%+v is misjudged", test)
		}
	}
}

func TestRosetteRefusesLayoutsThatCannotBeSolved(t *testing.T) {
	for _, angles := range [][]float64{{0, 90}, {0, 90, 180}, {0, 5, 10}, {0, 45, math.NaN()}, {30, 30, 120, 120}} {
		if _, err := strainrecon.NewRosette(directions(angles), 0.3); err == nil {
			t.Errorf("%v was accepted", angles)
		}
	}
}

func TestSingleGaugeAndTubeCarryNoHoopStress(t *testing.T) {
	single := strainrecon.NewUniaxial(strainrecon.Gauge{}, 0.25)
	across := strainrecon.NewUniaxial(strainrecon.Gauge{Direction: 90}, 0.25)
	tube := strainrecon.NewTube(0.5)
	for _, pair := range [][2]strainrecon.Strain{
		{single.Strain([]float64{4}), {Axial: 4, Hoop: -1, Radial: -1}},
		{across.Strain([]float64{4}), {Axial: -1, Hoop: 4, Radial: -1}},
		{tube.Strain([]float64{4, 3}), {Axial: 4, Hoop: -2, Shear: 3, Radial: -2}},
	} {
		got, want := pair[0], pair[1]
		inSurface := math.Abs(got.Axial-want.Axial) + math.Abs(got.Hoop-want.Hoop) + math.Abs(got.Shear-want.Shear)
		testkit.Near(t, "the error", inSurface+math.Abs(got.Radial-want.Radial), 0, 1e-12)
	}
	if got := tube.Strain([]float64{4}); !math.IsNaN(got.Axial) {
		t.Errorf("too few readings gave %v", got)
	}
}
