package configs

import (
	"strconv"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// curveKeys are the constants of each form of curve.
var curveKeys = map[string][]string{
	"universal-slope": {"a", "b"},
	"coffin-manson":   {"strength", "modulus", "b", "ductility", "c"},
	"langer":          {"b", "exponent", "limit"},
	"table":           {"table"},
}

// readFatigueCurve reads one curve, or one for each band of temperature, with the limits within which it holds.
func readFatigueCurve(n node) damage.FatigueCurve {
	var fatigue damage.FatigueCurve
	form := n.field("model").choice("universal-slope", "coffin-manson", "langer", "table")
	constants := curveKeys[form]
	if constants == nil {
		return fatigue
	}
	n.only(append([]string{"model", "by_temperature", "min_range", "max_range", "max_temperature"}, constants...)...)
	if bands := n.field("by_temperature"); bands.given() {
		n.forbid("a curve without by_temperature", append([]string{"max_temperature"}, constants...)...)
		fatigue.Curve = readBands(bands, form, &fatigue)
	} else {
		fatigue.Curve = readCurve(n, form, &fatigue)
	}
	if limit := n.field("max_temperature"); limit.given() {
		fatigue.MaxTemperature = new(limit.temperature())
	}
	fatigue.MinRange = n.field("min_range").quantity(units.Strain, fatigue.MinRange)
	fatigue.MaxRange = n.field("max_range").quantity(units.Strain, fatigue.MaxRange)
	return fatigue
}

// readBands narrows the limits to those of the bands.
func readBands(list node, form string, limits *damage.FatigueCurve) damage.Bands {
	var bands damage.Bands
	for i, item := range list.items() {
		item.only(append([]string{"up_to"}, curveKeys[form]...)...)
		upTo := item.field("up_to").temperature()
		bands = append(bands, damage.Band{UpTo: upTo, Curve: readCurve(item, form, limits)})
		item.field("up_to").expect(i == 0 || upTo > bands[i-1].UpTo, "must be above the temperature before it")
		limits.MaxTemperature = &upTo
	}
	list.expect(len(bands) > 0, "needs at least one curve")
	return bands
}

// readCurve narrows the limits to the curve's own, if it has any.
func readCurve(n node, form string, limits *damage.FatigueCurve) damage.Curve {
	switch form {
	case "coffin-manson":
		return readCoffinManson(n)
	case "langer":
		curve := damage.Langer{
			B:        n.field("b").within(1e-3, 10),
			Limit:    n.field("limit").within(0, 0.01),
			Exponent: n.field("exponent").withinOr(0.5, 0.1, 1),
		}
		limits.MinRange = max(limits.MinRange, curve.EndRange())
		return curve
	case "table":
		return readTable(n.field("table"), limits)
	}
	return readUniversalSlope(n)
}

func readCoffinManson(n node) damage.CoffinManson {
	strength := n.field("strength").between(units.Stress, "10 MPa", "20 GPa")
	modulus := n.field("modulus").between(units.Stress, "4 GPa", "500 GPa")
	return damage.CoffinManson{
		Elastic: strength / modulus,
		B:       n.field("b").within(-0.5, -0.01),
		Plastic: n.field("ductility").within(1e-4, 50),
		C:       n.field("c").within(-2, -0.1),
	}
}

func readUniversalSlope(n node) damage.UniversalSlope {
	curve := damage.UniversalSlope{A: n.field("a").positive(), B: n.field("b").positive()}
	// A is 3.5 σB/E, near 0.01 for steels. A value in percent or MPa would hide all damage.
	n.field("a").expect(curve.A >= 1e-5 && curve.A <= 0.2,
		"must be a strain as a fraction, from 0.00001 to 0.2; steels have about 0.01")
	n.field("b").expect(curve.B >= 1e-5 && curve.B <= 20, "must be a strain as a fraction, from 0.00001 to 20")
	return curve
}

// readTable narrows the limits to the table's first and last ranges.
func readTable(n node, limits *damage.FatigueCurve) damage.Table {
	n.required()
	var table damage.Table
	for i, name := range n.names() {
		row := n.field(name)
		cycles, err := strconv.ParseFloat(name, 64)
		row.expect(err == nil && cycles >= 0.25 && cycles <= 1e30, "must be a number of cycles, such as 1000 or 1e6")
		strainRange := row.between(units.Strain, "1 microstrain", "100 %")
		descends := i == 0 || cycles > table[i-1].Cycles && strainRange < table[i-1].Range
		row.expect(descends, "must have more cycles and a smaller range than the row before it")
		table = append(table, damage.TableRow{Cycles: cycles, Range: strainRange})
	}
	if len(table) < 2 {
		n.fault("needs two or more rows of cycles and strain range, such as {1000: 0.8 %%, 1e6: 0.2 %%}")
		return nil
	}
	limits.MinRange = max(limits.MinRange, table[len(table)-1].Range)
	if limits.MaxRange == 0 || table[0].Range < limits.MaxRange {
		limits.MaxRange = table[0].Range
	}
	return table
}
