package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/internal/cli/assessment"
	"github.com/pipewarden/pipewarden/internal/result"
)

const (
	// microstrain converts a strain for printing.
	microstrain = 1e6
	// timeLayout is that of a cycle's or a fault's start and end, which are in UTC.
	timeLayout = "2006-01-02T15:04:05.000Z"
)

func pointName(r *result.Result) string { return r.Component + "/" + r.Name }

// failedPoints names the points whose results must not be relied on. It is nil if there are none.
func failedPoints(results []result.Result) error {
	var failures []error
	for i := range results {
		if r := &results[i]; r.Error != "" {
			failures = append(failures, fmt.Errorf("%s: %s", pointName(r), r.Error))
		}
	}
	return errors.Join(failures...)
}

// printResults writes a table of all points, and then what there is to say of each.
// With a nil cycles, none are listed.
func printResults(w io.Writer, results []result.Result, cycles *assessment.CycleFile) error {
	out := bufio.NewWriter(w)
	table := newTable(out)
	fmt.Fprintln(table, "POINT\tUSAGE\tFATIGUE\tCREEP\tCYCLES\tMAX RANGE\tf_NP\tSAMPLES\tCOVERAGE\tSENSORS\tALERT")
	for i := range results {
		printResultRows(table, &results[i])
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(out, "\nUsage and damage are fractions of life: 1 is its end.")
	for i := range results {
		r := &results[i]
		printRemarks(out, r)
		printFaults(out, r)
		if cycles != nil {
			if err := printCycles(out, r, cycles, i); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// printResultRows writes a point's row, and one below it for each model that it is compared with.
func printResultRows(table io.Writer, r *result.Result) {
	name := pointName(r)
	if r.Angle != nil {
		name += fmt.Sprintf(" at %g°", *r.Angle)
	}
	sensors := "-"
	if r.Degraded {
		sensors = "degraded"
	}
	// The percentage is rounded down, so that 100% means no gap at all.
	coverage := math.Floor(1000*r.Coverage) / 10
	fmt.Fprintf(table, "%s\t%.3g\t%.3g\t%.3g\t%.1f\t%.0f µε\t%.3f\t%d\t%.1f%%\t%s\t%s\n",
		name, r.Usage, r.FatigueDamage, r.CreepDamage, r.CycleCount, r.MaxRange*microstrain,
		r.FNP, r.Samples, coverage, sensors, cmp.Or(r.Alert, "-"))
	for _, c := range r.Comparisons {
		fmt.Fprintf(table, "  by %s\t%.3g\t%.3g\t%.3g\t\t%.0f µε\t\t\t\t\t\n",
			c.Model, c.Usage, c.FatigueDamage, c.CreepDamage, c.MaxRange*microstrain)
	}
}

// printRemarks writes a sentence for each thing about a point that has no column in the table.
func printRemarks(out io.Writer, r *result.Result) {
	name := pointName(r)
	for _, warning := range r.Warnings {
		fmt.Fprintf(out, "%s: %s.\n", name, warning.Message)
	}
	if life := r.Life; life.Status == result.Forecast {
		fmt.Fprintf(out, "%s: inspect by: %s. Envelope: P10 %s, P50 %s, P90 %s.\n", name, life.InspectBy(),
			life.Date(life.Envelope.P10), life.Date(life.Envelope.P50), life.Date(life.Envelope.P90))
	}
	if holds := r.Holds; holds.Count > 0 {
		fmt.Fprintf(out, "%s: %s, of %.4g h in tension and %.4g h in compression.\n",
			name, plural(holds.Count, "hold"), holds.TensionHours, holds.CompressionHours)
	}
	ownModel := result.Comparison{Model: r.Model, CriticalPlane: r.CriticalPlane}
	for _, c := range append([]result.Comparison{ownModel}, r.Comparisons...) {
		if plane := c.CriticalPlane; plane != nil {
			fmt.Fprintf(out,
				"%s by %s: the critical plane faces %g° from the pipe axis, and meets the surface at %g°.\n",
				name, c.Model, plane.Angle, plane.Inclination)
		}
		for _, warning := range c.Warnings {
			if !slices.Contains(r.Warnings, warning) {
				fmt.Fprintf(out, "%s by %s: %s.\n", name, c.Model, warning.Message)
			}
		}
	}
	if r.Bandwidth != nil {
		fmt.Fprintf(out, "%s: swings at the bore are seen up to %.2g Hz.\n", name, *r.Bandwidth)
	}
}

func printFaults(out io.Writer, r *result.Result) {
	if r.FaultCount == 0 {
		return
	}
	fmt.Fprintf(out, "%s: %s", pointName(r), plural(r.FaultCount, "sensor fault"))
	if int64(len(r.Faults)) < r.FaultCount {
		fmt.Fprint(out, ", of which --faults lists all; the latest")
	}
	fmt.Fprintln(out, ":")
	for _, fault := range r.Faults {
		action := string(fault.Action)
		if fault.Substitute != "" {
			action += fmt.Sprintf(" by %q", fault.Substitute)
		}
		fmt.Fprintf(out, "  %s to %s  %q %s: %s\n",
			fault.Start.Format(timeLayout), fault.End.Format(timeLayout), fault.Channel, fault.Reason, action)
	}
}

// printCycles uses columns of fixed width, because a table would hold every line in memory.
func printCycles(out io.Writer, r *result.Result, cycles *assessment.CycleFile, point int) error {
	const layout = "%-24s  %-24s  %4v  %5v  %9s  %9s  %6s  %5s  %9s\n"
	fmt.Fprintf(out, "\nCycles of %s\n", pointName(r))
	fmt.Fprintf(out, layout, "START", "END", "AXIS", "COUNT", "RANGE µε", "MEAN µε", "°C", "f_NP", "DAMAGE")
	return cycles.Each(point, r.Angle, func(c result.Cycle) error {
		temperature := "-"
		if c.Temperature != nil {
			temperature = fmt.Sprintf("%.1f", *c.Temperature)
		}
		_, err := fmt.Fprintf(out, layout,
			c.Start.Format(timeLayout), c.End.Format(timeLayout), c.Axis, c.Count,
			fmt.Sprintf("%.1f", c.Range*microstrain), fmt.Sprintf("%.1f", c.Mean*microstrain),
			temperature, fmt.Sprintf("%.3f", c.FNP), fmt.Sprintf("%.2e", c.Damage))
		return err
	})
}
