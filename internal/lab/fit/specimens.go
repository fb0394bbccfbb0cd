package fit

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/lab/specimen"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	maxTests = 2000
	// maxFaults is how many faulty rows an error names.
	maxFaults = 20
	// maxPathRows fill one block of the counter, which is all that a fit counts at a time.
	maxPathRows = 4000
	// maxStrain is beyond any fatigue test, and catches percent read as a fraction.
	maxStrain = 0.1
	// minMovement is the least strain by which a path must leave its start to hold a cycle.
	minMovement = 10 * gate
	// defaultPeriod is given to a test whose own does not matter.
	defaultPeriod = time.Second
)

// Test is one fatigue test.
type Test struct {
	Name      string  `json:"path"`
	Use       string  `json:"use"` // fit or check
	Cycles    float64 `json:"cycles"`
	Predicted float64 `json:"predicted"`
	Period    float64 `json:"period,omitempty"` // seconds, for a hold-time test

	path specimen.Path
}

// Fitted reports whether the test's life is used in the fit.
func (t *Test) Fitted() bool { return t.Use == "fit" }

// hasShear reports whether shear is a fair part of the test's strain.
func (t *Test) hasShear() bool {
	start := t.path[0]
	var axial, shear float64
	for _, strains := range t.path {
		axial = max(axial, math.Abs(strains[0]-start[0]))
		shear = max(shear, math.Abs(strains[1]-start[1]))
	}
	return shear > 0.2*axial
}

// fittedRows gives the indexes of the tests that are used in the fit.
func fittedRows(tests []Test) (rows []int) {
	for i := range tests {
		if tests[i].Fitted() {
			rows = append(rows, i)
		}
	}
	return rows
}

// readTests reads a list of tests, and the path that each names. Hold-time tests have a period too.
func readTests(file string, withPeriod bool) (tests []Test, err error) {
	columns := []string{"path", "cycles"}
	if withPeriod {
		columns = append(columns, "period")
	}
	table, err := delimited.ReadTable(file, columns...)
	if err != nil {
		return nil, err
	}
	if len(table.Rows) > maxTests {
		return nil, fmt.Errorf("%s lists more than %d tests", file, maxTests)
	}
	var faults []error
	for _, row := range table.Rows {
		test := Test{Name: row.Text("path"), Use: "fit"}
		if table.Has("use") {
			test.Use = row.Word("use")
		}
		err := test.read(row, filepath.Dir(file), withPeriod)
		if err != nil && len(faults) < maxFaults {
			faults = append(faults, err)
		}
		tests = append(tests, test)
	}
	return tests, errors.Join(faults...)
}

// read checks a test's use, and fills in its life, its period and its path, whose name is relative to dir.
func (t *Test) read(row delimited.Row, dir string, withPeriod bool) (err error) {
	if t.Use != "fit" && t.Use != "check" {
		return row.Errorf("use is %.40q; it must be fit or check", t.Use)
	}
	t.Cycles, err = row.Count("cycles")
	if err != nil {
		return err
	}
	if withPeriod {
		t.Period, err = row.Quantity("period", units.Duration, "")
		if err != nil {
			return err
		}
		if t.Period < 1e-3 || t.Period > 3e7 {
			return row.Errorf("the period must be from 1 ms to a year")
		}
	}
	file := filepath.FromSlash(strings.ReplaceAll(t.Name, `\`, "/"))
	if !filepath.IsAbs(file) {
		file = filepath.Join(dir, file)
	}
	t.path, err = readPath(file)
	if err != nil {
		return row.Errorf("%w", err)
	}
	return nil
}

// readPath reads one cycle of axial and shear strain.
func readPath(file string) (path specimen.Path, err error) {
	table, err := delimited.ReadTable(file, "axial", "shear")
	if err != nil {
		return nil, err
	}
	var moves bool
	for _, row := range table.Rows {
		axial, err := readStrain(row, "axial")
		if err != nil {
			return nil, err
		}
		shear, err := readStrain(row, "shear")
		if err != nil {
			return nil, err
		}
		path = append(path, [2]float64{axial, shear})
		moves = moves || math.Hypot(axial-path[0][0], shear-path[0][1]) > minMovement
	}
	switch {
	case !moves:
		return nil, fmt.Errorf("%s holds no cycle: its strains stay within %g microstrain", file, minMovement*1e6)
	case len(path) > maxPathRows:
		return nil, fmt.Errorf("%s has more than %d rows; give one cycle", file, maxPathRows)
	}
	return path, nil
}

// readStrain gives a strain as a fraction, which is also its unit if the header states none.
func readStrain(row delimited.Row, column string) (float64, error) {
	strain, err := row.Quantity(column, units.Strain, "strain")
	if err == nil && math.Abs(strain) > maxStrain {
		return 0, row.Errorf("%s is %g as a fraction, which no fatigue test reaches; "+
			"if it is in percent, head the column '%s [%%]'", column, strain, column)
	}
	return strain, err
}
