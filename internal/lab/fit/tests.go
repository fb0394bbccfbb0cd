// Package fit calibrates a material on the user's own tests.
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
	// maxSteps of a path are one block of the counter, which is all that a fit counts at a time.
	maxSteps = 4000
	// largestStrain is beyond any fatigue test, and catches percent read as a fraction.
	largestStrain = 0.1
	// untimed is the period given to a test whose own does not matter.
	untimed = time.Second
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

// readTests reads a list of tests, and the path that each names. Hold-time tests have a period too.
func readTests(file string, timed bool) (tests []Test, err error) {
	columns := []string{"path", "cycles"}
	if timed {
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
		test, err := readTest(row, filepath.Dir(file), table.Has("use"), timed)
		if tests = append(tests, test); err != nil && len(faults) < 20 {
			faults = append(faults, err)
		}
	}
	return tests, errors.Join(faults...)
}

func readTest(row delimited.Row, dir string, marked, timed bool) (t Test, err error) {
	if t.Name, t.Use = row.Text("path"), "fit"; marked {
		t.Use = row.Word("use")
	}
	if t.Use != "fit" && t.Use != "check" {
		return t, row.Errorf("use is %.40q; it must be fit or check", t.Use)
	}
	if t.Cycles, err = row.Count("cycles"); err != nil {
		return t, err
	}
	if timed {
		if t.Period, err = row.Quantity("period", units.Duration, ""); err != nil {
			return t, err
		}
		if t.Period < 1e-3 || t.Period > 3e7 {
			return t, row.Errorf("the period must be from 1 ms to a year")
		}
	}
	file := filepath.FromSlash(strings.ReplaceAll(t.Name, `\`, "/"))
	if !filepath.IsAbs(file) {
		file = filepath.Join(dir, file)
	}
	if t.path, err = readPath(file); err != nil {
		return t, row.Errorf("%w", err)
	}
	return t, nil
}

func readPath(file string) (path specimen.Path, err error) {
	table, err := delimited.ReadTable(file, "axial", "shear")
	if err != nil {
		return nil, err
	}
	var moves bool
	for _, row := range table.Rows {
		var strains [2]float64
		for i, column := range []string{"axial", "shear"} {
			if strains[i], err = row.Quantity(column, units.Strain, "strain"); err != nil {
				return nil, err
			}
			if math.Abs(strains[i]) > largestStrain {
				return nil, row.Errorf("%s is %g as a fraction, which no fatigue test reaches; if it is in percent, head the column '%s [%%]'", column, strains[i], column)
			}
		}
		path = append(path, strains)
		moves = moves || math.Hypot(strains[0]-path[0][0], strains[1]-path[0][1]) > 10*gate
	}
	switch {
	case !moves:
		return nil, fmt.Errorf("%s holds no cycle: its strains stay within %g microstrain", file, 10*gate*1e6)
	case len(path) > maxSteps:
		return nil, fmt.Errorf("%s has more than %d rows; give one cycle", file, maxSteps)
	}
	return path, nil
}
