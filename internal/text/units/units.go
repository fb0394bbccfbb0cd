// Package units reads quantities such as "11 mm" or "2500 psi" into the units
// that the engine works in: fractions of strain, MPa, °C, mm, seconds, degrees,
// mV, mV/V, ohms, hertz, J/mol, bytes, and watts per metre or square metre and kelvin.
//
// The engine imports this package, so it must import no library for files.
package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// Kind is what a unit measures.
type Kind string

// The kinds of quantity.
const (
	Strain       Kind = "strain"
	Stress       Kind = "pressure or stress"
	Temperature  Kind = "temperature"
	Length       Kind = "length"
	Duration     Kind = "duration"
	Angle        Kind = "angle"
	Expansion    Kind = "change per degree"
	Diffusivity  Kind = "thermal diffusivity"
	Conductivity Kind = "thermal conductivity"
	Film         Kind = "heat transfer coefficient"
	Voltage      Kind = "voltage"
	BridgeOutput Kind = "bridge output"
	Resistance   Kind = "resistance"
	Energy       Kind = "activation energy"
	Ramp         Kind = "rate of change of temperature"
	Size         Kind = "size"
	Frequency    Kind = "frequency"
	// No setting is in these. They are known so that a column in one cannot pass for a channel in another.
	Force        Kind = "force"
	Current      Kind = "current"
	Acceleration Kind = "acceleration"
)

// Unit is a unit of measurement. A value in it is value × Scale + Offset in the engine's unit.
type Unit struct {
	Kind          Kind
	Scale, Offset float64
}

// Convert gives a value in the engine's unit.
func (u Unit) Convert(value float64) float64 { return value*u.Scale + u.Offset }

// Year is the Julian year, in seconds.
const Year = 365.25 * 86400

var (
	// U+030A is what NFKC makes of a ring that was typed for a degree sign.
	spelling = strings.NewReplacer(
		"°", "deg", "\u030a", "deg",
		" ", "", "^", "", "(", "", ")", "", "·", "", "*", "",
	)
	numberAndUnit = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)$`)
)

// canonical folds letter case, spaces, brackets, superscripts and the two micro signs.
func canonical(name string) string {
	return spelling.Replace(strings.ToLower(norm.NFKC.String(name)))
}

var bySpelling = sync.OnceValue(func() map[string]Unit {
	known := map[string]Unit{}
	for _, row := range table {
		for name := range strings.FieldsSeq(row.names) {
			known[canonical(name)] = row.unit
		}
	}
	return known
})

// Lookup finds a unit by any of its spellings.
func Lookup(name string) (Unit, bool) {
	unit, ok := bySpelling()[canonical(name)]
	return unit, ok
}

// Names lists one spelling of each unit of the given kinds.
func Names(kinds ...Kind) string {
	var names []string
	for _, row := range table {
		if slices.Contains(kinds, row.unit.Kind) {
			names = append(names, strings.Fields(row.names)[0])
		}
	}
	return strings.Join(names, ", ")
}

// Parse reads a number and a unit of the given kind, and gives the quantity in the engine's unit.
func Parse(text string, kind Kind) (float64, error) {
	number, unit, err := split(text, kind)
	if err != nil {
		return 0, err
	}
	return convert(number, unit)
}

// ParseDifference is [Parse] for a difference, in which 1 K is 1 °C.
func ParseDifference(text string, kind Kind) (float64, error) {
	number, unit, err := split(text, kind)
	if err != nil {
		return 0, err
	}
	unit.Offset = math.Copysign(0, unit.Offset) // The zero keeps its sign, so that "-0 K" does.
	return convert(number, unit)
}

// split parts a quantity into the text of its number and its unit, which must be of the given kind.
func split(text string, kind Kind) (number string, unit Unit, err error) {
	plain := strings.ReplaceAll(norm.NFKC.String(text), "−", "-")
	match := numberAndUnit.FindStringSubmatch(strings.TrimSpace(plain))
	if match == nil {
		return "", Unit{}, fmt.Errorf("%q is not a number with a unit of %s (%s)", text, kind, Names(kind))
	}
	name := match[2]
	unit, known := Lookup(name)
	switch {
	case strings.HasPrefix(name, ","):
		return "", Unit{}, fmt.Errorf("%q has a comma; write a decimal point and no thousands separator", text)
	case name == "":
		return "", Unit{}, fmt.Errorf("%q needs a unit of %s (%s)", text, kind, Names(kind))
	case !known || unit.Kind != kind:
		return "", Unit{}, fmt.Errorf("%q is not a unit of %s (%s)", name, kind, Names(kind))
	}
	return match[1], unit, nil
}

func convert(number string, unit Unit) (float64, error) {
	value, err := strconv.ParseFloat(number, 64)
	value = unit.Convert(value)
	if err != nil || math.IsInf(value, 0) {
		return 0, errors.New("the number is too large")
	}
	return value, nil
}
