package fit

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// gate is the configuration's default, as a fraction of strain.
	gate = 20e-6
	// minFNP is the least non-proportionality that says anything of α.
	minFNP = 0.1
	// neutralWeight is the shear weight that changes nothing.
	neutralWeight = 1
	maxFolds      = 8
)

// The fit's settings are our own, chosen by cross-validation on nine public data sets.
const (
	// Residuals are weighed as Student's t. Its scale is narrower for a
	// prediction that is too long, which puts the curve about 6% on the safe side.
	degreesOfFreedom = 8
	tooShortScale    = 0.6
	tooLongScale     = 0.4

	// The spreads are the standard deviations of α, and of the logarithms of the other constants, about the
	// prior. They hold a constant there when the tests say nothing of it, and give way when they do.
	elasticSpread = 0.5
	plasticSpread = 3
	slopeSpread   = 0.3
	alphaSpread   = 0.7
	weightSpread  = 0.4
)

// The shear weight is searched on a grid, as each one needs the paths counted anew.
// The best of coarseWeights is refined by each of weightSteps in turn.
var (
	coarseWeights = []float64{0.45, 0.55, 0.65, 0.75, 0.85, 1.15, 1.3, 1.5}
	weightSteps   = []float64{0.05, 0.02, 0.01}
)

// constants are those of Δε = elastic N^elasticSlope + plastic N^plasticSlope, with α and the shear weight.
type constants struct {
	elastic, elasticSlope float64
	plastic, plasticSlope float64
	alpha, shearWeight    float64
	nmcfl                 *damage.NMCFL // nil for tests that do not creep
}

// curve turns ranges against cycles into Coffin-Manson's amplitudes against reversals.
func (k constants) curve() damage.CoffinManson {
	return damage.CoffinManson{
		Elastic: k.elastic / 2 / math.Exp2(k.elasticSlope),
		B:       k.elasticSlope,
		Plastic: k.plastic / 2 / math.Exp2(k.plasticSlope),
		C:       k.plasticSlope,
	}
}

// calibration fits one form of the model to some tests. Its methods take rows, which are indexes into tests.
type calibration struct {
	freeSlopes      bool // Coffin-Manson-Basquin, not the universal slopes
	plasticTermOnly bool
	poisson         float64
	prior           constants // the estimates from the tensile test

	tests   []Test
	counted map[float64][][]counting.Block // by shear weight, and then by row
}

// newCalibration takes Manson's universal slopes for the prior.
func newCalibration(request Request, tests []Test) *calibration {
	const betweenLattices = (damage.FCC + damage.BCC) / 2
	return &calibration{
		freeSlopes:      !request.UniversalSlope,
		plasticTermOnly: !request.TotalForm,
		poisson:         request.Poisson,
		prior: constants{
			elastic:      3.5 * request.TensileStrength / request.YoungsModulus,
			elasticSlope: -0.12,
			plastic:      0.6,
			plasticSlope: -0.6,
			alpha:        damage.AlphaFromTensileTest(request.TensileStrength, request.YieldStrength, betweenLattices),
			shearWeight:  neutralWeight,
		},
		tests:   tests,
		counted: map[float64][][]counting.Block{},
	}
}

// withTests gives a calibration of the same form on other tests.
func (c *calibration) withTests(tests []Test) *calibration {
	other := *c
	other.tests = tests
	other.counted = map[float64][][]counting.Block{}
	return &other
}

func (c *calibration) model() damage.Model {
	model := new(damage.DefaultModel()).Published()
	model.PlasticTermOnly = c.plasticTermOnly
	model.Counting.Gate = gate
	model.Counting.Timing = true
	return model
}

// count gives the cycles of every test. That is the costly half of a
// prediction, and of the constants only the shear weight changes it.
func (c *calibration) count(shearWeight float64) [][]counting.Block {
	if c.counted[shearWeight] != nil {
		return c.counted[shearWeight]
	}
	tube := strainrecon.NewTube(c.poisson)
	for _, test := range c.tests {
		counter, _ := counting.NewCounter(c.model().Counting) // The options are valid.
		period := 1e9 * max(test.Period, defaultPeriod.Seconds())
		for i, strains := range test.path {
			strain := tube.Strain([]float64{strains[0], shearWeight * strains[1]})
			_, _ = counter.Add(counting.Point{ // The strains are finite, and fit one block.
				Time:   int64(period * float64(i) / float64(len(test.path)-1)),
				Strain: counting.Mises.Vector(strain, c.poisson),
			})
		}
		c.counted[shearWeight] = append(c.counted[shearWeight], counter.OpenRepeated())
	}
	return c.counted[shearWeight]
}

// largestCycle gives the largest strain range and the largest non-proportionality among a test's cycles.
func (c *calibration) largestCycle(row int, shearWeight float64) (strainRange, fnp float64) {
	for _, block := range c.count(shearWeight)[row] {
		for _, cycle := range block.Cycles {
			strainRange = max(strainRange, cycle.Range)
			fnp = max(fnp, cycle.FNP)
		}
	}
	return strainRange, fnp
}

func (c *calibration) countProportional(rows []int, shearWeight float64) (count int) {
	for _, row := range rows {
		if _, fnp := c.largestCycle(row, shearWeight); fnp < minFNP {
			count++
		}
	}
	return count
}

func (c *calibration) countSheared(rows []int) (count int) {
	for _, row := range rows {
		if c.tests[row].hasShear() {
			count++
		}
	}
	return count
}

// residuals gives ln(predicted/measured) of the life of each row.
func (c *calibration) residuals(k constants, rows []int) []float64 {
	model := c.model()
	if k.nmcfl != nil {
		model.Creep = damage.FrequencyModified
	}
	material := damage.Material{Alpha: &k.alpha, NMCFL: k.nmcfl, Fatigue: damage.FatigueCurve{Curve: k.curve()}}
	counted := c.count(k.shearWeight)
	residuals := make([]float64, len(rows))
	for i, row := range rows {
		var damagePerCycle float64
		for _, block := range counted[row] {
			damagePerCycle += model.Rate(block, &material, damage.Site{Kt: 1, Ks: 1}).Damage
		}
		residuals[i] = -math.Log(max(damagePerCycle, 1e-300) * c.tests[row].Cycles)
	}
	return residuals
}

// misfit is the negative log-likelihood of some residuals under Student's t, whose
// tails keep one odd specimen from bending the curve.
func misfit(residuals []float64) (sum float64) {
	for _, residual := range residuals {
		t := max(residual/tooLongScale, -residual/tooShortScale)
		sum += (degreesOfFreedom + 1) / 2.0 * math.Log1p(t*t/degreesOfFreedom)
	}
	return sum
}

// cost is the misfit, with a penalty for each constant's distance from the prior.
func (c *calibration) cost(k constants, rows []int) float64 {
	penalty := func(distance, spread float64) float64 { return distance * distance / (2 * spread * spread) }
	return misfit(c.residuals(k, rows)) +
		penalty(math.Log(k.elastic/c.prior.elastic), elasticSpread) +
		penalty(k.alpha-c.prior.alpha, alphaSpread) +
		penalty(math.Log(k.plastic/c.prior.plastic), plasticSpread) +
		penalty(math.Log(k.shearWeight), weightSpread) +
		penalty(math.Log(k.elasticSlope/c.prior.elasticSlope), slopeSpread) +
		penalty(math.Log(k.plasticSlope/c.prior.plasticSlope), slopeSpread)
}

// fit finds the best constants on some of the tests.
func (c *calibration) fit(rows []int) constants {
	best, leastCost := c.fitCurve(c.prior, neutralWeight, rows)
	try := func(shearWeight float64) {
		k, cost := c.fitCurve(best, math.Round(100*shearWeight)/100, rows)
		if cost < leastCost {
			best = k
			leastCost = cost
		}
	}
	try(neutralWeight) // The simplex may stop short, so it starts once more from its own result.
	if c.countSheared(rows) == 0 {
		return best
	}
	for _, shearWeight := range coarseWeights {
		try(shearWeight)
	}
	for _, step := range weightSteps {
		centre := best.shearWeight
		try(centre - step)
		try(centre + step)
	}
	return best
}

// fitCurve finds the best constants at one shear weight, and gives their cost.
func (c *calibration) fitCurve(start constants, shearWeight float64, rows []int) (constants, float64) {
	// The terms are varied at a life of 1000 cycles, where a change of slope moves them least.
	const pivot = 1000
	// The variables are the changes in the two terms, in α, and in the two slopes if those are free.
	variables := 3
	if c.freeSlopes {
		variables = 5
	}
	constantsAt := func(x []float64) constants {
		k := start
		k.shearWeight = shearWeight
		k.alpha = min(math.Abs(start.alpha+x[2]), 10)
		if c.freeSlopes {
			k.elasticSlope = clamp(start.elasticSlope*math.Exp(x[3]), -0.3, -0.02)
			k.plasticSlope = clamp(start.plasticSlope*math.Exp(x[4]), -1.2, -0.3)
		}
		k.elastic *= math.Exp(x[0]) * math.Pow(pivot, start.elasticSlope-k.elasticSlope)
		k.plastic *= math.Exp(x[1]) * math.Pow(pivot, start.plasticSlope-k.plasticSlope)
		return k
	}
	best := constantsAt(minimise(func(x []float64) float64 { return c.cost(constantsAt(x), rows) }, variables))
	return best, c.cost(best, rows)
}

func clamp(value, low, high float64) float64 { return min(max(value, low), high) }

// minimise runs the Nelder-Mead simplex from zero, in variables for which 0.2 is a fair step.
func minimise(cost func([]float64) float64, variables int) []float64 {
	settings := &optimize.Settings{
		FuncEvaluations: 1500,
		Converger:       &optimize.FunctionConverge{Absolute: 1e-4, Iterations: 30},
	}
	method := &optimize.NelderMead{SimplexSize: 0.2}
	result, _ := optimize.Minimize(optimize.Problem{Func: cost}, make([]float64, variables), settings, method)
	return result.X // This is the best so far, whatever ended the search.
}

// crossValidate gives each test's residual when it is left out of the fit, with the others of its fold.
func (c *calibration) crossValidate(rows []int) (residuals []float64) {
	folds := min(len(rows), maxFolds)
	for fold := range folds {
		var kept, leftOut []int
		for i, row := range rows {
			if i%folds == fold {
				leftOut = append(leftOut, row)
			} else {
				kept = append(kept, row)
			}
		}
		residuals = append(residuals, c.residuals(c.fit(kept), leftOut)...)
	}
	return residuals
}
