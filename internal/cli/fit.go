package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/lab/fit"
	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

type fitOptions struct {
	fit.Request
	modulus, tensile, yield, temperature, frequency string
	lattice, curve, form                            string
	name, plot                                      string
	json                                            bool
}

func fitCommand() *cobra.Command {
	var o fitOptions
	cmd := &cobra.Command{
		Use:   "fit [TESTS.csv]",
		Short: "Calibrate a material on your own tests",
		Long: "Fit reads a list of fatigue tests with the columns path, cycles and use. Each path is a file with one\n" +
			"cycle of axial and engineering shear strain. It fits the rows marked fit, predicts every row, and\n" +
			"prints a block for the configuration. docs/calibration.md has the formats.",
		Example: "  pipewarden fit --youngs-modulus 193GPa --tensile-strength 610MPa --yield-strength 272MPa tests.csv\n" +
			"  pipewarden fit --rupture rupture.csv --relaxation relaxation.csv",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := o.settle(args); err != nil {
				return usageError{err}
			}
			return o.run(cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.modulus, "youngs-modulus", "", "a `quantity` such as 193GPa; needed with fatigue tests, as are the two strengths")
	flags.StringVar(&o.tensile, "tensile-strength", "", "a `quantity` such as 610MPa")
	flags.StringVar(&o.yield, "yield-strength", "", "a `quantity` such as 272MPa")
	flags.Float64Var(&o.Poisson, "poisson", 0.3, "Poisson's `ratio`")
	flags.StringVar(&o.temperature, "temperature", "", "that of the fatigue tests, a `quantity`; hotter service is then flagged")
	flags.StringVar(&o.lattice, "lattice", "bcc", "fcc or bcc, to estimate alpha_np if no test is non-proportional")
	flags.StringVar(&o.curve, "curve", "coffin-manson", "or universal-slope, whose slopes are fixed")
	flags.StringVar(&o.form, "form", "plastic-term", "or total: what non-proportional load acts on")
	flags.StringVar(&o.HoldTests, "hold-tests", "", "a `file` of slow or hold-time tests, for NMCFL")
	flags.StringVar(&o.frequency, "frequency", "", "that of the fatigue tests, a `quantity`; needed with --hold-tests")
	flags.StringVar(&o.Rupture, "rupture", "", "a `file` of creep rupture tests")
	flags.Float64Var(&o.LarsonMillerC, "larson-miller-c", 0, "fix the constant `C` instead of fitting it")
	flags.StringVar(&o.Relaxation, "relaxation", "", "a `file` of relaxation curves, for Mod NMCFL")
	flags.StringVar(&o.name, "name", "fitted", "the material's name")
	flags.StringVar(&o.plot, "plot", "", "also draw predicted against measured life in an .svg, .png or .pdf `file`")
	flags.BoolVar(&o.json, "json", false, "print JSON")
	return cmd
}

// settle turns the flags into a request, and reports all that is wrong with them.
func (o *fitOptions) settle(args []string) error {
	var faults []error
	expect := func(ok bool, format string, args ...any) {
		if !ok {
			faults = append(faults, fmt.Errorf(format, args...))
		}
	}
	quantity := func(flag, text string, kind units.Kind, least, most float64) float64 {
		value, err := units.Parse(text, kind)
		expect(text != "", "--%s is needed", flag)
		expect(text == "" || err == nil, "--%s: %v", flag, err)
		expect(err != nil || value >= least && value <= most, "--%s: %s is not plausible; check its unit", flag, text)
		return value
	}
	option := func(flag, value, usual, other string) bool {
		expect(value == usual || value == other, "--%s must be %s or %s", flag, usual, other)
		return value == other
	}
	o.UniversalSlope, o.TotalForm = option("curve", o.curve, "coffin-manson", "universal-slope"), option("form", o.form, "plastic-term", "total")
	o.Lattice = map[bool]damage.Lattice{false: damage.BCC, true: damage.FCC}[option("lattice", o.lattice, "bcc", "fcc")]
	expect(o.Poisson >= 0 && o.Poisson <= 0.5, "--poisson must be from 0 to 0.5")
	expect(o.LarsonMillerC >= 0 && o.LarsonMillerC <= 100, "--larson-miller-c must be from 0 to 100")
	expect(o.plot == "" || slices.Contains(chart.Formats, strings.ToLower(filepath.Ext(o.plot))), "--plot must end in one of %s", strings.Join(chart.Formats, ", "))
	if len(args) == 0 {
		expect(o.Rupture+o.Relaxation != "" && o.HoldTests+o.plot == "", "name a file of fatigue tests; only --rupture and --relaxation work without one")
		return errors.Join(faults...)
	}
	o.Tests = args[0]
	o.YoungsModulus = quantity("youngs-modulus", o.modulus, units.Stress, 10e3, 500e3)
	o.TensileStrength = quantity("tensile-strength", o.tensile, units.Stress, 10, 5000)
	o.YieldStrength = quantity("yield-strength", o.yield, units.Stress, 10, 5000)
	expect(len(faults) > 0 || o.YieldStrength <= o.TensileStrength, "--yield-strength is above --tensile-strength")
	if o.temperature != "" {
		o.Temperature = new(quantity("temperature", o.temperature, units.Temperature, -200, 1200))
	}
	if o.HoldTests != "" {
		o.Frequency = quantity("frequency", o.frequency, units.Frequency, 1e-6, 100)
	}
	return errors.Join(faults...)
}

func (o *fitOptions) run(out io.Writer) error {
	result, err := fit.Run(o.Request)
	if err != nil {
		return err
	}
	lives := chart.Lives{Title: "Calibration"}
	for _, t := range result.Tests {
		lives.Add(t.Use, t.Cycles, t.Predicted)
	}
	for _, t := range result.HoldTests {
		lives.Add("hold-time", t.Cycles, t.Predicted)
	}
	if o.plot != "" {
		if err := lives.Save(o.plot); err != nil {
			return err
		}
	}
	if o.json {
		return writeJSON(out, result)
	}
	section, err := result.Material.Section(o.name)
	if err != nil {
		return err
	}
	// The rest is comment, so that all that is printed can go into a configuration.
	_, err = fmt.Fprintf(out, "%s\n# %s\n", section, strings.ReplaceAll(describeFit(result, &lives), "\n", "\n# "))
	return err
}

func writeJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

func describeFit(result *fit.Result, lives *chart.Lives) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	if len(result.Tests) > 0 {
		fmt.Fprintln(table, "PATH\tUSE\tMEASURED\tPREDICTED\tRATIO")
		for _, t := range slices.Concat(result.Tests, result.HoldTests) {
			fmt.Fprintf(table, "%q\t%s\t%.0f\t%.0f\t%.2f\n", t.Name, t.Use, t.Cycles, t.Predicted, t.Predicted/t.Cycles)
		}
		fmt.Fprintf(table, "\n%s\n\n", lives.Text())
	}
	fmt.Fprintln(table, "SCATTER\tTESTS\tFACTOR (RMS)\tWITHIN 2\tOVER 3 TIMES TOO LONG")
	for _, set := range []string{"fit", "cross_validated", "check", "hold_fit", "hold_check", "rupture", "relaxation"} {
		if s, ok := result.Scatter[set]; ok {
			fmt.Fprintf(table, "%s\t%d\t%.2f\t%d\t%d\n", set, s.Count, s.Factor, s.WithinTwo, s.TooLong)
		}
	}
	_ = table.Flush() // into memory
	for _, note := range result.Notes {
		fmt.Fprintf(&text, "\nNote: %s.", note)
	}
	return strings.TrimSpace(text.String())
}
