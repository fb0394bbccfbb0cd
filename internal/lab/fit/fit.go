// Package fit calibrates a material on the user's own tests.
//
// Each kind of test has a file: fatigue.go, holds.go, rupture.go and relaxation.go.
// calibration.go holds the search that the first two share. docs/calibration.md describes the method.
package fit

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/pipewarden/pipewarden/damage"
)

// These limits are our own.
const (
	minTests = 3
	// minSpan is the least ratio of the largest strain range or stress to the smallest that shows a slope.
	minSpan = 1.15
)

const secondsPerHour = 3600

// Request says what to fit.
type Request struct {
	// These name files of tests. Each may be empty.
	Tests, HoldTests, Rupture, Relaxation string

	// These describe the fatigue tests and their material.
	YoungsModulus, TensileStrength, YieldStrength float64 // MPa
	Poisson                                       float64
	Lattice                                       damage.Lattice
	Temperature                                   *float64 // °C; nil if it is not known
	Frequency                                     float64  // Hz; needed only with HoldTests

	UniversalSlope bool    // keep the curve's slopes at the universal ones
	TotalForm      bool    // non-proportional load acts on the whole range, not only on its plastic term
	LarsonMillerC  float64 // zero to fit it
}

// Result is a calibrated material, with how well it predicts the tests.
type Result struct {
	Material  Material           `json:"material"`
	Tests     []Test             `json:"tests"`
	HoldTests []Test             `json:"hold_tests,omitempty"`
	Scatter   map[string]Scatter `json:"scatter"`
	Notes     []string           `json:"notes"`
}

// Run calibrates a material.
func Run(request Request) (*Result, error) {
	r := &Result{
		Material: Material{Sources: keys{}},
		Tests:    []Test{},
		Scatter:  map[string]Scatter{},
		Notes:    []string{},
	}
	var faults []error
	if request.Tests != "" {
		faults = append(faults, r.fitFatigue(request))
	}
	if request.Rupture != "" {
		faults = append(faults, r.fitRupture(request))
	}
	if request.Relaxation != "" {
		faults = append(faults, r.fitRelaxation(request.Relaxation))
	}
	return r, errors.Join(faults...)
}

func (r *Result) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// setSource records which file some of the material's keys were fitted to.
func (r *Result) setSource(file string, rows int, keys ...string) {
	for _, key := range keys {
		r.Material.Sources[key] = fmt.Sprintf("Fitted to %d rows of %s.", rows, filepath.Base(file))
	}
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

// scatterOf summarises residuals. Throughout this package, a residual is ln(predicted/measured).
func scatterOf(residuals []float64) Scatter {
	s := Scatter{Count: len(residuals)}
	var squares float64
	for _, residual := range residuals {
		squares += residual * residual
		switch {
		case math.Abs(residual) <= math.Ln2:
			s.WithinTwo++
		case residual > math.Log(3):
			s.TooLong++
		}
	}
	meanSquare := squares / float64(max(1, len(residuals)))
	s.Factor = rounded(math.Exp(math.Sqrt(meanSquare)), 3)
	return s
}
