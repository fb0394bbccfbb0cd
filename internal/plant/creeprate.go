package plant

import "github.com/pipewarden/pipewarden/damage"

// LeastRuptureStrain is the creep strain that a metal with no creep-rate law is taken to reach in its time to rupture.
// It is our own bound, and no steel's constant: every built-in steel that has both laws reaches more in 100,000 hours
// at its usual temperature. The lower it is, the slower a stress relaxes, and the more that costs.
const LeastRuptureStrain = 0.02

// LeastCreepRate stands in for the creep rate of a material that has only a rupture law, so that a peak stress does not
// last for ever. It has the form of Monkman and Grant's rule: the rate times the time to rupture is a constant.
type LeastCreepRate struct{ Rupture *damage.LarsonMiller }

// Rate is the creep strain per hour, at a stress in MPa and a temperature in °C.
func (l LeastCreepRate) Rate(stress, temperature float64) float64 {
	return LeastRuptureStrain * l.Rupture.Rate(stress, temperature)
}

// AssumesCreepRate reports whether a material relaxes by [LeastCreepRate].
func AssumesCreepRate(material *damage.Material) bool {
	_, assumed := material.CreepRate.(LeastCreepRate)
	return assumed
}
