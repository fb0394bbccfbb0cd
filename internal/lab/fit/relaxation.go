package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// relaxationPoint is a point of a relaxation curve, after its start.
type relaxationPoint struct {
	hours float64
	share float64 // σ/σ0
}

// fitRelaxation finds a and m in σ/σ0 = exp(−a t^m), with t in hours.
func (r *Result) fitRelaxation(file string) error {
	table, err := delimited.ReadTable(file, "time", "stress")
	if err != nil {
		return err
	}
	points, err := readRelaxation(table)
	if err != nil {
		return err
	}
	curve, err := fitRelaxationCurve(points)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	var residuals []float64
	for _, p := range points {
		residuals = append(residuals, math.Log(curve.Left(p.hours)/p.share))
	}
	r.Material.Relaxation = keys{"a": curve.A, "m": curve.M}
	r.Scatter["relaxation"] = scatterOf(residuals)
	r.setSource(file, len(table.Rows), "relaxation")
	return nil
}

// readRelaxation reads one or more curves. Each row at time zero starts one.
func readRelaxation(table *delimited.Table) (points []relaxationPoint, err error) {
	values, err := readColumns(table, timeColumn, stressColumn)
	if err != nil {
		return nil, err
	}
	var startStress float64
	for i, row := range table.Rows {
		hours := values[timeColumn][i] / secondsPerHour
		stress := values[stressColumn][i]
		switch {
		case hours == 0:
			startStress = stress
		case hours < 0 || startStress == 0 || stress/startStress <= 0:
			return nil, row.Errorf("each curve must start with a row at time 0, and keep its sign")
		default:
			points = append(points, relaxationPoint{hours: hours, share: stress / startStress})
		}
	}
	return points, nil
}

// fitRelaxationCurve fits ln(−ln(σ/σ0)) as a line in ln t. Its weights turn errors of that back into errors of stress.
func fitRelaxationCurve(points []relaxationPoint) (damage.Relaxation, error) {
	var x, y, weights []float64
	for _, p := range points {
		if p.share < 1 {
			x = append(x, math.Log(p.hours))
			y = append(y, math.Log(-math.Log(p.share)))
			weights = append(weights, math.Pow(p.share*math.Log(p.share), 2))
		}
	}
	if len(x) < minTests || slices.Max(x) == slices.Min(x) {
		return damage.Relaxation{}, fmt.Errorf(
			"a relaxation curve needs at least %d rows, at different times, with less stress than at time 0", minTests)
	}
	// The regression takes weights for counts, so they must sum to far more than 1.
	largest := slices.Max(weights)
	for i := range weights {
		weights[i] *= 1e6 / largest
	}
	logA, m := stat.LinearRegression(x, y, weights, false)
	if m < 0.01 || m > 1.5 || math.IsNaN(m) {
		return damage.Relaxation{}, fmt.Errorf(
			"the stress does not fall with time as exp(-a t^m) can; the best m is %.2g", m)
	}
	return damage.Relaxation{A: rounded(math.Exp(logA), 4), M: rounded(m, 4)}, nil
}
