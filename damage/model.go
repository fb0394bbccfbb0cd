package damage

import (
	"cmp"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
)

// Criterion is a fatigue model. Its values are its names in the configuration.
type Criterion string

// The criteria in strain.
const (
	ItohSakane  Criterion = "itoh-sakane"
	FatemiSocie Criterion = "fatemi-socie"
	MisesStrain Criterion = "mises-strain"
)

// The criteria in stress of Ohkawa et al. 1991.
const (
	MisesStress          Criterion = "mises-stress"
	Tresca               Criterion = "tresca"
	Rankine              Criterion = "rankine"
	Gough                Criterion = "gough"
	Lee                  Criterion = "lee"
	ModifiedLee          Criterion = "modified-lee"
	BrownMillerPeak      Criterion = "brown-miller-peak"
	BrownMillerAmplitude Criterion = "brown-miller-amplitude"
)

// Criteria lists them all, the default first.
func Criteria() []Criterion {
	return []Criterion{
		ItohSakane, FatemiSocie, MisesStrain,
		MisesStress, Tresca, Rankine, Gough, Lee, ModifiedLee, BrownMillerPeak, BrownMillerAmplitude,
	}
}

// isOhkawa reports whether the criterion is one of those in stress.
func (c Criterion) isOhkawa() bool {
	switch c {
	case MisesStress, Tresca, Rankine, Gough, Lee, ModifiedLee, BrownMillerPeak, BrownMillerAmplitude:
		return true
	}
	return false
}

// CreepRule is a creep model. Its values are its names in the configuration.
type CreepRule string

// The creep models.
const (
	TimeFraction CreepRule = "time-fraction"
	// FrequencyModified is the NMCFL method: slow cycles do more fatigue damage.
	FrequencyModified CreepRule = "nmcfl"
	// DuctilityExhaustion is the Mod NMCFL method: holds use up ductility.
	DuctilityExhaustion CreepRule = "mod-nmcfl"
)

// Model is a choice of damage models. Start from [DefaultModel].
type Model struct {
	Criterion Criterion
	Basis     counting.Basis
	Counting  counting.Options

	// These three are for [ItohSakane] only.
	PlasticTermOnly bool // non-proportional load weakens only the curve's plastic term (Morishita 2016, eq. 4.3)
	StressPath      bool // the local stress is counted, and not the nominal strain
	Notch           Notch

	// MeanStress applies Goodman's line to the elastic part of each range. That is our own.
	MeanStress bool
	// A cycle's life is the shorter of that at StrainFactor times its range, and its own over LifeFactor.
	StrainFactor, LifeFactor float64

	Creep CreepRule
	// Compression is the weight of creep under a compressive local stress, from 0 to 1.
	Compression float64
	// A hold is a time of at least ShortestHold in which the strain stays within HoldBand.
	ShortestHold time.Duration
	HoldBand     float64
	// Linear sums fatigue and creep, whatever the material's envelope.
	Linear bool
}

// DefaultModel is the improved Itoh-Sakane method with [counting.Local] and the time fraction, and no gate or margin.
func DefaultModel() Model {
	return Model{
		Criterion:    ItohSakane,
		Counting:     counting.Options{FNP: counting.Local},
		StrainFactor: 1,
		LifeFactor:   1,
		Creep:        TimeFraction,
		Compression:  1,
		ShortestHold: time.Minute,
		HoldBand:     50e-6,
	}
}

// Site is what a spot adds to a [Model]. The zero value is a plain surface whose strains are all imposed.
type Site struct {
	Constraint plasticity.Constraint
	// Kt is the concentration of the normal strains; zero means 1. Ks is that of shear; zero means the same as Kt.
	Kt, Ks float64
	// Heated is true if samples bring a temperature. Without it the local stress neither creeps nor relaxes.
	Heated bool
	// Proportional promises a path that is a line, which needs no α.
	Proportional bool
}

func (s Site) withDefaults() Site {
	s.Kt = cmp.Or(s.Kt, 1)
	s.Ks = cmp.Or(s.Ks, s.Kt)
	return s
}

// pathInStress reports whether what is counted comes from the plasticity law.
func (m *Model) pathInStress() bool { return m.Criterion != ItohSakane || m.StressPath }

// countsLocally reports whether [counting.Local] is chosen, and applies.
func (m *Model) countsLocally() bool {
	return m.Counting.FNP == counting.Local && m.Counting.Method == counting.Improved && m.Criterion == ItohSakane
}

// Published returns the model with [counting.ByLength] in place of [counting.Local]. That is the
// papers' count, which suits a record of one kind of load, such as a block of a laboratory test.
func (m *Model) Published() Model {
	published := *m
	if m.Counting.FNP == counting.Local {
		published.Counting.FNP = counting.ByLength
	}
	return published
}

// Envelope is the limit on fatigue and creep together.
func (m *Model) Envelope(material *Material) Envelope {
	if m.Linear {
		return Envelope{}
	}
	return material.Envelope
}

// LocalCreep reports whether the local stress, and not only a reference stress, is assessed for creep.
func (m *Model) LocalCreep(material *Material, site Site) bool {
	hasLaw := m.Creep == DuctilityExhaustion || m.Creep == TimeFraction && material.Rupture != nil
	return site.Heated && material.hasCyclic() && hasLaw
}

// UsesStress reports whether the model follows the stress, and so depends on all that came before a cycle.
func (m *Model) UsesStress(material *Material, site Site) bool {
	return m.pathInStress() || m.MeanStress || m.LocalCreep(material, site)
}

// Lacks names, by their keys in the configuration, the constants that the model needs and the material has not.
func (m *Model) Lacks(material *Material, site Site) (keys []string) {
	need := func(needed, present bool, key string) {
		if needed && !present {
			keys = append(keys, key)
		}
	}
	is := func(criteria ...Criterion) bool { return slices.Contains(criteria, m.Criterion) }
	cyclic := m.pathInStress() || m.MeanStress || m.Notch.Method == Neuber || m.Creep == DuctilityExhaustion
	need(true, material.Poisson != nil, "poisson")
	curve := material.Fatigue.Curve
	need(!is(FatemiSocie, MisesStrain) || material.ShearFatigue.Curve == nil, curve != nil, "fatigue")
	need(m.PlasticTermOnly && curve != nil, hasPlasticTerm(curve), "a fatigue curve with a plastic term")
	need(is(ItohSakane) && !site.Proportional, material.Alpha != nil, "alpha_np")
	need(cyclic, len(material.CyclicStrength) > 0 && len(material.CyclicExponent) > 0, "cyclic")
	need(cyclic, len(material.YoungsModulus) > 0, "youngs_modulus")
	need(m.MeanStress, len(material.TensileStrength) > 0, "tensile_strength")
	need(is(FatemiSocie), material.FatemiSocie != nil, "fatemi_socie_k")
	need(is(FatemiSocie), len(material.YieldStrength) > 0, "yield_strength")
	need(is(Gough, Lee, ModifiedLee, BrownMillerPeak, BrownMillerAmplitude), material.Ohkawa != nil, "ohkawa")
	need(m.Creep != TimeFraction, material.NMCFL != nil, "nmcfl")
	need(m.Creep == DuctilityExhaustion, material.Relaxation != nil, "relaxation")
	need(m.Creep == DuctilityExhaustion, material.Ductility != nil, "ductility")
	return keys
}
