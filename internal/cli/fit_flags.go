package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/lab/fit"
	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

type fitOptions struct {
	holdTests, rupture, relaxation                  string // These are files.
	modulus, tensile, yield, temperature, frequency string // These are quantities with their units.
	poisson, larsonMillerC                          float64
	lattice, curve, form                            string
	name, plot                                      string
	json                                            bool
}

func (o *fitOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()

	// These describe the fatigue tests.
	flags.StringVar(&o.modulus, "youngs-modulus", "",
		"a `quantity` such as 193GPa; needed with fatigue tests, as are the two strengths")
	flags.StringVar(&o.tensile, "tensile-strength", "", "a `quantity` such as 610MPa")
	flags.StringVar(&o.yield, "yield-strength", "", "a `quantity` such as 272MPa")
	flags.Float64Var(&o.poisson, "poisson", 0.3, "Poisson's `ratio`")
	flags.StringVar(&o.temperature, "temperature", "",
		"that of the fatigue tests, a `quantity`; hotter service is then flagged")
	flags.StringVar(&o.lattice, "lattice", "bcc", "fcc or bcc, to estimate alpha_np if no test is non-proportional")
	flags.StringVar(&o.curve, "curve", "coffin-manson", "or universal-slope, whose slopes are fixed")
	flags.StringVar(&o.form, "form", "plastic-term", "or total: what non-proportional load acts on")

	// These are for creep.
	flags.StringVar(&o.holdTests, "hold-tests", "", "a `file` of slow or hold-time tests, for NMCFL")
	flags.StringVar(&o.frequency, "frequency", "", "that of the fatigue tests, a `quantity`; needed with --hold-tests")
	flags.StringVar(&o.rupture, "rupture", "", "a `file` of creep rupture tests")
	flags.Float64Var(&o.larsonMillerC, "larson-miller-c", 0, "fix the constant `C` instead of fitting it")
	flags.StringVar(&o.relaxation, "relaxation", "", "a `file` of relaxation curves, for Mod NMCFL")

	// These shape the output.
	flags.StringVar(&o.name, "name", "fitted", "the material's name")
	flags.StringVar(&o.plot, "plot", "", "also draw predicted against measured life in an .svg, .png or .pdf `file`")
	flags.BoolVar(&o.json, "json", false, "print JSON")
}

// request turns the command line into a request. Its error tells all that is wrong with the flags.
func (o *fitOptions) request(args []string) (fit.Request, error) {
	var check flagChecker
	check.either("curve", o.curve, "coffin-manson", "universal-slope")
	check.either("form", o.form, "plastic-term", "total")
	check.either("lattice", o.lattice, "bcc", "fcc")
	check.require(o.poisson >= 0 && o.poisson <= 0.5, "--poisson must be from 0 to 0.5")
	check.require(o.larsonMillerC >= 0 && o.larsonMillerC <= 100, "--larson-miller-c must be from 0 to 100")
	check.require(o.plot == "" || slices.Contains(chart.Formats, strings.ToLower(filepath.Ext(o.plot))),
		"--plot must end in one of %s", strings.Join(chart.Formats, ", "))
	request := fit.Request{
		HoldTests:      o.holdTests,
		Rupture:        o.rupture,
		Relaxation:     o.relaxation,
		Poisson:        o.poisson,
		Lattice:        damage.BCC,
		UniversalSlope: o.curve == "universal-slope",
		TotalForm:      o.form == "total",
		LarsonMillerC:  o.larsonMillerC,
	}
	if o.lattice == "fcc" {
		request.Lattice = damage.FCC
	}
	if len(args) == 0 {
		hasCreepTests := o.rupture != "" || o.relaxation != ""
		needsFatigueTests := o.holdTests != "" || o.plot != ""
		check.require(hasCreepTests && !needsFatigueTests,
			"name a file of fatigue tests; only --rupture and --relaxation work without one")
	} else {
		request.Tests = args[0]
		o.describeFatigueTests(&request, &check)
	}
	return request, errors.Join(check.faults...)
}

// describeFatigueTests adds the quantities that go with a file of fatigue tests. Their bounds are in MPa, °C and Hz.
func (o *fitOptions) describeFatigueTests(request *fit.Request, check *flagChecker) {
	request.YoungsModulus = check.quantity("youngs-modulus", o.modulus, units.Stress, 10e3, 500e3)
	request.TensileStrength = check.quantity("tensile-strength", o.tensile, units.Stress, 10, 5000)
	request.YieldStrength = check.quantity("yield-strength", o.yield, units.Stress, 10, 5000)
	if len(check.faults) == 0 {
		check.require(request.YieldStrength <= request.TensileStrength, "--yield-strength is above --tensile-strength")
	}
	if o.temperature != "" {
		request.Temperature = new(check.quantity("temperature", o.temperature, units.Temperature, -200, 1200))
	}
	if o.holdTests != "" {
		request.Frequency = check.quantity("frequency", o.frequency, units.Frequency, 1e-6, 100)
	}
}

// flagChecker gathers the faults of a command line, so that the user can mend them all at once.
type flagChecker struct{ faults []error }

func (c *flagChecker) fail(format string, args ...any) {
	c.faults = append(c.faults, fmt.Errorf(format, args...))
}

func (c *flagChecker) require(ok bool, format string, args ...any) {
	if !ok {
		c.fail(format, args...)
	}
}

// either requires a flag to have one of two values.
func (c *flagChecker) either(flag, value, first, second string) {
	c.require(value == first || value == second, "--%s must be %s or %s", flag, first, second)
}

// quantity parses a flag that must hold a number with its unit, between two bounds.
func (c *flagChecker) quantity(flag, text string, kind units.Kind, least, most float64) float64 {
	value, err := units.Parse(text, kind)
	switch {
	case text == "":
		c.fail("--%s is needed", flag)
	case err != nil:
		c.fail("--%s: %w", flag, err)
	default:
		c.require(value >= least && value <= most, "--%s: %s is not plausible; check its unit", flag, text)
	}
	return value
}
