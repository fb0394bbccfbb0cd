package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
)

// printJSON writes the document by hand around its parts, as the cycles may not fit in memory.
func printJSON(output io.Writer, results []result.Result, tally *inputTally, spool *cycleSpool) error {
	out := bufio.NewWriter(output)
	fmt.Fprint(out, "{\n  \"points\": [")
	for i, res := range results {
		object, err := json.MarshalIndent(res, "    ", "  ")
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n    %s", comma(i), bytes.TrimSuffix(object, []byte("\n    }")))
		if spool != nil {
			fmt.Fprint(out, ",\n      \"cycles\": [")
			written := 0
			if err := spool.each(i, res.Angle, func(cycle result.Cycle) error {
				line, err := json.Marshal(cycle)
				fmt.Fprintf(out, "%s\n        %s", comma(written), line)
				written++
				return err
			}); err != nil {
				return err
			}
			fmt.Fprint(out, "\n      ]")
		}
		fmt.Fprint(out, "\n    }")
	}
	input, err := json.Marshal(tally)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n  ],\n  \"input\": %s\n}\n", input)
	return out.Flush()
}

func comma(position int) string {
	if position == 0 {
		return ""
	}
	return ","
}

func printTable(output io.Writer, results []result.Result, spool *cycleSpool) error {
	out := bufio.NewWriter(output)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "POINT\tUSAGE\tFATIGUE\tCREEP\tCYCLES\tMAX RANGE\tf_NP\tSAMPLES\tCOVERAGE\tSENSORS\tALERT")
	for _, r := range results {
		name, state := r.Component+"/"+r.Name, "-"
		if r.Angle != nil {
			name += fmt.Sprintf(" at %g°", *r.Angle)
		}
		if r.Degraded {
			state = "degraded"
		}
		fmt.Fprintf(table, "%s\t%.3g\t%.3g\t%.3g\t%.1f\t%.0f µε\t%.3f\t%d\t%.1f%%\t%s\t%s\n", name,
			r.Usage, r.FatigueDamage, r.CreepDamage, r.CycleCount, r.MaxRange*1e6, r.FNP, r.Samples,
			math.Floor(1000*r.Coverage)/10, state, cmp.Or(r.Alert, "-")) // rounded down: 100% means no gap at all
		for _, c := range r.Comparisons {
			fmt.Fprintf(table, "  by %s\t%.3g\t%.3g\t%.3g\t\t%.0f µε\t\t\t\t\t\n", c.Model, c.Usage, c.FatigueDamage, c.CreepDamage, c.MaxRange*1e6)
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(out, "\nUsage and damage are fractions of life: 1 is its end.")
	for i, r := range results {
		for _, warning := range r.Warnings {
			fmt.Fprintf(out, "%s/%s: %s.\n", r.Component, r.Name, warning.Message)
		}
		if l := r.Life; l.Status == result.Forecast {
			fmt.Fprintf(out, "%s/%s: inspect by: %s. Envelope: P10 %s, P50 %s, P90 %s.\n", r.Component, r.Name, l.InspectBy(), l.Date(l.Envelope.P10), l.Date(l.Envelope.P50), l.Date(l.Envelope.P90))
		}
		printModels(out, r)
		if r.Bandwidth != nil {
			fmt.Fprintf(out, "%s/%s: swings at the bore are seen up to %.2g Hz.\n", r.Component, r.Name, *r.Bandwidth)
		}
		printFaults(out, r)
		if spool != nil {
			if err := printCycles(out, r, spool, i); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func instant(t time.Time) string { return t.Format("2006-01-02T15:04:05.000Z") }

func printModels(out io.Writer, r result.Result) {
	if h := r.Holds; h.Count > 0 {
		fmt.Fprintf(out, "%s/%s: %s, of %.4g h in tension and %.4g h in compression.\n", r.Component, r.Name, plural(h.Count, "hold"), h.TensionHours, h.CompressionHours)
	}
	for _, c := range append([]result.Comparison{{Model: r.Model, CriticalPlane: r.CriticalPlane}}, r.Comparisons...) {
		if p := c.CriticalPlane; p != nil {
			fmt.Fprintf(out, "%s/%s by %s: the critical plane faces %g° from the pipe axis, and meets the surface at %g°.\n", r.Component, r.Name, c.Model, p.Angle, p.Inclination)
		}
		for _, w := range c.Warnings {
			if !slices.Contains(r.Warnings, w) {
				fmt.Fprintf(out, "%s/%s by %s: %s.\n", r.Component, r.Name, c.Model, w.Message)
			}
		}
	}
}

func printFaults(out io.Writer, r result.Result) {
	if r.FaultCount == 0 {
		return
	}
	fmt.Fprintf(out, "%s/%s: %s", r.Component, r.Name, plural(r.FaultCount, "sensor fault"))
	if int64(len(r.Faults)) < r.FaultCount {
		fmt.Fprint(out, ", of which --faults lists all; the latest")
	}
	fmt.Fprintln(out, ":")
	for _, f := range r.Faults {
		action := string(f.Action)
		if f.Substitute != "" {
			action += fmt.Sprintf(" by %q", f.Substitute)
		}
		fmt.Fprintf(out, "  %s to %s  %q %s: %s\n", instant(f.Start), instant(f.End), f.Channel, f.Reason, action)
	}
}

func printCycles(out io.Writer, r result.Result, spool *cycleSpool, point int) error {
	const layout = "%-24s  %-24s  %4v  %5v  %9s  %9s  %6s  %5s  %9s\n"
	fmt.Fprintf(out, "\nCycles of %s/%s\n", r.Component, r.Name)
	fmt.Fprintf(out, layout, "START", "END", "AXIS", "COUNT", "RANGE µε", "MEAN µε", "°C", "f_NP", "DAMAGE")
	return spool.each(point, r.Angle, func(c result.Cycle) error {
		temperature := "-"
		if c.Temperature != nil {
			temperature = fmt.Sprintf("%.1f", *c.Temperature)
		}
		_, err := fmt.Fprintf(out, layout, instant(c.Start), instant(c.End), c.Axis, c.Count, fmt.Sprintf("%.1f", c.Range*1e6),
			fmt.Sprintf("%.1f", c.Mean*1e6), temperature, fmt.Sprintf("%.3f", c.FNP), fmt.Sprintf("%.2e", c.Damage))
		return err
	})
}
