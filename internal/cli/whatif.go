package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

func whatIfCommand() *cobra.Command {
	var path, hotter string
	var starts float64
	var asJSON bool
	var scenario outlook.Scenario
	cmd := &cobra.Command{
		Use:     "what-if --config FILE [RECORDING...]",
		Short:   "Forecast life under more starts, hotter steam or another ramp",
		Example: "  pipewarden what-if --config plant.yaml --starts-per-year 200 --hotter '10 K' --ramp 0.5",
		RunE: func(cmd *cobra.Command, files []string) (err error) {
			if cmd.Flags().Changed("starts-per-year") {
				scenario.StartsPerYear = &starts
			}
			if scenario.Hotter, err = units.ParseDifference(hotter, units.Temperature); err != nil {
				return usageError{fmt.Errorf("--hotter: %w", err)}
			} else if err := scenario.Check(); err != nil {
				return usageError{err}
			}
			h, err := readHistory(cmd, path, files)
			outcomes := make([]outlook.Outcome, len(h.dossiers))
			for i := 0; err == nil && i < len(outcomes); i++ {
				outcomes[i], err = outlook.WhatIf(h.dossiers[i], scenario)
			}
			if err != nil {
				return err
			} else if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]any{"scenario": scenario, "points": outcomes})
			}
			return printOutcomes(cmd.OutOrStdout(), outcomes)
		},
	}
	configFlag(cmd, &path)
	cmd.Flags().Float64Var(&starts, "starts-per-year", 0, "the `number` of starts a year (default: as so far)")
	cmd.Flags().StringVar(&hotter, "hotter", "0 K", "how much hotter the plant runs on load; a `difference` with its unit")
	cmd.Flags().Float64Var(&scenario.Ramp, "ramp", 1, "the rate of starts and stops, as a `multiple` of the usual")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON instead of tables")
	fileFlags(cmd)
	return cmd
}

func printOutcomes(out io.Writer, outcomes []outlook.Outcome) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, o := range outcomes {
		t := report.Outcome(o)
		fmt.Fprintf(table, "%s/%s. %s\n", o.Component, o.Name, t.Note)
		for _, row := range append([][]string{t.Header}, t.Rows...) {
			fmt.Fprintln(table, " ", strings.Join(row, "\t"))
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}
