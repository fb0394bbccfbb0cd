package strainrecon

import "math"

// Property is a material property by temperature: straight lines between its
// rows, from cold to hot, and constant beyond them. One row makes it a constant.
type Property []PropertyRow

// PropertyRow is a value at a temperature in °C.
type PropertyRow struct{ Temperature, Value float64 }

// Constant is a Property that does not follow temperature.
func Constant(value float64) Property { return Property{{Value: value}} }

// At is the value at a temperature. An unknown temperature, NaN, gets the hottest row.
// A Property with no rows gives NaN.
func (p Property) At(temperature float64) float64 {
	return p.interpolate(p.firstRowFrom(temperature), temperature)
}

// firstRowFrom is the first row that is at least as hot as a temperature, or len(p) if none is.
func (p Property) firstRowFrom(temperature float64) int {
	for i := range p {
		if p[i].Temperature >= temperature {
			return i
		}
	}
	return len(p)
}

// interpolate is the value at a temperature between a row and the one before it.
func (p Property) interpolate(row int, temperature float64) float64 {
	switch row {
	case len(p):
		if row == 0 {
			return math.NaN()
		}
		return p[row-1].Value
	case 0:
		return p[0].Value
	}
	below := p[row-1]
	above := p[row]
	return below.Value + (above.Value-below.Value)*(temperature-below.Temperature)/(above.Temperature-below.Temperature)
}

// Integral is ∫p dT between two temperatures.
func (p Property) Integral(from, to float64) float64 {
	sign := 1.0
	if to < from {
		from, to = to, from
		sign = -1
	}
	var sum float64
	row := p.firstRowFrom(from)
	value := p.interpolate(row, from)
	for ; row < len(p) && p[row].Temperature < to; row++ {
		sum += (value + p[row].Value) / 2 * (p[row].Temperature - from)
		from = p[row].Temperature
		value = p[row].Value
	}
	return sign * (sum + (value+p.interpolate(row, to))/2*(to-from))
}

// Span is the range of temperature that the rows cover; a constant covers all.
func (p Property) Span() (coldest, hottest float64) {
	if len(p) < 2 {
		return math.Inf(-1), math.Inf(1)
	}
	return p[0].Temperature, p[len(p)-1].Temperature
}
