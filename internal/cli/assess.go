package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/cli/assessment"
	"github.com/pipewarden/pipewarden/internal/result"
)

type assessOptions struct {
	assessment.Options
	config string
	json   bool
}

func assessCommand() *cobra.Command {
	var o assessOptions
	cmd := &cobra.Command{
		Use:   "assess --config FILE RECORDING...",
		Short: "Run the engine on recordings, storing nothing",
		Long: "Assess reads recordings of any size, puts their rows in time order, and prints the damage\n" +
			"of each point. A file named - is standard input. docs/files.md lists the formats.",
		Example: "  pipewarden assess --config plant.yaml january.csv february.csv\n" +
			"  pipewarden assess --config specimen.yaml --json --cycles --repeat one-block.csv",
		Args: cobra.MinimumNArgs(1),
		RunE: o.run,
	}
	configFlag(cmd, &o.config)
	flags := cmd.Flags()
	flags.BoolVar(&o.json, "json", false, "print JSON instead of a table")
	flags.BoolVar(&o.Cycles, "cycles", false, "list every cycle")
	flags.BoolVar(&o.AllFaults, "faults", false, "list every sensor fault, not only the latest")
	flags.BoolVar(&o.Repeat, "repeat", false,
		"treat the record as one block of a repeating load, and close its residue")
	fileFlags(cmd)
	return cmd
}

func (o *assessOptions) run(cmd *cobra.Command, paths []string) error {
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return err
	}
	return showAssessment(cmd, paths, config, o.Options, o.print)
}

// showAssessment assesses some files, and shows the results while the assessment is still open.
func showAssessment(
	cmd *cobra.Command, paths []string, config *configs.Config, options assessment.Options,
	show func(*cobra.Command, *assessment.Assessment, []result.Result) error,
) (err error) {
	assessed, err := assessment.New(config, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, assessed.Close()) }()
	if err := assessRecordings(cmd, paths, config, assessed); err != nil {
		return err
	}
	results, err := assessed.Results()
	if err != nil {
		return err
	}
	return show(cmd, assessed, results)
}

func (o *assessOptions) print(
	cmd *cobra.Command, assessed *assessment.Assessment, results []result.Result,
) (err error) {
	if o.json {
		err = printResultsJSON(cmd.OutOrStdout(), results, assessed.Cycles, assessed.Summary)
	} else {
		err = printResults(cmd.OutOrStdout(), results, assessed.Cycles)
	}
	return errors.Join(err, failedPoints(results))
}
