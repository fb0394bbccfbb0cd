package strainrecon

import (
	"math"
	"slices"
)

// Circuit is how gauges are wired into a Wheatstone bridge.
type Circuit int

// The circuits. In each, the strain found is that of the gauge along the load.
const (
	Quarter            Circuit = iota // one gauge, with three leads; the next arm may be an unstrained dummy
	HalfPoisson                       // one gauge along the load, and one across it
	HalfBending                       // two gauges with opposite strains
	FullPoisson                       // two along the load and two across it
	FullBending                       // two pairs with opposite strains
	FullBendingPoisson                // a pair with opposite strains, and a pair across them
)

// Bridge turns a bridge's output into the strain that it indicates.
type Bridge struct {
	Circuit     Circuit
	GaugeFactor float64
	// LeadShare is one lead's resistance over a gauge's. For a full bridge it is
	// that of an excitation lead, and zero if the excitation is sensed at the bridge.
	LeadShare float64
	Poisson   float64 // of the pipe, for the circuits with a gauge across the load
}

// Strain takes the output in mV/V, zero when unstrained and positive in tension.
// It solves the two voltage dividers exactly, so it holds at large strains too. It is NaN for an unknown circuit.
func (b Bridge) Strain(output float64) float64 {
	v := output / 1000
	nu := b.Poisson
	lead := b.LeadShare
	var change float64 // ΔR/R
	switch b.Circuit {
	case Quarter:
		change = 4 * v * (1 + lead) / (1 - 2*v)
	case HalfPoisson:
		change = 4 * v * (1 + lead) / (1 + nu - 2*v*(1-nu))
	case HalfBending:
		change = 2 * v * (1 + lead)
	case FullPoisson:
		change = 2 * v * (1 + 2*lead) / (1 + nu - v*(1-nu))
	case FullBending:
		change = v * (1 + 2*lead)
	case FullBendingPoisson:
		change = 2 * v * (1 + 2*lead) / (1 + nu)
	default:
		return math.NaN()
	}
	return change / b.GaugeFactor
}

// Compensation takes the effects of temperature out of an indicated strain. The zero value changes nothing.
type Compensation struct {
	// ThermalOutput is what the gauge indicates on the free pipe, at its nominal
	// gauge factor: a polynomial in °C from the constant term up.
	ThermalOutput []float64
	// The gauge factor changes by the share FactorChange for each kelvin above Reference.
	FactorChange, Reference float64
}

// Mechanical is the strain that stress causes. Dummy is what an unstressed gauge
// at the same temperature indicates, or zero.
func (c Compensation) Mechanical(indicated, dummy, temperature float64) float64 {
	var thermal float64
	for _, coefficient := range slices.Backward(c.ThermalOutput) {
		thermal = thermal*temperature + coefficient
	}
	return (indicated - dummy - thermal) / (1 + c.FactorChange*(temperature-c.Reference))
}
