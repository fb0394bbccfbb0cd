package damage

import (
	"math"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// compressiveShare is the share of the Mises stress by which the sum of the normal stresses
// must be negative to count as compression. Shear thus counts as tension. This is our own.
const compressiveShare = 0.25

// Creep is what the local stress adds to the creep of the reference stress, with the holds behind it.
// The whole creep damage is Tension, Compression and the total of a [CreepIntegral].
type Creep struct {
	Tension, Compression           float64 // damage; the second has the model's weight on it
	Holds                          int64
	TensionHours, CompressionHours float64 // in holds
	Beyond                         bool    // the stress passed the rupture law's range
}

// Plus adds more creep.
func (c Creep) Plus(o Creep) Creep {
	return Creep{
		Tension:          c.Tension + o.Tension,
		Compression:      c.Compression + o.Compression,
		Holds:            c.Holds + o.Holds,
		TensionHours:     c.TensionHours + o.TensionHours,
		CompressionHours: c.CompressionHours + o.CompressionHours,
		Beyond:           c.Beyond || o.Beyond,
	}
}

func (c Creep) total() float64 { return c.Tension + c.Compression }

// Shed is the Mises stress, over Young's modulus, by which yielding and creep have moved the local stress from what
// Hooke's law gives. It is zero if the model does not follow the stress.
func (a *Account) Shed() float64 {
	if a.solid == nil {
		return 0
	}
	return distance(counting.Vector(a.solid.State.Elastic), counting.Vector(a.solid.State.Stress))
}

// concentrate turns a nominal elastic stress into the local one.
func (a *Account) concentrate(nominal strainrecon.Stress) strainrecon.Stress {
	local := strainrecon.Stress{}.Plus(a.site.Kt, nominal)
	local.Shear = a.site.Ks * nominal.Shear
	return local
}

func isCompressive(s strainrecon.Stress) bool {
	return s.Axial+s.Hoop+s.Radial < -compressiveShare*s.Mises()
}

func (a *Account) addCreep(c *Creep, damage float64, compressed bool) {
	if compressed {
		c.Compression += a.model.Compression * damage
	} else {
		c.Tension += damage
	}
}

// advanceWithCreep brings the solid to a load over some hours, and returns the creep on the way.
func (a *Account) advanceWithCreep(s *Sample, load *plasticity.Load, hours float64) (c Creep) {
	if s.Passed {
		load.Elastic = a.concentrate(s.Settled().Elastic)
	}
	switch {
	case a.model.Creep == DuctilityExhaustion:
		a.solid.Advance(*load, 0, nil)
	case s.AfterGap:
		c = a.crossGap(s, load, hours)
		a.solid.Advance(*load, 0, nil)
	default:
		a.solid.Advance(*load, hours, func(hours float64) { a.addExcessTimeFraction(&c, s.Reference, hours) })
	}
	if s.Gap != nil && s.Gap.Hours > 0 {
		c = c.Plus(a.closeGap(s, load))
	}
	if s.Age > 0 {
		a.solid.Advance(*load, s.Age, nil)
	}
	a.followHold(&c, s, load)
	return c
}

// addExcessTimeFraction adds the time fraction by which the present stress exceeds the reference stress.
func (a *Account) addExcessTimeFraction(c *Creep, reference, hours float64) {
	stress := a.solid.Stress()
	temperature := a.solid.State.Temperature
	mises := stress.Mises()
	law := a.material.Rupture
	if hours == 0 || mises <= reference || !a.material.Creeps(temperature) {
		return
	}
	c.Beyond = c.Beyond || !law.Covers(mises, temperature)
	excess := law.Law.Rate(mises, temperature)
	if reference > 0 {
		excess -= a.referenceRate.at(law.Law, reference, temperature)
	}
	a.addCreep(c, hours*excess, isCompressive(stress))
}

// ruptureRateCache keeps the latest rate of rupture at the reference stress. That stress
// seldom changes, and a step starts at the temperature at which the last one ended.
type ruptureRateCache struct{ stress, parameter, temperature, rate float64 }

func (r *ruptureRateCache) at(law *LarsonMiller, stress, temperature float64) float64 {
	if stress != r.stress {
		r.stress = stress
		r.parameter = law.parameterAt(stress)
		r.temperature = math.NaN()
	}
	if temperature != r.temperature {
		r.temperature = temperature
		r.rate = law.rateOf(r.parameter, temperature)
	}
	return r.rate
}
