package configs

import (
	"math"
	"strconv"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	day      = 24 * time.Hour
	tenYears = 3650 * day
)

// number is a plain number, or the fallback.
func (n node) number(fallback float64) float64 {
	if !n.hasValue() {
		return fallback
	}
	text := n.trimmed()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		n.fault("%q is not a plain number with a decimal point", text)
		return fallback
	}
	return value
}

// numbers is a list of plain numbers.
func (n node) numbers() []float64 {
	var values []float64
	for _, item := range n.items() {
		item.required()
		values = append(values, item.number(0))
	}
	return values
}

// positive is a required plain number above zero.
func (n node) positive() float64 {
	n.required()
	value := n.number(0)
	n.expect(value > 0, "must be above zero")
	return value
}

// within is a required plain number within limits.
func (n node) within(least, most float64) float64 {
	n.required()
	value := n.number(least)
	n.expect(value >= least && value <= most, "must be from %g to %g", least, most)
	return min(max(value, least), most)
}

// withinOr is a plain number within limits, or the fallback.
func (n node) withinOr(fallback, least, most float64) float64 {
	if !n.hasValue() {
		return fallback
	}
	return n.within(least, most)
}

// share is a plain number above 0 and at most 1.
func (n node) share() float64 {
	value := n.number(1)
	n.expect(value > 0 && value <= 1, "must be a share above 0 and at most 1, such as 0.8")
	return value
}

// quantity is a number with a unit, converted to the engine's unit, or the fallback.
func (n node) quantity(kind units.Kind, fallback float64) float64 {
	if !n.hasValue() {
		return fallback
	}
	text := n.trimmed()
	if text == "0" && kind != units.Temperature { // Zero is the same in every unit.
		return 0
	}
	value, err := units.Parse(text, kind)
	if err != nil {
		n.check(err)
		return fallback
	}
	return value
}

// between is a required quantity within limits, which are written as a user would write them.
func (n node) between(kind units.Kind, least, most string) float64 {
	low, _ := units.Parse(least, kind)
	high, _ := units.Parse(most, kind)
	n.required()
	value := n.quantity(kind, low)
	n.expect(value >= low && value <= high, "must be from %s to %s", least, most)
	return min(max(value, low), high)
}

// difference is a quantity above zero such as a noise, in which 1 K is 1 °C. It is zero if absent.
func (n node) difference(kind units.Kind) float64 {
	if !n.hasValue() {
		return 0
	}
	value, err := units.ParseDifference(n.text(), kind)
	n.check(err)
	n.expect(value > 0, "must be above zero")
	return value
}

// length is a required length above zero, in mm.
func (n node) length() float64 {
	n.required()
	value := n.quantity(units.Length, 0)
	n.expect(value > 0, "must be above zero")
	return value
}

// temperature is a required temperature that a steel pipe can have, in °C.
func (n node) temperature() float64 { return n.between(units.Temperature, "-200 degC", "1200 degC") }

// rampRate is a required rate of change of temperature, in K/min.
func (n node) rampRate() float64 { return n.between(units.Ramp, "0.01 K/min", "1000 K/s") }

// angle is in degrees, and zero if absent.
func (n node) angle() float64 { return n.quantity(units.Angle, 0) }

// angles is a list of angles.
func (n node) angles() []float64 {
	var angles []float64
	for _, item := range n.items() {
		item.required()
		angles = append(angles, item.angle())
	}
	return angles
}

// size is a required size in bytes.
func (n node) size() int64 { return int64(n.between(units.Size, "0 MiB", "1000 TiB")) }

// duration is a time from zero to the longest, and zero if absent.
func (n node) duration(longest time.Duration) time.Duration { return n.durationOr(0, longest) }

// durationOr is a time from zero to the longest, or the fallback.
func (n node) durationOr(fallback, longest time.Duration) time.Duration {
	seconds := n.quantity(units.Duration, fallback.Seconds())
	if seconds < 0 || seconds > longest.Seconds() {
		n.fault("must be from 0 to %g days", longest.Hours()/24)
		return fallback
	}
	return time.Duration(math.Round(seconds * 1e9))
}

// durationBetween is a required time within limits.
func (n node) durationBetween(least, most string) time.Duration {
	return time.Duration(1e9 * n.between(units.Duration, least, most))
}
