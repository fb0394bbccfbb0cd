package damage_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func TestARefusalNamesTheFieldAtFault(t *testing.T) {
	type settings struct {
		model    damage.Model
		material *damage.Material
		site     damage.Site
	}
	curve := func(c damage.Curve) func(*settings) {
		return func(s *settings) { s.material.Fatigue.Curve = c }
	}
	for want, spoil := range map[string]func(*settings){
		"Model.Criterion":       func(s *settings) { s.model = damage.Model{} },
		"Model.Creep":           func(s *settings) { s.model = damage.Model{Criterion: damage.ItohSakane} },
		"Model.StrainFactor":    func(s *settings) { s.model.StrainFactor = 0 },
		"Model.LifeFactor":      func(s *settings) { s.model.LifeFactor = math.NaN() },
		"Model.Basis":           func(s *settings) { s.model.Basis = 2 },
		"Model.Counting.Gate":   func(s *settings) { s.model.Counting.Gate = 20 },
		"Model.Notch.Method 4":  func(s *settings) { s.model.Notch.Method = 4 },
		"needs a Profile":       func(s *settings) { s.model.Notch.Method = damage.PeakOverKt },
		"Site.Kt":               func(s *settings) { s.site.Kt = -1 },
		"Site.Ks":               func(s *settings) { s.site.Ks = math.Inf(1) },
		"Site.Constraint":       func(s *settings) { s.site.Constraint.Kind = 3 },
		"material is nil":       func(s *settings) { s.material = nil },
		"Material.Rupture":      func(s *settings) { s.material.Rupture.Law = nil },
		"Material.ShearFatigue": func(s *settings) { s.material.ShearFatigue.Curve = damage.Table{} },
		"UniversalSlope":        curve(damage.UniversalSlope{}),
		"CoffinManson":          curve(damage.CoffinManson{Elastic: 0.005, B: 0.09, Plastic: 0.3, C: 0.55}),
		"Langer":                curve(damage.Bands{{Curve: damage.Langer{B: 0.3, Exponent: -0.5}}}),
		"Table's rows":          curve(damage.Table{{Cycles: 1000, Range: 0.01}, {Cycles: 10, Range: 0.04}}),
		"at least one Band":     curve(damage.Bands{}),
		"Band needs a Curve":    curve(damage.Bands{{UpTo: 100}}),
		"lacks youngs_modulus": func(s *settings) {
			s.model.StressPath = true
			s.material.YoungsModulus = strainrecon.Property{}
		},
	} {
		s := settings{model: damage.DefaultModel(), material: steel()}
		spoil(&s)
		account, err := damage.NewAccount(s.model, s.material, s.site)
		if account != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	if _, err := new(damage.Account).Add(&damage.Sample{}); err == nil {
		t.Error("the zero Account took a sample")
	}
}

func TestFactorsLeftAtZeroHideNoDamage(t *testing.T) {
	model := damage.Model{Criterion: damage.ItohSakane, Creep: damage.TimeFraction}
	block := counting.Block{Cycles: []counting.Cycle{{Axis: 1, Range: 0.006, Count: 1}}}
	testkit.Within(t, "a block rated alone", model.Rate(block, steel(), damage.Site{}).Damage, perCycle(0.006), 1e-9)
	torsion := repeat(t, steel(), damage.Site{Kt: 2}, sine(0, 0.003, 0, 1), func(*damage.Model) {})
	testkit.Within(t, "torsion with Kt alone", torsion.damage, perCycle(2*0.006), 1e-9)
}

func TestASampleKeepsTheStrainThatMadeIt(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		part := rapid.Float64Range(-0.05, 0.05)
		want := strainrecon.Strain{Axial: part.Draw(t, "x"), Hoop: part.Draw(t, "y"), Shear: part.Draw(t, "γ")}
		poisson := rapid.Float64Range(0, 0.5).Draw(t, "ν")
		s, err := damage.SampleFromStrain(7, want, poisson, 500)
		testkit.Must(t, err)
		got := s.Elastic.Strain(poisson)
		testkit.Near(t, "axial", got.Axial, want.Axial, 1e-15)
		testkit.Near(t, "hoop", got.Hoop, want.Hoop, 1e-15)
		testkit.Near(t, "shear", got.Shear, want.Shear, 1e-15)
		if s.Time != 7 || s.Temperature != 500 || s.Metal != 500 {
			t.Fatalf("got %+v", s)
		}
	})
}

func TestSamplesInOtherUnitsAreRefused(t *testing.T) {
	errorOf := func(_ damage.Sample, err error) error { return err }
	for name, err := range map[string]error{
		"a stress in Pa":  errorOf(damage.SampleFromStress(0, strainrecon.Stress{Hoop: 2e8}, modulus, 20)),
		"a modulus in Pa": errorOf(damage.SampleFromStress(0, strainrecon.Stress{Hoop: 200}, 2e11, 20)),
		"a stress of NaN": errorOf(damage.SampleFromStress(0, strainrecon.Stress{Radial: math.NaN()}, modulus, 20)),
		"microstrain":     errorOf(damage.SampleFromStrain(0, strainrecon.Strain{Shear: 500}, 0.3, 20)),
		"a modulus for ν": errorOf(damage.SampleFromStrain(0, strainrecon.Strain{Axial: 1e-3}, modulus, 20)),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestChangingTheCriticalPlaneChangesNoAccount(t *testing.T) {
	criticalPlane := func() *damage.Plane {
		choose := func(m *damage.Model) { m.Criterion = damage.FatemiSocie }
		return repeat(t, steel(), smooth, dwell(0.003, 1), choose).plane
	}
	first := criticalPlane()
	want := *first
	*first = damage.Plane{}
	if got := *criticalPlane(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
