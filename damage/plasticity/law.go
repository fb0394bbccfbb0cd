// Package plasticity follows the stress at a surface through a strain history, with
// yielding and creep. The law is our own choice.
//
// It is a series of nested Mises surfaces with linear kinematic hardening, fitted to
// the cyclic stress-strain curve. Under proportional load it gives Masing's loops with
// material memory. It has no additional hardening under non-proportional load, and
// neither ratchets nor sheds mean stress from cycle to cycle.
//
// Stresses are in MPa, temperatures in °C and times in hours. The package does no I/O.
package plasticity

import (
	"math"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// The surfaces meet the curve at plastic strains from firstPlastic up, a constant ratio apart.
// The stress between them is within 0.5%. The three are part of the stored format.
const (
	surfaces     = 22
	firstPlastic = 1e-5
	plasticRatio = 1.6
)

// Cyclic is the cyclic stress-strain curve ε = σ/E + (σ/K′)^(1/n′), in amplitudes.
type Cyclic struct {
	Modulus, Strength, Exponent strainrecon.Property // E, K′ and n′
}

// StrainRange is that of a stable loop with the given stress range.
func (c Cyclic) StrainRange(stressRange, temperature float64) float64 {
	elastic := stressRange / c.Modulus.At(temperature)
	plasticAmplitude := math.Pow(stressRange/2/c.Strength.At(temperature), 1/c.Exponent.At(temperature))
	return elastic + 2*plasticAmplitude
}

// StressRange is that of a stable loop with the given strain range.
func (c Cyclic) StressRange(strainRange, temperature float64) float64 {
	return c.solve(temperature, 0, strainRange)
}

// Neuber is the strain range of the stable loop whose stress and strain ranges have the given product.
func (c Cyclic) Neuber(product, temperature float64) float64 {
	return c.StrainRange(c.solve(temperature, 1, product), temperature)
}

// solve finds the stress range Δσ for which Δσ^power Δε is the target.
func (c Cyclic) solve(temperature, power, target float64) float64 {
	if target <= 0 {
		return 0
	}
	modulus := c.Modulus.At(temperature)
	strength := 2 * c.Strength.At(temperature)
	steepness := 1 / c.Exponent.At(temperature)
	// In logarithms the curve is convex, so Newton's method falls from either term's answer without overshoot.
	ifElastic := math.Pow(target*modulus, 1/(1+power))
	ifPlastic := strength * math.Pow(target/2/math.Pow(strength, power), 1/(steepness+power))
	stress := min(ifElastic, ifPlastic)
	for range 50 {
		elastic := stress / modulus
		plastic := 2 * math.Pow(stress/strength, steepness)
		slope := power + (elastic+steepness*plastic)/(elastic+plastic)
		step := math.Log((elastic+plastic)*math.Pow(stress, power)/target) / slope
		stress *= math.Exp(-step)
		if !(step > 1e-9) {
			break
		}
	}
	return stress
}

// hardening is the surfaces at one temperature, with stresses divided by Young's modulus.
type hardening struct {
	temperature        float64
	radius, compliance [surfaces]float64
	stiffness          [surfaces]float64 // 1/compliance
}

func (c Cyclic) hardening(temperature float64) *hardening {
	h := &hardening{temperature: temperature}
	scale := c.Strength.At(temperature) / c.Modulus.At(temperature)
	exponent := c.Exponent.At(temperature)
	// The curve is a power law, so its stresses too are a constant ratio apart.
	plastic := firstPlastic
	stress := scale * math.Pow(firstPlastic, exponent)
	stressRatio := math.Pow(plasticRatio, exponent)
	// The first surface lies a little inside the curve, so that slopes only ever rise.
	radius := scale * math.Pow(firstPlastic/4, exponent)
	var reached, slope float64 // plastic strain at this surface, and its slope before it
	for i := range surfaces {
		plastic *= plasticRatio
		stress *= stressRatio
		onward := (plastic - reached) / (stress - radius)
		h.radius[i] = radius
		h.compliance[i] = max(onward-slope, 1e-9)
		h.stiffness[i] = 1 / h.compliance[i]
		radius = stress
		slope = onward
		reached = plastic
	}
	return h
}
