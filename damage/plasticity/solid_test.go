package plasticity_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const modulus, strength, exponent, nu = 200e3, 1000.0, 0.15, 0.3

var cyclic = plasticity.Cyclic{
	Modulus:  strainrecon.Constant(modulus),
	Strength: strainrecon.Constant(strength),
	Exponent: strainrecon.Constant(exponent),
}

func plastic(stress float64) float64 { return math.Pow(stress/strength, 1/exponent) }

// modes are proportional loads with a Mises stress of 1.
// An inelastic strain p takes stiffness × p off the elastic solution.
var modes = []struct {
	name       string
	constraint plasticity.Constraint
	unit       strainrecon.Stress
	stiffness  float64
}{
	{"tension", plasticity.Constraint{Kind: plasticity.Tube}, strainrecon.Stress{Axial: 1}, 1},
	{
		"tension at 45°",
		plasticity.Constraint{Kind: plasticity.Uniaxial, Direction: 45},
		strainrecon.Stress{Axial: 0.5, Hoop: 0.5, Shear: 0.5},
		1,
	},
	{
		"torsion",
		plasticity.Constraint{Kind: plasticity.Tube},
		strainrecon.Stress{Shear: 1 / math.Sqrt(3)},
		1.5 / (1 + nu),
	},
	{"thermal", plasticity.Constraint{}, strainrecon.Stress{Axial: 1, Hoop: 1}, 0.5 / (1 - nu)},
}

func load(unit strainrecon.Stress, strain float64) plasticity.Load {
	return plasticity.Load{Elastic: strainrecon.Stress{}.Plus(strain, unit), Temperature: 600}
}

func TestMasingLoopsWithMemory(t *testing.T) {
	for _, mode := range modes {
		solid := plasticity.New(plasticity.Material{Cyclic: cyclic, Poisson: nu}, mode.constraint)
		first := func(stress float64) float64 { return stress/modulus + mode.stiffness*plastic(stress) }
		branch := func(stressRange float64) float64 { return 2 * first(stressRange/2) }
		peak := first(450)
		valley := first(450) - branch(800)
		for _, step := range [][2]float64{
			{first(100), 100}, {first(300), 300}, {peak, 450}, {peak - branch(200), 250}, {valley, -350},
			{valley + branch(650), 300}, {valley + branch(650) - branch(500), -200}, // an inner loop
			{peak, 450}, {first(520), 520}, {-first(520), -520}, // which, once closed, is forgotten
		} {
			solid.Advance(load(mode.unit, step[0]), 0, nil)
			distance := solid.Stress().Plus(-step[1], mode.unit).Mises()
			testkit.Near(t, fmt.Sprintf("%s: the distance from %g MPa", mode.name, step[1]), distance, 0, 4)
		}
	}
}

func TestTheFreeDirectionContractsByTheEffectivePoissonsRatio(t *testing.T) {
	solid := plasticity.New(plasticity.Material{Cyclic: cyclic, Poisson: nu}, modes[0].constraint)
	solid.Advance(load(modes[0].unit, 0.01), 0, nil)
	elastic := solid.Stress().Axial / modulus
	testkit.Near(t, "axial strain", solid.Strain().Axial, 0.01, 1e-12)
	testkit.Near(t, "hoop strain", solid.Strain().Hoop, -nu*elastic-0.5*(0.01-elastic), 1e-12)
}

// At a fixed strain, σ^(1−n) = σ0^(1−n) + (n − 1) k E A t.
func TestPowerLawRelaxation(t *testing.T) {
	law := plasticity.Norton{A: 1e-16, N: 5}
	for _, mode := range modes {
		for _, steps := range []int{1, 1000} {
			solid := plasticity.New(plasticity.Material{Cyclic: cyclic, Poisson: nu, Creep: law}, mode.constraint)
			held := load(mode.unit, 120/modulus)
			solid.Advance(held, 0, nil)
			var integral float64
			for range steps {
				solid.Advance(held, 1e5/float64(steps), func(hours float64) {
					integral += hours * math.Pow(solid.Stress().Mises(), 5)
				})
			}
			pace := mode.stiffness * modulus * law.A
			want := math.Pow(math.Pow(120, -4)+4*pace*1e5, -0.25)
			testkit.Within(t, mode.name+": stress", solid.Stress().Mises(), want, 0.002)
			testkit.Within(t, mode.name+": ∫σ⁵dt", integral, (120-want)/pace, 0.005)
		}
	}
}

func TestAPrimaryStressDoesNotRelax(t *testing.T) {
	material := plasticity.Material{Cyclic: cyclic, Poisson: nu, Creep: plasticity.Norton{A: 1e-13, N: 5}}
	solid := plasticity.New(material, plasticity.Constraint{})
	held := plasticity.Load{
		Elastic:     strainrecon.Stress{Axial: 2e-3, Hoop: 1e-3},
		Primary:     strainrecon.Stress{Axial: 40, Hoop: 80},
		Temperature: 600,
	}
	solid.Advance(held, 0, nil)
	solid.Advance(held, 1e6, nil)
	testkit.Near(t, "the distance from it", solid.Stress().Plus(-1, held.Primary).Mises(), 0, 0.1)
}

// The figure was calculated independently from srlife's 316H constants.
func TestKocksMecking(t *testing.T) {
	law := plasticity.KocksMecking{
		A:         -0.24831433,
		B:         -0.49196147,
		Burgers:   2.019e-7,
		Reference: 1.5e11,
		Modulus:   strainrecon.Constant(151e3),
		Poisson:   0.31,
	}
	testkit.Within(t, "the rate at 150 MPa and 600 °C", law.Rate(150, 600), 2.139e-6, 0.002)
}

func TestAnyPathKeepsItsImposedStrainAndABoundedStress(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		material := plasticity.Material{Cyclic: cyclic, Poisson: nu, Creep: plasticity.Norton{A: 1e-18, N: 6}}
		solid := plasticity.New(material, plasticity.Constraint{})
		part := rapid.Float64Range(-0.02, 0.02)
		for range 6 {
			elastic := strainrecon.Stress{
				Axial:  part.Draw(t, "axial"),
				Hoop:   part.Draw(t, "hoop"),
				Shear:  part.Draw(t, "shear"),
				Radial: part.Draw(t, "radial") / 100,
			}
			hours := rapid.Float64Range(0, 100).Draw(t, "hours")
			solid.Advance(plasticity.Load{Elastic: elastic, Temperature: 500}, hours, nil)
			got, want := solid.Strain(), elastic.Strain(nu)
			misfit := math.Abs(got.Axial-want.Axial) + math.Abs(got.Hoop-want.Hoop) + math.Abs(got.Shear-want.Shear)
			testkit.Near(t, "the strain's error", misfit, 0, 1e-9)
			testkit.Near(t, "the stress", solid.Stress().Mises(), 0, strength*math.Pow(0.2, exponent))
		}
	})
}

func TestTheCyclicCurveIsInverted(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		stress := rapid.Float64Range(1, 2000).Draw(t, "stress range")
		strain := stress/modulus + 2*plastic(stress/2)
		testkit.Within(t, "stress", cyclic.StressRange(strain, 20), stress, 1e-9)
		testkit.Within(t, "Neuber's strain", cyclic.Neuber(stress*strain, 20), strain, 1e-9)
	})
}
