package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/lab/validate"
	"github.com/pipewarden/pipewarden/internal/present/chart"
)

type validateOptions struct {
	json  bool
	plots string
}

func validateCommand() *cobra.Command {
	var o validateOptions
	cmd := &cobra.Command{
		Use:     "validate",
		Short:   "Recompute the papers' tables, and print predicted beside published",
		Example: "  pipewarden validate\n  pipewarden validate --plots docs/plots",
		Args:    cobra.NoArgs,
		RunE:    o.run,
	}
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON")
	cmd.Flags().StringVar(&o.plots, "plots", "", "also draw each table of lives in this `folder`")
	return cmd
}

func (o *validateOptions) run(cmd *cobra.Command, _ []string) error {
	report, err := validate.Run()
	if err != nil {
		return err
	}
	if o.plots != "" {
		if err := plotLives(o.plots, report.Lives); err != nil {
			return err
		}
	}
	if o.json {
		return printJSON(cmd.OutOrStdout(), report)
	}
	return printValidation(cmd.OutOrStdout(), report)
}

// plotLives draws each table into a folder. It leaves out the run-outs, whose lives are not known.
func plotLives(dir string, tables []validate.Table) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	for _, table := range tables {
		lives := chart.Lives{Title: table.Title}
		for _, row := range table.Rows {
			if row.RunOut {
				continue
			}
			for i, model := range table.Models {
				lives.Add(model.Name, row.Measured, row.Predicted[i])
			}
		}
		if err := lives.Save(filepath.Join(dir, table.Name+".png")); err != nil {
			return err
		}
	}
	return nil
}

func printValidation(out io.Writer, report *validate.Report) error {
	table := newTable(out)
	printCycleCounts(table, report.Counts)
	for _, lives := range report.Lives {
		printLives(table, lives)
	}
	fmt.Fprintln(table, "\nLives are in cycles, with predicted over measured in brackets. "+
		"A miss is beyond a factor of 2.")
	fmt.Fprintln(table, "The creep-fatigue models and Ohkawa's criteria are checked against closed forms only: "+
		"their papers give no lives in tables.")
	return table.Flush()
}

func printCycleCounts(table io.Writer, counts []validate.Count) {
	fmt.Fprintln(table, "Itoh 2001, Table I: cycles in one round of each path that the text defines, "+
		"as count × range over the largest")
	fmt.Fprintln(table, "CASE\tPUBLISHED I\tCOUNTED I\tPUBLISHED II\tCOUNTED II\t")
	for _, c := range counts {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n",
			c.Case, c.Published[0], c.Counted[0], c.Published[1], c.Counted[1], markIf(!c.Agrees, "MISS"))
	}
}

func printLives(table io.Writer, lives validate.Table) {
	fmt.Fprintf(table, "\n%s\n%s\nTEST\tMEASURED", lives.Title, wrap(lives.Note, ""))
	for _, model := range lives.Models {
		fmt.Fprintf(table, "\t%s", strings.ToUpper(model.Name))
	}
	for _, row := range lives.Rows {
		fmt.Fprintf(table, "\n%s\t%.0f%s", row.Test, row.Measured, markIf(row.RunOut, " run-out"))
		for _, predicted := range row.Predicted {
			ratio := predicted / row.Measured
			// A run-out would have lived longer than was measured, so no prediction is too long for it.
			missed := ratio < 0.5 || (ratio > 2 && !row.RunOut)
			fmt.Fprintf(table, "\t%.0f (%.2f)%s", predicted, ratio, markIf(missed, " MISS"))
		}
	}
	fmt.Fprint(table, "\nwithin a factor of 2\t")
	for _, model := range lives.Models {
		fmt.Fprintf(table, "\t%d of %d", model.WithinTwo, model.Failures)
	}
	fmt.Fprintln(table)
}
