// Package units reads quantities such as "11 mm" or "2500 psi" into the units
// that the engine works in: fractions of strain, MPa, °C, mm, seconds, degrees,
// mV, mV/V, ohms, hertz, J/mol, bytes, and watts per metre or square metre and kelvin.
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

// Unit converts a value: the engine's value is value × Scale + Offset.
type Unit struct {
	Kind          Kind
	Scale, Offset float64
}

// Convert gives a value in the engine's unit.
func (u Unit) Convert(value float64) float64 { return value*u.Scale + u.Offset }

// Year is the Julian year, in seconds.
const Year = 365.25 * 86400

// The pound-force, the inch and the atmosphere are exact by definition.
const (
	inch       = 25.4                            // mm
	psi        = 4.4482216152605 / (inch * inch) // MPa
	atmosphere = 0.101325                        // MPa
	rankine    = 5.0 / 9                         // K
	foot       = 12 * inch / 1000                // m
	btuPerHour = 1055.05585262 / 3600            // W, by the International Table
)

// table lists each unit's spellings; the first is the one that messages suggest.
var table = []struct {
	names string
	unit  Unit
}{
	{"microstrain microstrains ustrain µstrain µε ue µe µm/m um/m µin/in uin/in µST uST µeps ueps", Unit{Strain, 1e-6, 0}},
	{"strain ε m/m mm/mm in/in", Unit{Strain, 1, 0}},
	{"mm/m millistrain mε ‰", Unit{Strain, 1e-3, 0}},
	{"% percent", Unit{Strain, 1e-2, 0}},
	{"MPa MPag N/mm2", Unit{Stress, 1, 0}},
	{"GPa", Unit{Stress, 1e3, 0}},
	{"kPa kPag", Unit{Stress, 1e-3, 0}},
	{"Pa", Unit{Stress, 1e-6, 0}},
	{"bar barg", Unit{Stress, 0.1, 0}},
	{"mbar hPa", Unit{Stress, 1e-4, 0}},
	{"kgf/cm2 kg/cm2", Unit{Stress, 0.0980665, 0}},
	{"bara", Unit{Stress, 0.1, -atmosphere}},
	{"psi psig", Unit{Stress, psi, 0}},
	{"psia", Unit{Stress, psi, -atmosphere}},
	{"ksi", Unit{Stress, 1e3 * psi, 0}},
	{"Msi", Unit{Stress, 1e6 * psi, 0}},
	{"degC C celsius oC gradC degreesC", Unit{Temperature, 1, 0}},
	{"degF F fahrenheit oF degreesF", Unit{Temperature, rankine, -32 * rankine}},
	{"K kelvin degK", Unit{Temperature, 1, -273.15}},
	{"mm", Unit{Length, 1, 0}},
	{"cm", Unit{Length, 10, 0}},
	{"m", Unit{Length, 1e3, 0}},
	{"in inch inches", Unit{Length, inch, 0}},
	{"ft", Unit{Length, 12 * inch, 0}},
	{"s sec secs second seconds sek sekunden 秒", Unit{Duration, 1, 0}},
	{"ms msec millis millisecond milliseconds", Unit{Duration, 1e-3, 0}},
	{"us µs usec microseconds", Unit{Duration, 1e-6, 0}},
	{"ns nanoseconds", Unit{Duration, 1e-9, 0}},
	{"min mins minute minutes minuten 分", Unit{Duration, 60, 0}},
	{"h hr hrs hour hours std stunden", Unit{Duration, 3600, 0}},
	{"d day days tage", Unit{Duration, 86400, 0}},
	{"deg degree degrees", Unit{Angle, 1, 0}},
	{"rad", Unit{Angle, 180 / math.Pi, 0}},
	{"microstrain/K microstrain/degC µm/m/K um/m/K ppm/K", Unit{Expansion, 1e-6, 0}},
	{"microstrain/degF µin/in/degF uin/in/degF ppm/degF", Unit{Expansion, 1e-6 / rankine, 0}},
	{"/K 1/K /degC 1/degC", Unit{Expansion, 1, 0}},
	{"/degF 1/degF", Unit{Expansion, 1 / rankine, 0}},
	{"%/K %/degC", Unit{Expansion, 1e-2, 0}},
	{"%/100K %/100degC", Unit{Expansion, 1e-4, 0}},
	{"%/100degF", Unit{Expansion, 1e-4 / rankine, 0}},
	{"W/(m·K) W/m/K W/mdegC", Unit{Conductivity, 1, 0}},
	{"Btu/(h·ft·degF) Btu/hrftdegF", Unit{Conductivity, btuPerHour / foot / rankine, 0}},
	{"W/(m2·K) W/m2/K W/m2degC", Unit{Film, 1, 0}},
	{"kW/(m2·K) kW/m2/K", Unit{Film, 1e3, 0}},
	{"Btu/(h·ft2·degF) Btu/hrft2degF", Unit{Film, btuPerHour / foot / foot / rankine, 0}},
	{"mV millivolts", Unit{Voltage, 1, 0}},
	{"µV uV", Unit{Voltage, 1e-3, 0}},
	{"V volts", Unit{Voltage, 1e3, 0}},
	{"mV/V", Unit{BridgeOutput, 1, 0}},
	{"µV/V uV/V", Unit{BridgeOutput, 1e-3, 0}},
	{"V/V", Unit{BridgeOutput, 1e3, 0}},
	{"ohm ohms Ω", Unit{Resistance, 1, 0}},
	{"kJ/mol", Unit{Energy, 1e3, 0}},
	{"J/mol", Unit{Energy, 1, 0}},
	{"MiB", Unit{Size, 1 << 20, 0}},
	{"y yr year years", Unit{Duration, Year, 0}},
	{"K/min degC/min °C/min", Unit{Ramp, 1, 0}},
	{"K/h degC/h °C/h", Unit{Ramp, 1.0 / 60, 0}},
	{"K/s degC/s °C/s", Unit{Ramp, 60, 0}},
	{"degF/min °F/min", Unit{Ramp, rankine, 0}},
	{"degF/h °F/h", Unit{Ramp, rankine / 60, 0}},
	{"KiB", Unit{Size, 1 << 10, 0}},
	{"GiB", Unit{Size, 1 << 30, 0}},
	{"TiB", Unit{Size, 1 << 40, 0}},
	{"MB", Unit{Size, 1e6, 0}},
	{"GB", Unit{Size, 1e9, 0}},
	{"Hz", Unit{Frequency, 1, 0}},
	{"N newtons", Unit{Force, 1, 0}},
	{"kN", Unit{Force, 1e3, 0}},
	{"mA", Unit{Current, 1, 0}},
	{"m/s2", Unit{Acceleration, 1, 0}},
	{"g", Unit{Acceleration, 9.80665, 0}},
	{"mm2/s", Unit{Diffusivity, 1, 0}},
	{"m2/s", Unit{Diffusivity, 1e6, 0}},
	{"in2/s", Unit{Diffusivity, inch * inch, 0}},
	{"ft2/h ft2/hr", Unit{Diffusivity, 144 * inch * inch / 3600, 0}},
}

var (
	spelling = strings.NewReplacer(" ", "", "^", "", "°", "deg", "\u030a", "deg", "(", "", ")", "", "·", "", "*", "")
	quantity = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)$`)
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

// Parse reads a number and a unit of the given kind.
func Parse(text string, kind Kind) (float64, error) { return parse(text, kind, 1) }

// ParseDifference is Parse for a difference, in which 1 K is 1 °C.
func ParseDifference(text string, kind Kind) (float64, error) { return parse(text, kind, 0) }

func parse(text string, kind Kind, offsetShare float64) (float64, error) {
	match := quantity.FindStringSubmatch(strings.TrimSpace(strings.ReplaceAll(norm.NFKC.String(text), "−", "-")))
	if match == nil {
		return 0, fmt.Errorf("%q is not a number with a unit of %s (%s)", text, kind, Names(kind))
	}
	if strings.HasPrefix(match[2], ",") {
		return 0, fmt.Errorf("%q has a comma; write a decimal point and no thousands separator", text)
	}
	if match[2] == "" {
		return 0, fmt.Errorf("%q needs a unit of %s (%s)", text, kind, Names(kind))
	}
	unit, ok := Lookup(match[2])
	if !ok || unit.Kind != kind {
		return 0, fmt.Errorf("%q is not a unit of %s (%s)", match[2], kind, Names(kind))
	}
	unit.Offset *= offsetShare
	value, err := strconv.ParseFloat(match[1], 64)
	if value = unit.Convert(value); err != nil || math.IsInf(value, 0) {
		return 0, errors.New("the number is too large")
	}
	return value, nil
}
