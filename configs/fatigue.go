package configs

import (
	"strconv"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// roomTemperature, in °C, is that of a tensile test.
const roomTemperature = 20

// curveKeys are the constants of each form of curve.
var curveKeys = map[string][]string{
	"universal-slope": {"a", "b"},
	"coffin-manson":   {"strength", "modulus", "b", "ductility", "c"},
	"langer":          {"b", "exponent", "limit"},
	"table":           {"table"},
}

func (m *material) readFatigue(n node) {
	if f := n.field("fatigue"); f.given() {
		m.Fatigue = readFatigueCurve(f)
	}
	if f := n.field("shear_fatigue"); f.given() {
		m.ShearFatigue = readFatigueCurve(f)
	}
	m.readAlpha(n.field("alpha_np"))
	if f := n.field("form"); f.given() {
		m.PlasticTermOnly = f.choice("total", "plastic-term") == "plastic-term"
	}
	if f := n.field("shear_weight"); f.given() {
		m.ShearWeight = f.within(0.2, 3)
	}
	if f := n.field("fatemi_socie_k"); f.given() {
		m.FatemiSocie = new(f.within(0, 5))
	}
	if f := n.field("ohkawa"); f.given() {
		f.only("k", "lee_beta", "modified_lee_beta", "peak_slope", "amplitude_slope")
		o := damage.PublishedOhkawa(f.field("k").within(1, 2))
		for key, beta := range map[string]*float64{"lee_beta": &o.Lee, "modified_lee_beta": &o.ModifiedLee} {
			if f.field(key).given() {
				*beta = f.field(key).within(-0.5, 10)
			}
		}
		for key, slope := range map[string]*float64{"peak_slope": &o.Peak, "amplitude_slope": &o.Amplitude} {
			*slope = f.field(key).number(*slope)
			f.field(key).expect(*slope < -0.1 || *slope > 1.1, "must not lie from -0.1 to 1.1, where eq. 13 divides by zero")
		}
		m.Ohkawa = &o
	}
}

func (m *material) readAlpha(n node) {
	switch {
	case n.isMapping():
		n.only("from", "hardening", "lattice")
		n.field("from").required()
		n.field("lattice").required()
		m.alphaLattice = map[string]damage.Lattice{"fcc": damage.FCC, "bcc": damage.BCC}[n.field("lattice").choice("fcc", "bcc")]
		if n.onlyFor(n.field("from").choice("tensile", "hardening") == "hardening", "from: hardening", "hardening") {
			m.Alpha, m.alphaLattice = new(damage.AlphaFromHardening(n.field("hardening").within(0, 2), m.alphaLattice)), 0
		}
	case n.given():
		m.Alpha, m.alphaLattice = new(n.within(0, 10)), 0
	}
	if m.alphaLattice == 0 {
		return
	}
	if m.TensileStrength == nil || m.YieldStrength == nil {
		n.fault("from: tensile needs the material's tensile_strength and yield_strength")
		return
	}
	m.Alpha = new(damage.AlphaFromTensileTest(m.TensileStrength.At(roomTemperature), m.YieldStrength.At(roomTemperature), m.alphaLattice))
	n.expect(*m.Alpha >= 0, "cannot come from a yield strength above the tensile strength")
}

func readFatigueCurve(n node) (f damage.FatigueCurve) {
	form := n.field("model").choice("universal-slope", "coffin-manson", "langer", "table")
	if curveKeys[form] == nil {
		return f
	}
	n.only(append([]string{"model", "by_temperature", "min_range", "max_range", "max_temperature"}, curveKeys[form]...)...)
	list := n.field("by_temperature")
	if !list.given() {
		f.Curve = readCurve(n, form, &f)
	} else {
		n.onlyFor(false, "a curve without by_temperature", append([]string{"max_temperature"}, curveKeys[form]...)...)
		var bands damage.Bands
		for i, item := range list.items() {
			item.only(append([]string{"up_to"}, curveKeys[form]...)...)
			limit := item.field("up_to")
			bands = append(bands, damage.Band{UpTo: limit.between(units.Temperature, "-200 degC", "1200 degC"), Curve: readCurve(item, form, &f)})
			limit.expect(i == 0 || bands[i].UpTo > bands[i-1].UpTo, "must be above the temperature before it")
			f.MaxTemperature = new(bands[i].UpTo)
		}
		list.expect(len(bands) > 0, "needs at least one curve")
		f.Curve = bands
	}
	if limit := n.field("max_temperature").temperatureLimit(); limit != nil {
		f.MaxTemperature = limit
	}
	f.MinRange, f.MaxRange = n.field("min_range").quantity(units.Strain, f.MinRange), n.field("max_range").quantity(units.Strain, f.MaxRange)
	return f
}

// readCurve narrows the limits to the curve's own, if it has any.
func readCurve(n node, form string, limits *damage.FatigueCurve) damage.Curve {
	switch form {
	case "coffin-manson":
		strength, modulus := n.field("strength").between(units.Stress, "10 MPa", "20 GPa"), n.field("modulus").between(units.Stress, "4 GPa", "500 GPa")
		return damage.CoffinManson{Elastic: strength / modulus, B: n.field("b").within(-0.5, -0.01), Plastic: n.field("ductility").within(1e-4, 50), C: n.field("c").within(-2, -0.1)}
	case "langer":
		curve := damage.Langer{B: n.field("b").within(1e-3, 10), Exponent: 0.5, Limit: n.field("limit").within(0, 0.01)}
		if n.field("exponent").given() {
			curve.Exponent = n.field("exponent").within(0.1, 1)
		}
		limits.MinRange = max(limits.MinRange, curve.EndRange())
		return curve
	case "table":
		return readTable(n.field("table"), limits)
	}
	curve := damage.UniversalSlope{A: n.field("a").coefficient(), B: n.field("b").coefficient()}
	// 3.5 σB/E is near 0.01 for steels: a value in percent or MPa would hide all damage.
	n.field("a").expect(curve.A >= 1e-5 && curve.A <= 0.2, "must be a strain as a fraction, from 0.00001 to 0.2; steels have about 0.01")
	n.field("b").expect(curve.B >= 1e-5 && curve.B <= 20, "must be a strain as a fraction, from 0.00001 to 20")
	return curve
}

func readTable(n node, limits *damage.FatigueCurve) (table damage.Table) {
	n.required()
	for i, name := range n.names() {
		row := n.field(name)
		cycles, err := strconv.ParseFloat(name, 64)
		row.expect(err == nil && cycles >= 0.25 && cycles <= 1e30, "must be a number of cycles, such as 1000 or 1e6")
		table = append(table, damage.TableRow{Cycles: cycles, Range: row.between(units.Strain, "1 microstrain", "100 %")})
		row.expect(i == 0 || cycles > table[i-1].Cycles && table[i].Range < table[i-1].Range, "must have more cycles and a smaller range than the row before it")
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
