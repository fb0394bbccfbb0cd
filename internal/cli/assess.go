package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/cli/assessment"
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

func (o *assessOptions) run(cmd *cobra.Command, paths []string) (err error) {
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return err
	}
	assessed, err := assessment.New(config, o.Options)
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
	if o.json {
		err = printResultsJSON(cmd.OutOrStdout(), results, assessed.Cycles, assessed.Summary)
	} else {
		err = printResults(cmd.OutOrStdout(), results, assessed.Cycles)
	}
	return errors.Join(err, failedPoints(results))
}
