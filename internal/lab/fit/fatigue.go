package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/lab/specimen"
)

// These limits are our own.
const (
	// A test that is predicted outlierFactor times off is pointed out.
	outlierFactor = 5
	// If the median test is predicted over maxMedianFactor times off, there is no fit.
	maxMedianFactor = 3
)

// fitFatigue finds the fatigue curve, α and the shear weight, and then NMCFL's constants if there are hold-time tests.
func (r *Result) fitFatigue(request Request) (err error) {
	r.Tests, err = readTests(request.Tests, false)
	if err != nil {
		return err
	}
	c := newCalibration(request, r.Tests)
	rows := fittedRows(r.Tests)
	if err := checkTrend(c, rows); err != nil {
		return fmt.Errorf("%s: %w", request.Tests, err)
	}
	r.allowForMissingPaths(c, rows, request)
	best := c.fit(rows)
	if factor := math.Exp(medianSize(c.residuals(best, rows))); factor > maxMedianFactor {
		return fmt.Errorf("%s: the tests contradict each other: the best curve misses the typical one by a factor "+
			"of %.1f; check that they are of one material and temperature, and the units of their paths",
			request.Tests, factor)
	}
	r.Material.setFatigue(c, best, rows, request)
	r.setSource(request.Tests, len(rows), "fatigue", "alpha_np", "shear_weight")
	r.Scatter["cross_validated"] = scatterOf(c.crossValidate(rows))
	if request.HoldTests != "" {
		if err := r.fitHolds(c, best, request); err != nil {
			return err
		}
	}
	return errors.Join(
		r.predict(r.Tests, "", ""),
		r.predict(r.HoldTests, "hold_", "model: {creep: nmcfl}, temperature: 20 degC"),
	)
}

func medianSize(values []float64) float64 {
	sizes := make([]float64, len(values))
	for i, value := range values {
		sizes[i] = math.Abs(value)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

// checkTrend refuses tests that cannot give a curve of life against strain range.
func checkTrend(c *calibration, rows []int) error {
	if len(rows) < minTests {
		return fmt.Errorf("%d tests are marked fit; a curve needs at least %d, at two or more strain ranges",
			len(rows), minTests)
	}
	var logRanges, logLives []float64
	for _, row := range rows {
		strainRange, fnp := c.largestCycle(row, neutralWeight)
		logRanges = append(logRanges, math.Log(strainRange*(1+c.prior.alpha*fnp)))
		logLives = append(logLives, math.Log(c.tests[row].Cycles))
	}
	if slices.Max(logRanges)-slices.Min(logRanges) < math.Log(minSpan) {
		return errors.New("the tests marked fit all have about one strain range; add some at a larger or a smaller one")
	}
	if _, slope := stat.LinearRegression(logRanges, logLives, nil, false); slope >= 0 || math.IsNaN(slope) {
		return errors.New("the tests contradict each other: life does not fall as the strain rises; " +
			"check that each life is beside its own path")
	}
	return nil
}

// allowForMissingPaths notes the constants that the tests leave open, as they lack some kind of strain path.
// With no non-proportional test, it estimates α from the lattice, and uses the total form.
func (r *Result) allowForMissingPaths(c *calibration, rows []int, request Request) {
	switch c.countProportional(rows, neutralWeight) {
	case len(rows):
		c.prior.alpha = damage.AlphaFromTensileTest(request.TensileStrength, request.YieldStrength, request.Lattice)
		c.plasticTermOnly = false
		r.note("no test is non-proportional, so alpha_np is only estimated from the two strengths and the lattice; " +
			"add out-of-phase tests to fit it")
	case 0:
		r.note("every test is non-proportional, so the curve and alpha_np cannot be told apart; add push-pull tests")
	}
	switch c.countSheared(rows) {
	case 0:
		r.note("no test has shear, so shear_weight stays neutral; add torsion tests to fit it")
	case len(rows):
		r.note("every test has shear, so the curve and shear_weight are hard to tell apart; add push-pull tests")
	}
}

// setFatigue writes the fitted constants, and the range of strain that the tests cover, in the configuration's keys.
func (m *Material) setFatigue(c *calibration, k constants, rows []int, request Request) {
	m.YoungsModulus = quantity(request.YoungsModulus/1000, "GPa")
	m.Poisson = &request.Poisson
	m.YieldStrength = quantity(request.YieldStrength, "MPa")
	m.TensileStrength = quantity(request.TensileStrength, "MPa")
	m.Alpha = new(math.Round(1000*k.alpha) / 1000)
	m.ShearWeight = k.shearWeight
	m.Form = "total"
	if c.plasticTermOnly {
		m.Form = "plastic-term"
	}
	if c.freeSlopes {
		curve := k.curve()
		m.Fatigue = keys{
			"model":     "coffin-manson",
			"strength":  quantity(rounded(curve.Elastic*request.YoungsModulus, 4), "MPa"),
			"modulus":   m.YoungsModulus,
			"b":         rounded(curve.B, 4),
			"ductility": rounded(curve.Plastic, 4),
			"c":         rounded(curve.C, 4),
		}
	} else {
		m.Fatigue = keys{"model": "universal-slope", "a": rounded(k.elastic, 4), "b": rounded(k.plastic, 4)}
	}

	var ranges []float64
	for _, row := range rows {
		strainRange, fnp := c.largestCycle(row, k.shearWeight)
		if !c.plasticTermOnly {
			strainRange *= 1 + k.alpha*fnp
		}
		ranges = append(ranges, strainRange)
	}
	m.Fatigue["min_range"] = quantity(rounded(100*slices.Min(ranges), 4), "%")
	m.Fatigue["max_range"] = quantity(rounded(100*slices.Max(ranges), 4), "%")
	if request.Temperature != nil {
		m.Fatigue["max_temperature"] = quantity(*request.Temperature, "degC")
	}
}

// predict runs each test through the engine, on the material just as it is printed and at a point with some more
// keys. It records the scatter of the fitted tests and of the others, under names that begin with scatterPrefix.
func (r *Result) predict(tests []Test, scatterPrefix, pointKeys string) error {
	section, err := r.Material.Section("fitted")
	if err != nil {
		return err
	}
	rig := specimen.Rig{Materials: section, Material: "fitted", Point: pointKeys}
	residualsByUse := map[string][]float64{}
	for i := range tests {
		test := &tests[i]
		test.Predicted, err = rig.Life(test.path, max(defaultPeriod, time.Duration(test.Period*1e9)))
		if err != nil {
			return fmt.Errorf("the fitted material cannot predict %s: %w", test.Name, err)
		}
		ratio := test.Predicted / test.Cycles
		residualsByUse[test.Use] = append(residualsByUse[test.Use], math.Log(ratio))
		if test.Fitted() && max(ratio, 1/ratio) > outlierFactor {
			r.note("%s is predicted at %.3g times its life, and was given little weight; check its path and life",
				test.Name, ratio)
		}
	}
	for use, residuals := range residualsByUse {
		r.Scatter[scatterPrefix+use] = scatterOf(residuals)
	}
	return nil
}
