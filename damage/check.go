package damage

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
)

// checkSettings refuses what [NewAccount] cannot work with, and names the field that is at fault.
func checkSettings(model *Model, material *Material, site Site) error {
	if material == nil {
		return errors.New("the material is nil")
	}
	if err := model.check(); err != nil {
		return err
	}
	if err := site.check(); err != nil {
		return err
	}
	if lacking := model.Lacks(material, site); len(lacking) > 0 {
		return fmt.Errorf("the material lacks %s", strings.Join(lacking, ", "))
	}
	if material.Rupture != nil && material.Rupture.Law == nil {
		return errors.New("Material.Rupture has no Law; make one with NewLarsonMiller")
	}
	if err := checkCurve(material.Fatigue.Curve); err != nil {
		return fmt.Errorf("Material.Fatigue: %w", err)
	}
	if err := checkCurve(material.ShearFatigue.Curve); err != nil {
		return fmt.Errorf("Material.ShearFatigue: %w", err)
	}
	return nil
}

func (m *Model) check() error {
	switch {
	case !slices.Contains(Criteria(), m.Criterion):
		return fmt.Errorf("Model.Criterion %q is unknown; start from DefaultModel", m.Criterion)
	case !slices.Contains([]CreepRule{TimeFraction, FrequencyModified, DuctilityExhaustion}, m.Creep):
		return fmt.Errorf("Model.Creep %q is unknown; start from DefaultModel", m.Creep)
	case !(m.StrainFactor > 0):
		return fmt.Errorf("Model.StrainFactor is %g, and must be above zero; 1 is no margin", m.StrainFactor)
	case !(m.LifeFactor > 0):
		return fmt.Errorf("Model.LifeFactor is %g, and must be above zero; 1 is no margin", m.LifeFactor)
	case m.Basis != counting.Mises && m.Basis != counting.Principal:
		return fmt.Errorf("Model.Basis %d is unknown", int(m.Basis))
	case !(m.Counting.Gate >= 0 && m.Counting.Gate < 1):
		return fmt.Errorf("Model.Counting.Gate is %g, and must be a fraction, such as 20e-6", m.Counting.Gate)
	case m.Notch.Method < Concentrated || m.Notch.Method > PeakOverKt:
		return fmt.Errorf("Model.Notch.Method %d is unknown", m.Notch.Method)
	case m.Notch.Method >= ProfileMean && len(m.Notch.Profile) == 0:
		return fmt.Errorf("Model.Notch.Method %d needs a Profile", m.Notch.Method)
	}
	return nil
}

func (s Site) check() error {
	switch {
	case !(s.Kt > 0) || math.IsInf(s.Kt, 1):
		return fmt.Errorf("Site.Kt is %g, and must be finite and above zero", s.Kt)
	case !(s.Ks > 0) || math.IsInf(s.Ks, 1):
		return fmt.Errorf("Site.Ks is %g, and must be finite and above zero", s.Ks)
	case s.Constraint.Kind < plasticity.Biaxial || s.Constraint.Kind > plasticity.Uniaxial:
		return fmt.Errorf("Site.Constraint.Kind %d is unknown", s.Constraint.Kind)
	}
	return nil
}

// checkCurve refuses one of this package's curves if its life would not fall as the range rises.
func checkCurve(curve Curve) error {
	switch c := curve.(type) {
	case UniversalSlope:
		if !(c.A >= 0 && c.B >= 0 && c.A+c.B > 0) {
			return errors.New("a UniversalSlope needs A and B above zero")
		}
	case CoffinManson:
		if !(c.B < 0 && c.C < 0) {
			return errors.New("a CoffinManson curve needs the exponents B and C below zero")
		}
	case Langer:
		if !(c.B > 0 && c.Exponent > 0) {
			return errors.New("a Langer curve needs B and Exponent above zero")
		}
	case Table:
		return c.check()
	case Bands:
		return c.check()
	}
	return nil
}

func (t Table) check() error {
	if len(t) < 2 {
		return errors.New("a Table needs two or more rows")
	}
	for i := 1; i < len(t); i++ {
		if !(t[i].Cycles > t[i-1].Cycles && t[i].Range <= t[i-1].Range) {
			return errors.New("a Table's rows must run from short lives and large ranges to long lives and small ones")
		}
	}
	return nil
}

func (bands Bands) check() error {
	if len(bands) == 0 {
		return errors.New("there must be at least one Band")
	}
	for i, band := range bands {
		if band.Curve == nil || i > 0 && band.UpTo < bands[i-1].UpTo {
			return errors.New("each Band needs a Curve, and they must run from cold to hot")
		}
		if err := checkCurve(band.Curve); err != nil {
			return err
		}
	}
	return nil
}
