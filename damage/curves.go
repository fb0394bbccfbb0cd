package damage

import (
	"math"
	"slices"
)

const (
	elasticExponent = -0.12
	plasticExponent = -0.6
	// langerEnd is the life at which a Langer curve's endurance limit gives way to a slope.
	langerEnd = 1e7
)

// Curve gives the cycles to failure at a strain range and a temperature. A
// temperature that is NaN or +Inf is unknown, and gets the shortest life.
type Curve interface {
	Life(strainRange, temperature float64) float64
}

// twoTerms is the curve Δε = elastic N^b + plastic N^c.
type twoTerms struct{ elastic, b, plastic, c float64 }

func (t twoTerms) Life(strainRange, _ float64) float64 {
	if strainRange <= 0 {
		return math.Inf(1)
	}
	// In x = ln N the log of the curve is convex and falling, and either term alone
	// gives too short a life, so Newton's method rises to the root without overshoot.
	e := math.Log(t.elastic / strainRange)
	p := math.Log(t.plastic / strainRange)
	x := max(-e/t.b, -p/t.c)
	for range 50 {
		elastic := math.Exp(e + t.b*x)
		plastic := math.Exp(p + t.c*x)
		step := -math.Log(elastic+plastic) * (elastic + plastic) / (t.b*elastic + t.c*plastic)
		x += step
		if !(step > 1e-9) { // the error left is about the step squared
			break
		}
	}
	return math.Exp(x)
}

// twoTermCurve is a curve with an elastic and a plastic term.
type twoTermCurve interface{ terms() twoTerms }

// UniversalSlope is the curve Δε = A N^−0.12 + B N^−0.6 (Nakayama et al. 2021,
// eq. 1), with A and B positive. From a tensile test, A = 3.5 σB/E and
// B = εf^0.6. It has no endurance limit and no design margin.
type UniversalSlope struct{ A, B float64 }

func (c UniversalSlope) terms() twoTerms { return twoTerms{c.A, elasticExponent, c.B, plasticExponent} }

// Life solves the curve for N, at any temperature.
func (c UniversalSlope) Life(strainRange, _ float64) float64 {
	// One exponent is five times the other. So with w the elastic term's share of the
	// range, the curve is w + k w⁵ = 1, which Newton's method solves with no logarithm.
	elastic := strainRange / c.A // N^−0.12, were there no plastic term
	k := c.B / c.A * (elastic * elastic) * (elastic * elastic)
	if !(elastic > 1e-30 && k > 0 && k < 1e3) {
		return c.terms().Life(strainRange, 0)
	}
	w := 1 - k
	if k > 0.05 {
		w = 1 / math.Sqrt(math.Sqrt(1+2*k))
	}
	for range 50 {
		plastic := k * (w * w) * (w * w)
		step := (w + plastic*w - 1) / (1 + 5*plastic)
		w -= step
		if math.Abs(step) < 1e-9 { // the error left is about the step squared
			break
		}
	}
	z := elastic * w // N^−0.12, so N is z^−(8 + 1/3)
	fourth := (z * z) * (z * z)
	return 1 / (fourth * fourth * math.Cbrt(z))
}

// CoffinManson is the Coffin-Manson-Basquin curve Δε/2 = Elastic (2N)^B + Plastic (2N)^C, with
// Elastic = σf′/E, Plastic = εf′, and both exponents negative. It serves for shear too.
type CoffinManson struct{ Elastic, B, Plastic, C float64 }

func (c CoffinManson) terms() twoTerms {
	return twoTerms{2 * c.Elastic * math.Exp2(c.B), c.B, 2 * c.Plastic * math.Exp2(c.C), c.C}
}

// Life solves the curve for N, at any temperature.
func (c CoffinManson) Life(strainRange, _ float64) float64 { return c.terms().Life(strainRange, 0) }

// Langer is the curve Δε/2 = B N^−Exponent + Limit. Large cycles remove an endurance
// limit, so past 10⁷ cycles the curve goes on at the universal elastic slope. That is our own.
type Langer struct{ B, Exponent, Limit float64 }

// Life solves the curve for N, at any temperature.
func (c Langer) Life(strainRange, _ float64) float64 {
	if end := c.EndRange(); strainRange < end {
		return langerEnd * math.Pow(strainRange/end, 1/elasticExponent)
	}
	return math.Pow((strainRange/2-c.Limit)/c.B, -1/c.Exponent)
}

// EndRange is the strain range below which the curve is our extension.
func (c Langer) EndRange() float64 { return 2 * (c.B*math.Pow(langerEnd, -c.Exponent) + c.Limit) }

// Table is a curve through two or more rows, from short lives to long, and straight
// between them on logarithmic axes. Its end segments are extended, the last one no
// flatter than the universal elastic slope. That is our own.
type Table []TableRow

// TableRow is a life and its strain range.
type TableRow struct{ Cycles, Range float64 }

// Life interpolates the table, at any temperature.
func (t Table) Life(strainRange, _ float64) float64 {
	i := slices.IndexFunc(t, func(row TableRow) bool { return row.Range <= strainRange })
	below := i < 0 // the range is smaller than that of every row
	i = max(i, 1)
	if below {
		i = len(t) - 1
	}
	slope := math.Log(t[i].Range/t[i-1].Range) / math.Log(t[i].Cycles/t[i-1].Cycles)
	if below {
		slope = min(slope, elasticExponent)
	}
	return t[i].Cycles * math.Pow(strainRange/t[i].Range, 1/slope)
}

// Band is a curve that holds up to a temperature.
type Band struct {
	UpTo  float64 // °C
	Curve Curve
}

// Bands is a curve by temperature: at least one Band, from cold to hot. A cycle
// takes the first band that covers it, with no interpolation. Above the last it
// takes the last, which is not conservative: callers should flag it.
type Bands []Band

// Life implements [Curve].
func (bands Bands) Life(strainRange, temperature float64) float64 {
	return weakenedLife(bands, strainRange, temperature, 1)
}

// weakenedLife is the life on a curve whose plastic term is divided by a factor.
func weakenedLife(curve Curve, strainRange, temperature, factor float64) float64 {
	switch c := curve.(type) {
	case UniversalSlope:
		return UniversalSlope{c.A, c.B / factor}.Life(strainRange, temperature)
	case Bands:
		if !known(temperature) || len(c) == 0 {
			return c.worstLife(strainRange, temperature, factor)
		}
		for i := range c {
			if temperature <= c[i].UpTo || i == len(c)-1 {
				return weakenedLife(c[i].Curve, strainRange, temperature, factor)
			}
		}
	case twoTermCurve:
		terms := c.terms()
		terms.plastic /= factor
		return terms.Life(strainRange, temperature)
	}
	return curve.Life(strainRange, temperature)
}

// worstLife is that of the worst band. It starts from the hottest, which as a
// rule lies below the others at every life, so that they need not be solved.
func (bands Bands) worstLife(strainRange, temperature, factor float64) float64 {
	shortest := math.Inf(1)
	solved := UniversalSlope{math.Inf(1), math.Inf(1)}
	for i := len(bands) - 1; i >= 0; i-- {
		if c, ok := bands[i].Curve.(UniversalSlope); ok {
			if c.A >= solved.A && c.B >= solved.B {
				continue
			}
			solved = c
		}
		shortest = min(shortest, weakenedLife(bands[i].Curve, strainRange, temperature, factor))
	}
	return shortest
}

func hasPlasticTerm(curve Curve) bool {
	if bands, ok := curve.(Bands); ok {
		return !slices.ContainsFunc(bands, func(b Band) bool { return !hasPlasticTerm(b.Curve) })
	}
	_, ok := curve.(twoTermCurve)
	return ok
}

func known(temperature float64) bool { return !math.IsNaN(temperature) && !math.IsInf(temperature, 1) }
