package fit

import (
	"fmt"
	"math"

	"github.com/pipewarden/pipewarden/damage"
)

// fitHolds finds the NMCFL constants from slow tests, given the constants k of the fast ones.
// Only the product (k − 1)β acts on life, so only that can be found.
func (r *Result) fitHolds(fast *calibration, k constants, request Request) (err error) {
	r.HoldTests, err = readTests(request.HoldTests, true)
	if err != nil {
		return err
	}
	c := fast.withTests(r.HoldTests)
	// Only a test that is at most half as fast as the fatigue tests says anything of creep.
	var rows []int
	var longestPeriod float64
	for _, row := range fittedRows(c.tests) {
		if period := c.tests[row].Period; period*request.Frequency >= 2 {
			rows = append(rows, row)
			longestPeriod = max(longestPeriod, period)
		}
	}
	proportional := c.countProportional(rows, k.shearWeight)
	if proportional < 2 {
		return fmt.Errorf("%s: NMCFL needs at least 2 proportional tests marked fit whose period is over %.3g s, "+
			"twice that of --frequency; there are %d", request.HoldTests, 2/request.Frequency, proportional)
	}
	canFitChi := proportional < len(rows)
	if !canFitChi {
		r.note("no hold-time test is non-proportional, so chi stays 1, " +
			"which gives creep no credit for easing non-proportional load")
	}

	// The two variables give the exponent and χ. The cost holds χ near 1 unless the tests say otherwise.
	nmcflAt := func(x []float64) *damage.NMCFL {
		nmcfl := &damage.NMCFL{Frequency: request.Frequency, Exponent: -min(1, math.Abs(x[0])/5), Chi: 1}
		if canFitChi {
			nmcfl.Chi = clamp(math.Exp(3*x[1]), 0.1, 1000)
		}
		return nmcfl
	}
	cost := func(x []float64) float64 {
		k.nmcfl = nmcflAt(x)
		return misfit(c.residuals(k, rows)) + x[1]*x[1]/2
	}
	best := nmcflAt(minimise(cost, 2))
	if best.Exponent > -1e-3 {
		r.note("the hold-time tests last no shorter than the fast ones, so NMCFL will charge nothing for holds")
	}
	r.Material.NMCFL = keys{
		"frequency": quantity(request.Frequency, "Hz"),
		"exponent":  math.Round(1e5*best.Exponent) / 1e5,
		"chi":       rounded(best.Chi, 4),
		"slowest":   quantity(1/longestPeriod, "Hz"),
	}
	r.setSource(request.HoldTests, len(rows), "nmcfl")
	return nil
}
