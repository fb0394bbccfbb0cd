package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// gate is the configuration's default.
const gate = 20e-6

// The fit's settings are our own, chosen by cross-validation on nine public data sets.
const (
	// Errors in ln life are weighed as Student's t with these degrees of freedom. The scale is
	// narrower for a prediction that is too long, which puts the curve about 6% on the safe side.
	freedom, shortScale, longScale = 8, 0.6, 0.4
	// The spreads are the standard deviations of the constants about their first estimates. They
	// hold a constant there when the tests say nothing of it, and give way when they do.
	elasticSpread, plasticSpread, slopeSpread = 0.5, 3, 0.3
	alphaSpread, weightSpread                 = 0.7, 0.4
)

// shearWeights are tried in turn, as each needs the paths counted anew. The best is then refined.
var shearWeights = []float64{1, 0.45, 0.55, 0.65, 0.75, 0.85, 1.15, 1.3, 1.5}

// variant is a form of the model that can be fitted.
type variant struct {
	FreeSlopes      bool // Coffin-Manson-Basquin, not the universal slope
	PlasticTermOnly bool
}

// constants are those of Δε = Elastic N^ElasticSlope + Plastic N^PlasticSlope, α and the shear weight.
type constants struct {
	Elastic, ElasticSlope, Plastic, PlasticSlope float64
	Alpha, ShearWeight                           float64
	NMCFL                                        *damage.NMCFL // nil for tests that do not creep
}

// calibration fits one variant to some tests.
type calibration struct {
	variant
	poisson float64
	first   constants // the estimates from the tensile test
	tests   []Test
	counted map[float64][][]counting.Block // by shear weight, per test
}

func (v variant) model() damage.Model {
	model := damage.DefaultModel()
	model.Counting.Gate, model.PlasticTermOnly = gate, v.PlasticTermOnly
	model.Counting.Timing = true
	return model
}

func (k constants) curve() damage.CoffinManson {
	return damage.CoffinManson{
		Elastic: k.Elastic / 2 / math.Exp2(k.ElasticSlope), B: k.ElasticSlope, Plastic: k.Plastic / 2 / math.Exp2(k.PlasticSlope), C: k.PlasticSlope,
	}
}

// count is the costly half of a prediction, which of the constants only the shear weight changes.
func (c *calibration) count(weight float64) [][]counting.Block {
	if c.counted[weight] != nil {
		return c.counted[weight]
	}
	tube := strainrecon.NewTube(c.poisson)
	for _, test := range c.tests {
		counter, _ := counting.NewCounter(c.model().Counting) // the options are valid, and the strains finite
		for i, strains := range test.path {
			at := int64(1e9 * max(test.Period, untimed.Seconds()) * float64(i) / float64(len(test.path)-1))
			_, _ = counter.Add(counting.Point{Time: at, Strain: counting.Mises.Vector(tube.Strain([]float64{strains[0], weight * strains[1]}), c.poisson)})
		}
		c.counted[weight] = append(c.counted[weight], counter.OpenRepeated())
	}
	return c.counted[weight]
}

// errors returns ln(predicted/measured) for some of the tests.
func (c *calibration) errors(k constants, rows []int) []float64 {
	model, counted := c.model(), c.count(k.ShearWeight)
	material := damage.Material{Alpha: &k.Alpha, NMCFL: k.NMCFL, Fatigue: damage.FatigueCurve{Curve: k.curve()}}
	if k.NMCFL != nil {
		model.Creep = damage.FrequencyModified
	}
	errs := make([]float64, len(rows))
	for i, row := range rows {
		var sum float64
		for _, block := range counted[row] {
			sum += model.Rate(block, &material, damage.Site{Kt: 1, Ks: 1}).Damage
		}
		errs[i] = -math.Log(max(sum, 1e-300) * c.tests[row].Cycles)
	}
	return errs
}

// misfit is the negative log-likelihood of some errors under Student's t, whose
// tails keep one odd specimen from bending the curve.
func misfit(errs []float64) (sum float64) {
	for _, e := range errs {
		e = max(e/longScale, -e/shortScale)
		sum += (freedom + 1) / 2.0 * math.Log1p(e*e/freedom)
	}
	return sum
}

func (c *calibration) cost(k constants, rows []int) float64 {
	stray := func(distance, spread float64) float64 { return distance * distance / (2 * spread * spread) }
	return misfit(c.errors(k, rows)) + stray(math.Log(k.Elastic/c.first.Elastic), elasticSpread) + stray(k.Alpha-c.first.Alpha, alphaSpread) +
		stray(math.Log(k.Plastic/c.first.Plastic), plasticSpread) + stray(math.Log(k.ShearWeight), weightSpread) +
		stray(math.Log(k.ElasticSlope/c.first.ElasticSlope), slopeSpread) + stray(math.Log(k.PlasticSlope/c.first.PlasticSlope), slopeSpread)
}

// fitCurve finds the best constants at a shear weight.
func (c *calibration) fitCurve(from constants, weight float64, rows []int) (constants, float64) {
	// The terms are varied at a life of 1000, where a change of slope moves them least.
	const pivot = 1000
	decode := func(x []float64) constants {
		k := from
		if k.ShearWeight, k.Alpha = weight, min(math.Abs(from.Alpha+x[2]), 10); c.FreeSlopes {
			k.ElasticSlope = min(max(from.ElasticSlope*math.Exp(x[3]), -0.3), -0.02)
			k.PlasticSlope = min(max(from.PlasticSlope*math.Exp(x[4]), -1.2), -0.3)
		}
		k.Elastic *= math.Exp(x[0]) * math.Pow(pivot, from.ElasticSlope-k.ElasticSlope)
		k.Plastic *= math.Exp(x[1]) * math.Pow(pivot, from.PlasticSlope-k.PlasticSlope)
		return k
	}
	x := minimise(func(x []float64) float64 { return c.cost(decode(x), rows) }, map[bool]int{false: 3, true: 5}[c.FreeSlopes])
	return decode(x), c.cost(decode(x), rows)
}

// minimise starts at zero, in variables for which 0.2 is a fair step.
func minimise(cost func([]float64) float64, variables int) []float64 {
	settings := &optimize.Settings{FuncEvaluations: 1500, Converger: &optimize.FunctionConverge{Absolute: 1e-4, Iterations: 30}}
	result, _ := optimize.Minimize(optimize.Problem{Func: cost}, make([]float64, variables), settings, &optimize.NelderMead{SimplexSize: 0.2})
	return result.X // the best so far, whatever ended the search
}

// fit finds the best constants on some of the tests.
func (c *calibration) fit(rows []int) constants {
	best, least := c.fitCurve(c.first, 1, rows)
	try := func(weight float64) {
		if k, cost := c.fitCurve(best, math.Round(100*weight)/100, rows); cost < least {
			best, least = k, cost
		}
	}
	try(1)
	if !slices.ContainsFunc(rows, func(row int) bool { return c.tests[row].sheared() }) {
		return best
	}
	for _, weight := range shearWeights[1:] {
		try(weight)
	}
	for _, step := range []float64{0.05, 0.02, 0.01} {
		centre := best.ShearWeight
		try(centre - step)
		try(centre + step)
	}
	return best
}

// sheared reports whether shear is a fair part of the test's strain.
func (t *Test) sheared() bool {
	var axial, shear float64
	for _, strains := range t.path {
		axial, shear = max(axial, math.Abs(strains[0]-t.path[0][0])), max(shear, math.Abs(strains[1]-t.path[0][1]))
	}
	return shear > 0.2*axial
}

// crossValidate returns each test's error when it is left out of the fit, with up to a few others.
func (c *calibration) crossValidate(rows []int) (errs []float64) {
	folds := min(len(rows), 8)
	for fold := range folds {
		var kept, left []int
		for i, row := range rows {
			if i%folds == fold {
				left = append(left, row)
			} else {
				kept = append(kept, row)
			}
		}
		errs = append(errs, c.errors(c.fit(kept), left)...)
	}
	return errs
}
