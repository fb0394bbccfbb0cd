package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

type whatIfOptions struct {
	config        string
	startsPerYear float64
	hotter        string
	ramp          float64
	json          bool
}

func whatIfCommand() *cobra.Command {
	var o whatIfOptions
	cmd := &cobra.Command{
		Use:     "what-if --config FILE [RECORDING...]",
		Short:   "Forecast life under more starts, hotter steam or another ramp",
		Example: "  pipewarden what-if --config plant.yaml --starts-per-year 200 --hotter '10 K' --ramp 0.5",
		RunE:    o.run,
	}
	configFlag(cmd, &o.config)
	flags := cmd.Flags()
	flags.Float64Var(&o.startsPerYear, "starts-per-year", 0, "the `number` of starts a year (default: as so far)")
	flags.StringVar(&o.hotter, "hotter", "0 K", "how much hotter the plant runs on load; a `difference` with its unit")
	flags.Float64Var(&o.ramp, "ramp", 1, "the rate of starts and stops, as a `multiple` of the usual")
	flags.BoolVar(&o.json, "json", false, "print JSON instead of tables")
	fileFlags(cmd)
	return cmd
}

func (o *whatIfOptions) run(cmd *cobra.Command, paths []string) error {
	scenario, err := o.scenario(cmd)
	if err != nil {
		return usageError{err}
	}
	history, err := readHistory(cmd, o.config, paths)
	if err != nil {
		return err
	}
	outcomes := make([]outlook.Outcome, len(history.points))
	for i, point := range history.points {
		outcomes[i], err = outlook.WhatIf(point, scenario)
		if err != nil {
			return err
		}
	}
	if o.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]any{"scenario": scenario, "points": outcomes})
	}
	return printOutcomes(cmd.OutOrStdout(), outcomes)
}

func (o *whatIfOptions) scenario(cmd *cobra.Command) (outlook.Scenario, error) {
	hotter, err := units.ParseDifference(o.hotter, units.Temperature)
	if err != nil {
		return outlook.Scenario{}, fmt.Errorf("--hotter: %w", err)
	}
	scenario := outlook.Scenario{Hotter: hotter, Ramp: o.ramp}
	if cmd.Flags().Changed("starts-per-year") {
		scenario.StartsPerYear = &o.startsPerYear
	}
	return scenario, scenario.Check()
}

func printOutcomes(out io.Writer, outcomes []outlook.Outcome) error {
	table := newTable(out)
	for _, outcome := range outcomes {
		content := report.Outcome(outcome)
		fmt.Fprintf(table, "%s/%s. %s\n", outcome.Component, outcome.Name, content.Note)
		fmt.Fprintln(table, " ", strings.Join(content.Header, "\t"))
		for _, row := range content.Rows {
			fmt.Fprintln(table, " ", strings.Join(row, "\t"))
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}
