package strainrecon

import (
	"math"
	"slices"
)

// Thermocouple is a letter-designated type.
type Thermocouple string

// The supported types.
const (
	TypeE Thermocouple = "E"
	TypeJ Thermocouple = "J"
	TypeK Thermocouple = "K"
	TypeN Thermocouple = "N"
	TypeT Thermocouple = "T"
)

// lastDigit, in mV, is the rounding of the published tables, by which their ends may lie outside the range.
const lastDigit = 0.0005

type referenceRange struct {
	coldest, hottest float64 // °C
	polynomial       []float64
}

// Span is the range of temperature over which the type is defined. It is NaN for an unknown type.
func (t Thermocouple) Span() (coldest, hottest float64) {
	ranges, ok := referenceFunctions[t]
	if !ok {
		return math.NaN(), math.NaN()
	}
	return ranges[0].coldest, ranges[1].hottest
}

// Millivolts is the output at a temperature, against a junction at 0 °C. It is NaN outside the Span.
func (t Thermocouple) Millivolts(temperature float64) float64 {
	if coldest, hottest := t.Span(); !(temperature >= coldest && temperature <= hottest) {
		return math.NaN()
	}
	millivolts, _ := t.evaluate(temperature)
	return millivolts
}

// evaluate gives the reference function, in mV, and its slope, in mV/K.
func (t Thermocouple) evaluate(temperature float64) (millivolts, slope float64) {
	ranges := referenceFunctions[t]
	part := ranges[0]
	if temperature > part.hottest {
		part = ranges[1]
	}
	for _, c := range slices.Backward(part.polynomial) {
		slope = slope*temperature + millivolts
		millivolts = millivolts*temperature + c
	}
	if t == TypeK && temperature > 0 {
		bump := typeKA0 * math.Exp(typeKA1*(temperature-typeKA2)*(temperature-typeKA2))
		millivolts += bump
		slope += 2 * typeKA1 * (temperature - typeKA2) * bump
	}
	return millivolts, slope
}

// Temperature is that of the hot junction, from the output and the cold junction's
// temperature. It is NaN outside the Span. It solves the reference function
// itself, so it has none of the error of the published inverse polynomials.
func (t Thermocouple) Temperature(millivolts, coldJunction float64) float64 {
	target := millivolts + t.Millivolts(coldJunction)
	if math.IsNaN(target) {
		return target
	}
	coldest, hottest := t.Span()
	var temperature float64
	for range 50 {
		value, slope := t.evaluate(temperature)
		next := min(max(temperature+(target-value)/slope, coldest), hottest)
		if math.Abs(next-temperature) < 1e-5 {
			if math.Abs(target-value) > lastDigit {
				return math.NaN()
			}
			return next
		}
		temperature = next
	}
	return temperature
}
