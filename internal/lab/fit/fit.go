package fit

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/lab/specimen"
)

// All these limits are our own.
const (
	fewestTests = 3
	// narrowestSpan is the least ratio of the largest strain range to the smallest that shows a slope.
	narrowestSpan = 1.15
	// A test this many times off the fit is pointed out. If the typical one is hopeless times off, there is no fit.
	oddFactor, hopelessFactor = 5, 3
	// notableFNP is the least non-proportionality that says anything of α.
	notableFNP = 0.1
)

// Request says what to fit. Each file may be empty.
type Request struct {
	Tests, HoldTests, Rupture, Relaxation string

	// For the fatigue tests; in MPa, °C and Hz.
	YoungsModulus, TensileStrength, YieldStrength, Poisson float64
	Lattice                                                damage.Lattice
	Temperature                                            *float64
	Frequency                                              float64
	UniversalSlope, TotalForm                              bool

	LarsonMillerC float64 // zero to fit it
}

// Result is a calibration.
type Result struct {
	Material  Material           `json:"material"`
	Tests     []Test             `json:"tests"`
	HoldTests []Test             `json:"hold_tests,omitempty"`
	Scatter   map[string]Scatter `json:"scatter"`
	Notes     []string           `json:"notes"`
}

// Scatter says how predictions compare with measurements.
type Scatter struct {
	Count int `json:"count"`
	// Factor is e to the root mean square of ln(predicted/measured).
	Factor float64 `json:"factor"`
	// WithinTwo counts those within a factor of 2, and TooLong those over 3 times too long.
	WithinTwo int `json:"within_factor_2"`
	TooLong   int `json:"over_3_times_too_long"`
}

// Summarise takes values of ln(predicted/measured).
func Summarise(errs []float64) Scatter {
	s, squares := Scatter{Count: len(errs)}, 0.0
	for _, e := range errs {
		if squares += e * e; math.Abs(e) <= math.Ln2 {
			s.WithinTwo++
		} else if e > math.Log(3) {
			s.TooLong++
		}
	}
	s.Factor = rounded(math.Exp(math.Sqrt(squares/float64(max(1, len(errs))))), 3)
	return s
}

func (r *Result) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Result) credit(file string, count int, keys ...string) {
	for _, key := range keys {
		r.Material.Sources[key] = fmt.Sprintf("Fitted to %d rows of %s.", count, filepath.Base(file))
	}
}

// Run calibrates a material.
func Run(request Request) (*Result, error) {
	r := &Result{Material: Material{Sources: keys{}}, Tests: []Test{}, Scatter: map[string]Scatter{}, Notes: []string{}}
	var errs []error
	for _, step := range []struct {
		file string
		fit  func(Request) error
	}{{request.Tests, r.fitFatigue}, {request.Rupture, r.fitRupture}, {request.Relaxation, r.fitRelaxation}} {
		if step.file != "" {
			errs = append(errs, step.fit(request))
		}
	}
	return r, errors.Join(errs...)
}

func fittedRows(tests []Test) (rows []int) {
	for i := range tests {
		if tests[i].Fitted() {
			rows = append(rows, i)
		}
	}
	return rows
}

func (r *Result) fitFatigue(request Request) (err error) {
	if r.Tests, err = readTests(request.Tests, false); err != nil {
		return err
	}
	// Between the lattices, until the tests say more.
	alpha := damage.AlphaFromTensileTest(request.TensileStrength, request.YieldStrength, (damage.FCC+damage.BCC)/2)
	c := &calibration{
		variant: variant{FreeSlopes: !request.UniversalSlope, PlasticTermOnly: !request.TotalForm}, poisson: request.Poisson,
		first: constants{Elastic: 3.5 * request.TensileStrength / request.YoungsModulus, ElasticSlope: -0.12, Plastic: 0.6, PlasticSlope: -0.6, Alpha: alpha, ShearWeight: 1},
		tests: r.Tests, counted: map[float64][][]counting.Block{},
	}
	rows := fittedRows(r.Tests)
	if err := r.survey(c, rows, request); err != nil {
		return fmt.Errorf("%s: %w", request.Tests, err)
	}
	k := c.fit(rows)
	errs := c.errors(k, rows)
	if typical := math.Exp(medianSize(errs)); typical > hopelessFactor {
		return fmt.Errorf("%s: the tests contradict each other: the best curve misses the typical one by a factor of %.1f; check that they are of one material and temperature, and the units of their paths", request.Tests, typical)
	}
	r.describe(c, k, rows, request)
	r.Scatter["cross_validated"] = Summarise(c.crossValidate(rows))
	if request.HoldTests != "" {
		if err := r.fitHolds(*c, k, request); err != nil {
			return err
		}
	}
	return errors.Join(r.predict(r.Tests, "", ""), r.predict(r.HoldTests, "hold_", "model: {creep: nmcfl}, temperature: 20 degC"))
}

func medianSize(errs []float64) float64 {
	sizes := make([]float64, len(errs))
	for i, e := range errs {
		sizes[i] = math.Abs(e)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

// extent is a test's largest range and its non-proportionality.
func extent(blocks []counting.Block) (size, fnp float64) {
	for _, block := range blocks {
		for _, cycle := range block.Cycles {
			size, fnp = max(size, cycle.Range), max(fnp, cycle.FNP)
		}
	}
	return size, fnp
}

// survey refuses tests that cannot give a curve, and notes what they leave open.
func (r *Result) survey(c *calibration, rows []int, request Request) error {
	if len(rows) < fewestTests {
		return fmt.Errorf("%d tests are marked fit; a curve needs at least %d, at two or more strain ranges", len(rows), fewestTests)
	}
	var sizes, lives []float64
	var proportional, sheared int
	for _, row := range rows {
		size, fnp := extent(c.count(1)[row])
		sizes, lives = append(sizes, math.Log(size*(1+c.first.Alpha*fnp))), append(lives, math.Log(c.tests[row].Cycles))
		if fnp < notableFNP {
			proportional++
		}
		if c.tests[row].sheared() {
			sheared++
		}
	}
	if slices.Max(sizes)-slices.Min(sizes) < math.Log(narrowestSpan) {
		return errors.New("the tests marked fit all have about one strain range; add some at a larger or a smaller one")
	}
	if _, slope := stat.LinearRegression(sizes, lives, nil, false); !(slope < 0) {
		return errors.New("the tests contradict each other: life does not fall as the strain rises; check that each life is beside its own path")
	}
	switch proportional {
	case len(rows):
		c.first.Alpha, c.PlasticTermOnly = damage.AlphaFromTensileTest(request.TensileStrength, request.YieldStrength, request.Lattice), false
		r.note("no test is non-proportional, so alpha_np is only estimated from the two strengths and the lattice; add out-of-phase tests to fit it")
	case 0:
		r.note("every test is non-proportional, so the curve and alpha_np cannot be told apart; add push-pull tests")
	}
	switch sheared {
	case 0:
		r.note("no test has shear, so shear_weight stays neutral; add torsion tests to fit it")
	case len(rows):
		r.note("every test has shear, so the curve and shear_weight are hard to tell apart; add push-pull tests")
	}
	return nil
}

func (r *Result) describe(c *calibration, k constants, rows []int, request Request) {
	m, curve := &r.Material, k.curve()
	m.YoungsModulus, m.Poisson = quantity(request.YoungsModulus/1000, "GPa"), &request.Poisson
	m.YieldStrength, m.TensileStrength = quantity(request.YieldStrength, "MPa"), quantity(request.TensileStrength, "MPa")
	m.Alpha, m.ShearWeight, m.Form = new(math.Round(1000*k.Alpha)/1000), k.ShearWeight, map[bool]string{false: "total", true: "plastic-term"}[c.PlasticTermOnly]
	m.Fatigue = keys{"model": "universal-slope", "a": rounded(k.Elastic, 4), "b": rounded(k.Plastic, 4)}
	if c.FreeSlopes {
		m.Fatigue = keys{
			"model": "coffin-manson", "strength": quantity(rounded(curve.Elastic*request.YoungsModulus, 4), "MPa"), "modulus": m.YoungsModulus,
			"b": rounded(curve.B, 4), "ductility": rounded(curve.Plastic, 4), "c": rounded(curve.C, 4),
		}
	}
	smallest, largest := math.Inf(1), 0.0
	for _, row := range rows {
		size, fnp := extent(c.count(k.ShearWeight)[row])
		if !c.PlasticTermOnly {
			size *= 1 + k.Alpha*fnp
		}
		smallest, largest = min(smallest, size), max(largest, size)
	}
	m.Fatigue["min_range"], m.Fatigue["max_range"] = quantity(rounded(100*smallest, 4), "%"), quantity(rounded(100*largest, 4), "%")
	if request.Temperature != nil {
		m.Fatigue["max_temperature"] = quantity(*request.Temperature, "degC")
	}
	r.credit(request.Tests, len(rows), "fatigue", "alpha_np", "shear_weight")
}

// predict runs each test through the engine, on the material just as it is printed.
func (r *Result) predict(tests []Test, label, point string) error {
	section, err := r.Material.Section("fitted")
	if err != nil {
		return err
	}
	rig, errs := specimen.Rig{Materials: section, Material: "fitted", Point: point}, map[string][]float64{}
	for i := range tests {
		t := &tests[i]
		if t.Predicted, err = rig.Life(t.path, max(untimed, time.Duration(t.Period*1e9))); err != nil {
			return fmt.Errorf("the fitted material cannot predict %s: %w", t.Name, err)
		}
		ratio := t.Predicted / t.Cycles
		if errs[t.Use] = append(errs[t.Use], math.Log(ratio)); t.Fitted() && max(ratio, 1/ratio) > oddFactor {
			r.note("%s is predicted at %.3g times its life, and was given little weight; check its path and life", t.Name, ratio)
		}
	}
	for use, values := range errs {
		r.Scatter[label+use] = Summarise(values)
	}
	return nil
}
