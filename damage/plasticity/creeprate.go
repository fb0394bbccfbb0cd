package plasticity

import (
	"math"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// CreepRate is a steady creep law.
type CreepRate interface {
	// Rate is the equivalent creep strain per hour.
	Rate(stress, temperature float64) float64
}

const (
	zeroCelsius = 273.15
	gasConstant = 8.314462618 // J/(mol K)
)

// Norton is the law A σⁿ exp(−Q/RT), per hour, with Q in J/mol.
type Norton struct{ A, N, Q float64 }

// Rate implements [CreepRate].
func (l Norton) Rate(stress, temperature float64) float64 {
	return l.A * math.Exp(l.N*math.Log(stress)-l.Q/(gasConstant*(temperature+zeroCelsius)))
}

// KocksMecking is the law ε₀ exp(C B) (σ/G)^(C A), per hour, with C = −G b³/(k T), G the
// shear modulus and b the Burgers vector in mm: a power law whose exponent follows temperature.
type KocksMecking struct {
	A, B, Burgers, Reference float64
	Modulus                  strainrecon.Property
	Poisson                  float64
}

// Rate implements [CreepRate].
func (l KocksMecking) Rate(stress, temperature float64) float64 {
	return l.rateOn(l.isotherm(temperature), stress)
}

// isotherm is the part of [KocksMecking] that depends on temperature alone.
type isotherm struct{ temperature, shear, c float64 }

func (l *KocksMecking) isotherm(temperature float64) isotherm {
	const boltzmann = 1.380649e-20 // N mm/K
	shear := l.Modulus.At(temperature) / (2 * (1 + l.Poisson))
	c := -shear * l.Burgers * l.Burgers * l.Burgers / (boltzmann * (temperature + zeroCelsius))
	return isotherm{temperature: temperature, shear: shear, c: c}
}

func (l *KocksMecking) rateOn(at isotherm, stress float64) float64 {
	return l.Reference * math.Exp(at.c*(l.B+l.A*math.Log(stress/at.shear)))
}
