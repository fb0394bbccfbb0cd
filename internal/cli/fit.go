package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/lab/fit"
	"github.com/pipewarden/pipewarden/internal/present/chart"
)

func fitCommand() *cobra.Command {
	var o fitOptions
	cmd := &cobra.Command{
		Use:   "fit [TESTS.csv]",
		Short: "Calibrate a material on your own tests",
		Long: "Fit reads a list of fatigue tests with the columns path, cycles and use. " +
			"Each path is a file with one\n" +
			"cycle of axial and engineering shear strain. It fits the rows marked fit, predicts every row, and\n" +
			"prints a block for the configuration. docs/calibration.md has the formats.",
		Example: "  pipewarden fit --youngs-modulus 193GPa --tensile-strength 610MPa " +
			"--yield-strength 272MPa tests.csv\n" +
			"  pipewarden fit --rupture rupture.csv --relaxation relaxation.csv",
		Args: cobra.MaximumNArgs(1),
		RunE: o.run,
	}
	o.addFlags(cmd)
	return cmd
}

func (o *fitOptions) run(cmd *cobra.Command, args []string) error {
	request, err := o.request(args)
	if err != nil {
		return usageError{err}
	}
	fitted, err := fit.Run(request)
	if err != nil {
		return err
	}
	if o.plot != "" {
		if err := fittedLives(fitted).Save(o.plot); err != nil {
			return err
		}
	}
	if o.json {
		return printJSON(cmd.OutOrStdout(), fitted)
	}
	return printFit(cmd.OutOrStdout(), fitted, o.name)
}

// fittedLives charts the predicted life of each test against the measured one.
func fittedLives(fitted *fit.Result) *chart.Lives {
	lives := &chart.Lives{Title: "Calibration"}
	for _, test := range fitted.Tests {
		lives.Add(test.Use, test.Cycles, test.Predicted)
	}
	for _, test := range fitted.HoldTests {
		lives.Add("hold-time", test.Cycles, test.Predicted)
	}
	return lives
}

// printFit writes the material as YAML and the rest as comments, so that all of it can go into a configuration.
func printFit(out io.Writer, fitted *fit.Result, name string) error {
	section, err := fitted.Material.Section(name)
	if err != nil {
		return err
	}
	var quality strings.Builder
	if err := printFitQuality(&quality, fitted); err != nil {
		return err
	}
	comment := "# " + strings.ReplaceAll(strings.TrimSpace(quality.String()), "\n", "\n# ")
	_, err = fmt.Fprintf(out, "%s\n%s\n", section, comment)
	return err
}

func printFitQuality(out io.Writer, fitted *fit.Result) error {
	table := newTable(out)
	if len(fitted.Tests) > 0 {
		fmt.Fprintln(table, "PATH\tUSE\tMEASURED\tPREDICTED\tRATIO")
		for _, test := range slices.Concat(fitted.Tests, fitted.HoldTests) {
			fmt.Fprintf(table, "%q\t%s\t%.0f\t%.0f\t%.2f\n",
				test.Name, test.Use, test.Cycles, test.Predicted, test.Predicted/test.Cycles)
		}
		fmt.Fprintf(table, "\n%s\n\n", fittedLives(fitted).Text())
	}
	fmt.Fprintln(table, "SCATTER\tTESTS\tFACTOR (RMS)\tWITHIN 2\tOVER 3 TIMES TOO LONG")
	sets := []string{"fit", "cross_validated", "check", "hold_fit", "hold_check", "rupture", "relaxation"}
	for _, set := range sets {
		if s, ok := fitted.Scatter[set]; ok {
			fmt.Fprintf(table, "%s\t%d\t%.2f\t%d\t%d\n", set, s.Count, s.Factor, s.WithinTwo, s.TooLong)
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for _, note := range fitted.Notes {
		fmt.Fprintf(out, "\nNote: %s.", note)
	}
	return nil
}
