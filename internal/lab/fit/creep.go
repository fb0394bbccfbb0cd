package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// fitHolds finds the NMCFL constants. Only the product (k − 1)β acts, so only that can be found.
func (r *Result) fitHolds(c calibration, k constants, request Request) (err error) {
	if r.HoldTests, err = readTests(request.HoldTests, true); err != nil {
		return err
	}
	c.tests, c.counted = r.HoldTests, map[float64][][]counting.Block{}
	rows := slices.DeleteFunc(fittedRows(c.tests), func(row int) bool { return c.tests[row].Period*request.Frequency < 2 })
	var longest float64
	var proportional int
	for _, row := range rows {
		if _, fnp := extent(c.count(k.ShearWeight)[row]); fnp < notableFNP {
			proportional++
		}
		longest = max(longest, c.tests[row].Period)
	}
	if proportional < 2 {
		return fmt.Errorf("%s: NMCFL needs at least 2 proportional tests marked fit whose period is over %.3g s, twice that of --frequency; there are %d", request.HoldTests, 2/request.Frequency, proportional)
	}
	if proportional == len(rows) {
		r.note("no hold-time test is non-proportional, so chi stays 1, which gives creep no credit for easing non-proportional load")
	}
	decode := func(x []float64) *damage.NMCFL {
		constants := &damage.NMCFL{Frequency: request.Frequency, Exponent: -min(1, math.Abs(x[0])/5), Chi: 1}
		if proportional < len(rows) {
			constants.Chi = min(max(math.Exp(3*x[1]), 0.1), 1000)
		}
		return constants
	}
	best := decode(minimise(func(x []float64) float64 {
		k.NMCFL = decode(x)
		return misfit(c.errors(k, rows)) + x[1]*x[1]/2
	}, 2))
	if best.Exponent > -1e-3 {
		r.note("the hold-time tests last no shorter than the fast ones, so NMCFL will charge nothing for holds")
	}
	r.Material.NMCFL = keys{
		"frequency": quantity(request.Frequency, "Hz"), "exponent": math.Round(1e5*best.Exponent) / 1e5, "chi": rounded(best.Chi, 4), "slowest": quantity(1/longest, "Hz"),
	}
	r.credit(request.HoldTests, len(rows), "nmcfl")
	return nil
}

type column struct {
	name string
	kind units.Kind
}

// readColumns reads quantities whose units the header must give.
func readColumns(table *delimited.Table, columns ...column) ([][]float64, error) {
	values := make([][]float64, len(columns))
	for _, row := range table.Rows {
		for i, c := range columns {
			value, err := row.Quantity(c.name, c.kind, "")
			if err == nil && value > 0 && c.kind == units.Duration {
				_, err = row.Count(c.name)
			}
			if err != nil {
				return nil, err
			}
			values[i] = append(values[i], value)
		}
	}
	return values, nil
}

func (r *Result) fitRupture(request Request) error {
	table, err := delimited.ReadTable(request.Rupture, "stress", "temperature", "time")
	if err != nil {
		return err
	}
	values, err := readColumns(table, column{"stress", units.Stress}, column{"temperature", units.Temperature}, column{"time", units.Duration})
	if err != nil {
		return err
	}
	stress, temperature, hours := values[0], values[1], values[2]
	for i, row := range table.Rows {
		if hours[i] /= 3600; stress[i] < 1 || stress[i] > 1000 || hours[i] <= 0 || temperature[i] < 0 || temperature[i] > 1200 {
			return row.Errorf("the stress must be from 1 to 1000 MPa, the temperature from 0 to 1200 °C, and the time above zero")
		}
	}
	c, polynomial, errs, err := larsonMiller(stress, temperature, hours, request.LarsonMillerC)
	if err != nil {
		return fmt.Errorf("%s: %w", request.Rupture, err)
	}
	r.Material.Creep = keys{
		"model": "larson-miller", "c": c, "polynomial": polynomial,
		"max_stress": quantity(slices.Max(stress), "MPa"), "max_temperature": quantity(slices.Max(temperature), "degC"),
	}
	r.Scatter["rupture"] = Summarise(errs)
	r.credit(request.Rupture, len(stress), "creep")
	r.note("the longest rupture test lasted %.0f h; lives far beyond that are extrapolated", slices.Max(hours))
	if table.Has("ductility") {
		return r.fitDuctility(table, hours, request.Rupture)
	}
	return nil
}

// larsonMiller fits a straight line, or a parabola if many points clearly curve downwards.
func larsonMiller(stress, temperature, hours []float64, givenC float64) (c float64, polynomial, errs []float64, err error) {
	const fewest, fewestForParabola, clearly = 4, 8, 0.8
	switch {
	case len(stress) < fewest || slices.Max(stress) < narrowestSpan*slices.Min(stress):
		return 0, nil, nil, fmt.Errorf("a rupture law needs at least %d tests, at two or more stresses", fewest)
	case givenC == 0 && slices.Max(temperature)-slices.Min(temperature) < 20:
		return 0, nil, nil, errors.New("the tests are all at about one temperature, which cannot give the constant C; add some 20 K or more away, or give --larson-miller-c")
	}
	for terms := 2; terms == 2 || terms == 3 && len(stress) >= fewestForParabola; terms++ {
		tryC, try := solveRupture(stress, temperature, hours, givenC, terms)
		law, lawErr := damage.NewLarsonMiller(tryC, try)
		if lawErr != nil || tryC <= 0 || terms == 3 && try[2] > 0 { // curving upwards would promise too much at low stress
			break
		}
		var tryErrs []float64
		for i := range stress {
			tryErrs = append(tryErrs, -math.Log(law.Rate(stress[i], temperature[i])*hours[i]))
		}
		if errs == nil || math.Log(Summarise(tryErrs).Factor) < clearly*math.Log(Summarise(errs).Factor) {
			c, polynomial, errs = tryC, try, tryErrs
		}
	}
	if errs == nil {
		return 0, nil, nil, errors.New("the tests contradict each other: life must fall as stress rises and as temperature rises, and each must vary apart from the other")
	}
	return c, polynomial, errs, nil
}

// solveRupture is least squares on log10 t = Σ aᵢ (log10 σ)ⁱ / T − C. It gives NaN if the tests do not decide.
func solveRupture(stress, temperature, hours []float64, givenC float64, terms int) (c float64, polynomial []float64) {
	unknowns := terms
	if givenC == 0 {
		unknowns++
	}
	design, target := mat.NewDense(len(stress), unknowns, nil), mat.NewVecDense(len(stress), nil)
	for i := range stress {
		design.Set(i, unknowns-1, -1)
		for k := range terms {
			design.Set(i, k, math.Pow(math.Log10(stress[i]), float64(k))*1000/(temperature[i]+273.15))
		}
		target.SetVec(i, math.Log10(hours[i])+givenC)
	}
	var solution mat.VecDense
	if mat.Cond(design, 2) > 1e6 || solution.SolveVec(design, target) != nil {
		return math.NaN(), make([]float64, terms)
	}
	for k := range terms {
		polynomial = append(polynomial, rounded(1000*solution.AtVec(k), 7))
	}
	if givenC == 0 {
		givenC = rounded(solution.AtVec(terms), 7)
	}
	return givenC, polynomial
}

// fitDuctility takes δ0 from the shortest test and δ as the least, after Nakayama et al. 2021, eq. 10.
func (r *Result) fitDuctility(table *delimited.Table, hours []float64, file string) error {
	values, err := readColumns(table, column{"ductility", units.Strain})
	if err != nil {
		return err
	}
	fast, least := values[0][slices.Index(hours, slices.Min(hours))], slices.Min(values[0])
	if least <= 0 || least >= fast {
		r.note("ductility does not fall from the shortest test to the longer ones, so Mod NMCFL's constants cannot be had from these")
		return nil
	}
	r.Material.Ductility = keys{"creep": quantity(100*least, "%"), "fast": quantity(100*fast, "%")}
	r.credit(file, len(hours), "ductility")
	return nil
}

func (r *Result) fitRelaxation(request Request) error {
	table, err := delimited.ReadTable(request.Relaxation, "time", "stress")
	if err != nil {
		return err
	}
	values, err := readColumns(table, column{"time", units.Duration}, column{"stress", units.Stress})
	if err != nil {
		return err
	}
	// Each row at time zero starts a curve. ln(−ln(σ/σ0)) is a line in ln t, weighted back to errors of stress.
	var start float64
	var hours, left, x, y, weights []float64
	for i, row := range table.Rows {
		hour, stress := values[0][i]/3600, values[1][i]
		if hour == 0 {
			start = stress
			continue
		}
		if hour < 0 || start == 0 || stress/start <= 0 {
			return row.Errorf("each curve must start with a row at time 0, and keep its sign")
		}
		share := stress / start
		if hours, left = append(hours, hour), append(left, share); share < 1 {
			x, y, weights = append(x, math.Log(hour)), append(y, math.Log(-math.Log(share))), append(weights, math.Pow(share*math.Log(share), 2))
		}
	}
	if len(x) < fewestTests || slices.Max(x) == slices.Min(x) {
		return fmt.Errorf("%s: a relaxation curve needs at least %d rows, at different times, with less stress than at time 0", request.Relaxation, fewestTests)
	}
	scale := slices.Max(weights) // the regression takes weights for counts
	for i := range weights {
		weights[i] *= 1e6 / scale
	}
	intercept, slope := stat.LinearRegression(x, y, weights, false)
	if !(slope >= 0.01 && slope <= 1.5) {
		return fmt.Errorf("%s: the stress does not fall with time as exp(-a t^m) can; the best m is %.2g", request.Relaxation, slope)
	}
	curve := damage.Relaxation{A: rounded(math.Exp(intercept), 4), M: rounded(slope, 4)}
	var errs []float64
	for i, hour := range hours {
		errs = append(errs, math.Log(curve.Left(hour)/left[i]))
	}
	r.Material.Relaxation, r.Scatter["relaxation"] = keys{"a": curve.A, "m": curve.M}, Summarise(errs)
	r.credit(request.Relaxation, len(table.Rows), "relaxation")
	return nil
}
