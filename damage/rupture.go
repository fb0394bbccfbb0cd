package damage

import (
	"errors"
	"math"
	"slices"
)

const (
	zeroCelsius = 273.15 // K
	// The stresses searched for a polynomial's usable branch, as log10 of MPa.
	lowestLogStress, highestLogStress, logStressStep = 0.0, 3.0, 0.01
	// shortestLogLife keeps a wild reading from making a total infinite: 1e-6 h.
	shortestLogLife = -6
)

// LarsonMiller is the rupture law log10 t_r = Σ aᵢ (log10 σ)ⁱ / T − C, with σ in
// MPa, T in K and t_r in hours.
//
// A fitted polynomial can turn round outside its data. Only its widest falling
// branch between 1 and 1000 MPa is used: below that, life stays at the branch's
// longest, and above it life keeps falling at the branch's mean slope. This is our own.
type LarsonMiller struct {
	c          float64
	polynomial []float64
	low, high  float64  // the branch, as log10 of MPa
	threshold  *float64 // °C; nil if the law holds at every temperature
}

// NewLarsonMiller takes the constant C and the coefficients from a₀ upwards.
func NewLarsonMiller(c float64, polynomial []float64) (*LarsonMiller, error) {
	law := &LarsonMiller{c: c, polynomial: slices.Clone(polynomial)}
	start := lowestLogStress
	for i := 1.0; i*logStressStep <= highestLogStress; i++ {
		x := i * logStressStep
		if !(law.parameter(x) < law.parameter(x-logStressStep)) {
			start = x
		} else if x-start > law.high-law.low {
			law.low = start
			law.high = x
		}
	}
	const advice = "give the coefficients from the constant term upwards"
	if law.high == law.low {
		return nil, errors.New("life never falls as stress rises from 1 to 1000 MPa; " + advice)
	}
	if !(law.parameter(law.low) > 0) || math.IsNaN(c) {
		return nil, errors.New("the Larson-Miller parameter is never positive; " + advice)
	}
	return law, nil
}

// Above returns the law of a material with a creep threshold, in °C: at or below it, the rate is zero.
// A law that was fitted in the creep range gives finite lives far below that range, where the metal does not creep.
func (l *LarsonMiller) Above(threshold float64) *LarsonMiller {
	bounded := *l
	bounded.threshold = &threshold
	return &bounded
}

// parameter evaluates the polynomial.
func (l *LarsonMiller) parameter(logStress float64) float64 {
	var sum float64
	for i := len(l.polynomial) - 1; i >= 0; i-- {
		sum = sum*logStress + l.polynomial[i]
	}
	return sum
}

// Rate is the time fraction used per hour, 1/t_r, at a stress in MPa and a temperature in °C.
// Without stress it is zero. A [CreepIntegral] sums it over time.
func (l *LarsonMiller) Rate(stress, temperature float64) float64 {
	if stress <= 0 {
		return 0
	}
	return l.rateOf(l.parameterAt(stress), temperature)
}

// parameterAt is T (log10 t_r + C), which depends on the stress alone.
func (l *LarsonMiller) parameterAt(stress float64) float64 {
	x := math.Log(stress) * math.Log10E
	parameter := l.parameter(min(max(x, l.low), l.high))
	if x > l.high {
		parameter += (x - l.high) * (parameter - l.parameter(l.low)) / (l.high - l.low)
	}
	return parameter
}

func (l *LarsonMiller) rateOf(parameter, temperature float64) float64 {
	if l.threshold != nil && temperature <= *l.threshold {
		return 0
	}
	return math.Exp(-math.Ln10 * max(parameter/(temperature+zeroCelsius)-l.c, shortestLogLife))
}
