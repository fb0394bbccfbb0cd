package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/lab/validate"
	"github.com/pipewarden/pipewarden/internal/present/chart"
)

func validateCommand() *cobra.Command {
	var asJSON bool
	var plots string
	cmd := &cobra.Command{
		Use:     "validate",
		Short:   "Recompute the papers' tables, and print predicted beside published",
		Example: "  pipewarden validate\n  pipewarden validate --plots docs/plots",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			report, err := validate.Run()
			if err == nil && plots != "" {
				err = plotValidation(plots, report.Lives)
			}
			switch {
			case err != nil:
				return err
			case asJSON:
				return writeJSON(cmd.OutOrStdout(), report)
			}
			return printValidation(cmd.OutOrStdout(), report)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().StringVar(&plots, "plots", "", "also draw each table of lives in this `folder`")
	return cmd
}

func plotValidation(dir string, tables []validate.Table) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	for _, t := range tables {
		lives := chart.Lives{Title: t.Title}
		for _, row := range t.Rows {
			for i, model := range t.Models {
				if !row.RunOut {
					lives.Add(model.Name, row.Measured, row.Predicted[i])
				}
			}
		}
		if err := lives.Save(filepath.Join(dir, t.Name+".png")); err != nil {
			return err
		}
	}
	return nil
}

func printValidation(out io.Writer, report *validate.Report) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Itoh 2001, Table I: cycles in one round of each path that the text defines, as count × range over the largest")
	fmt.Fprintln(table, "CASE\tPUBLISHED I\tCOUNTED I\tPUBLISHED II\tCOUNTED II\t")
	for _, c := range report.Counts {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", c.Case, c.Published[0], c.Counted[0], c.Published[1], c.Counted[1], map[bool]string{false: "MISS"}[c.Agrees])
	}
	for _, t := range report.Lives {
		fmt.Fprintf(table, "\n%s\n%s\nTEST\tMEASURED", t.Title, wrap(t.Note, ""))
		for _, model := range t.Models {
			fmt.Fprintf(table, "\t%s", strings.ToUpper(model.Name))
		}
		for _, row := range t.Rows {
			fmt.Fprintf(table, "\n%s\t%.0f%s", row.Test, row.Measured, map[bool]string{true: " run-out"}[row.RunOut])
			for _, life := range row.Predicted {
				ratio := life / row.Measured
				fmt.Fprintf(table, "\t%.0f (%.2f)%s", life, ratio, map[bool]string{true: " MISS"}[ratio < 0.5 || ratio > 2 && !row.RunOut])
			}
		}
		fmt.Fprint(table, "\nwithin a factor of 2\t")
		for _, model := range t.Models {
			fmt.Fprintf(table, "\t%d of %d", model.WithinTwo, model.Failures)
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintln(table, "\nLives are in cycles, with predicted over measured in brackets. A miss is beyond a factor of 2.")
	fmt.Fprintln(table, "The creep-fatigue models and Ohkawa's criteria are checked against closed forms only: their papers give no lives in tables.")
	return table.Flush()
}
