package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// These limits are our own.
const (
	minRuptureTests     = 4
	minTestsForParabola = 8
	// A parabola must bring the root mean square residual below this share of the straight line's.
	parabolaShare = 0.8
	// minTemperatureSpan is what the tests must cover to give the constant C, in K.
	minTemperatureSpan = 20
	// maxCondition is the largest condition number at which the tests still decide the constants.
	maxCondition = 1e6
)

// ruptureTests holds a value of each test in each slice.
type ruptureTests struct {
	stress      []float64 // MPa
	temperature []float64 // °C
	hours       []float64
}

// larsonMillerFit is log10 t = Σ aᵢ (log10 σ)ⁱ / T − C, with t in hours, σ in MPa and T in kelvin.
type larsonMillerFit struct {
	c          float64
	polynomial []float64 // the aᵢ
	scatter    Scatter
}

// fitRupture finds a Larson-Miller law, and Mod NMCFL's ductilities if the file has a column of them.
func (r *Result) fitRupture(request Request) error {
	table, err := delimited.ReadTable(request.Rupture, "stress", "temperature", "time")
	if err != nil {
		return err
	}
	tests, err := readRuptureTests(table)
	if err != nil {
		return err
	}
	law, err := tests.fitLarsonMiller(request.LarsonMillerC)
	if err != nil {
		return fmt.Errorf("%s: %w", request.Rupture, err)
	}
	r.Material.Creep = keys{
		"model":           "larson-miller",
		"c":               law.c,
		"polynomial":      law.polynomial,
		"max_stress":      quantity(slices.Max(tests.stress), "MPa"),
		"max_temperature": quantity(slices.Max(tests.temperature), "degC"),
	}
	r.Scatter["rupture"] = law.scatter
	r.setSource(request.Rupture, len(table.Rows), "creep")
	r.note("the longest rupture test lasted %.0f h; lives far beyond that are extrapolated", slices.Max(tests.hours))
	if table.Has("ductility") {
		return r.fitDuctility(table, tests.hours, request.Rupture)
	}
	return nil
}

func readRuptureTests(table *delimited.Table) (ruptureTests, error) {
	values, err := readColumns(table, stressColumn, temperatureColumn, timeColumn)
	if err != nil {
		return ruptureTests{}, err
	}
	tests := ruptureTests{stress: values[stressColumn], temperature: values[temperatureColumn]}
	for i, row := range table.Rows {
		stress := tests.stress[i]
		temperature := tests.temperature[i]
		hours := values[timeColumn][i] / secondsPerHour
		if stress < 1 || stress > 1000 || temperature < 0 || temperature > 1200 || hours <= 0 {
			return ruptureTests{}, row.Errorf(
				"the stress must be from 1 to 1000 MPa, the temperature from 0 to 1200 °C, and the time above zero")
		}
		tests.hours = append(tests.hours, hours)
	}
	return tests, nil
}

// fitLarsonMiller fits a straight line, or a parabola if many tests clearly curve downwards.
// It fits C too if givenC is zero.
func (t ruptureTests) fitLarsonMiller(givenC float64) (larsonMillerFit, error) {
	switch {
	case len(t.stress) < minRuptureTests || slices.Max(t.stress) < minSpan*slices.Min(t.stress):
		return larsonMillerFit{}, fmt.Errorf("a rupture law needs at least %d tests, at two or more stresses",
			minRuptureTests)
	case givenC == 0 && slices.Max(t.temperature)-slices.Min(t.temperature) < minTemperatureSpan:
		return larsonMillerFit{}, fmt.Errorf("the tests are all at about one temperature, which cannot give the "+
			"constant C; add some %d K or more away, or give --larson-miller-c", minTemperatureSpan)
	}
	line, ok := t.fitPolynomial(givenC, 2)
	if !ok {
		return larsonMillerFit{}, errors.New("the tests contradict each other: life must fall as stress rises " +
			"and as temperature rises, and each must vary apart from the other")
	}
	if len(t.stress) < minTestsForParabola {
		return line, nil
	}
	parabola, ok := t.fitPolynomial(givenC, 3)
	if !ok || parabola.polynomial[2] > 0 { // Curving upwards would promise too much at low stress.
		return line, nil
	}
	if math.Log(parabola.scatter.Factor) < parabolaShare*math.Log(line.scatter.Factor) {
		return parabola, nil
	}
	return line, nil
}

// fitPolynomial fits a law with a number of terms. It reports false unless the tests decide on a valid one.
func (t ruptureTests) fitPolynomial(givenC float64, terms int) (larsonMillerFit, bool) {
	fitted, ok := t.leastSquares(givenC, terms)
	if !ok || fitted.c <= 0 {
		return larsonMillerFit{}, false
	}
	law, err := damage.NewLarsonMiller(fitted.c, fitted.polynomial)
	if err != nil {
		return larsonMillerFit{}, false
	}
	var residuals []float64
	for i, hours := range t.hours {
		residuals = append(residuals, -math.Log(law.Rate(t.stress[i], t.temperature[i])*hours))
	}
	fitted.scatter = scatterOf(residuals)
	return fitted, true
}

// leastSquares minimises the squared errors in log10 t. It reports false if the tests do not decide the constants.
func (t ruptureTests) leastSquares(givenC float64, terms int) (larsonMillerFit, bool) {
	const scale = 1000 // This brings the columns of the aᵢ to the size of that of C.
	fitsC := givenC == 0
	unknowns := terms
	if fitsC {
		unknowns++
	}
	design := mat.NewDense(len(t.hours), unknowns, nil)
	target := mat.NewVecDense(len(t.hours), nil)
	for i, hours := range t.hours {
		kelvin := t.temperature[i] + 273.15
		for power := range terms {
			design.Set(i, power, math.Pow(math.Log10(t.stress[i]), float64(power))*scale/kelvin)
		}
		if fitsC {
			design.Set(i, terms, -1)
		}
		target.SetVec(i, math.Log10(hours)+givenC)
	}
	if mat.Cond(design, 2) > maxCondition {
		return larsonMillerFit{}, false
	}
	var solution mat.VecDense
	if err := solution.SolveVec(design, target); err != nil {
		return larsonMillerFit{}, false
	}
	fitted := larsonMillerFit{c: givenC}
	for power := range terms {
		fitted.polynomial = append(fitted.polynomial, rounded(scale*solution.AtVec(power), 7))
	}
	if fitsC {
		fitted.c = rounded(solution.AtVec(terms), 7)
	}
	return fitted, true
}

// fitDuctility takes δ0 from the shortest test and δ as the least, after Nakayama et al. 2021, eq. 10.
func (r *Result) fitDuctility(table *delimited.Table, hours []float64, file string) error {
	values, err := readColumns(table, ductilityColumn)
	if err != nil {
		return err
	}
	ductilities := values[ductilityColumn]
	ofShortest := ductilities[slices.Index(hours, slices.Min(hours))]
	least := slices.Min(ductilities)
	if least <= 0 || least >= ofShortest {
		r.note("ductility does not fall from the shortest test to the longer ones, " +
			"so Mod NMCFL's constants cannot be had from these")
		return nil
	}
	r.Material.Ductility = keys{"creep": quantity(100*least, "%"), "fast": quantity(100*ofShortest, "%")}
	r.setSource(file, len(hours), "ductility")
	return nil
}
