package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
)

type assessOptions struct {
	config                       string
	json, cycles, faults, repeat bool
}

func assessCommand() *cobra.Command {
	var options assessOptions
	cmd := &cobra.Command{
		Use:   "assess --config FILE RECORDING...",
		Short: "Run the engine on recordings, storing nothing",
		Long: "Assess reads recordings of any size, puts their rows in time order, and prints the damage\n" +
			"of each point. A file named - is standard input. docs/files.md lists the formats.",
		Example: "  pipewarden assess --config plant.yaml january.csv february.csv\n" +
			"  pipewarden assess --config specimen.yaml --json --cycles --repeat one-block.csv",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error { return assess(cmd, options, paths) },
	}
	configFlag(cmd, &options.config)
	cmd.Flags().BoolVar(&options.json, "json", false, "print JSON instead of a table")
	cmd.Flags().BoolVar(&options.cycles, "cycles", false, "list every cycle")
	cmd.Flags().BoolVar(&options.faults, "faults", false, "list every sensor fault, not only the latest")
	cmd.Flags().BoolVar(&options.repeat, "repeat", false, "treat the record as one block of a repeating load, and close its residue")
	fileFlags(cmd)
	return cmd
}

func assess(cmd *cobra.Command, options assessOptions, paths []string) error {
	config, err := loadConfig(options.config, configs.Offline)
	if err != nil {
		return err
	}
	eng, err := engine.New(config.Plant(), 0)
	if err != nil {
		return err
	}
	files, err := openRecordings(cmd, paths, config, eng.Uses)
	if err != nil {
		return err
	}
	defer files.close()
	if err := checkColumns(files, eng, config); err != nil {
		return err
	}
	run := &assessment{options: options, config: config, unused: eng}
	defer run.close()
	eng, tally, err := feed(cmd.Context(), files, run.start, run.collect)
	if err != nil {
		return err
	}
	tally.print(cmd.ErrOrStderr())
	if err := checkYield(tally); err != nil {
		return err
	}
	results := make([]result.Result, len(eng.Points))
	for i, point := range eng.Points {
		var open []result.Cycle
		results[i], open = outlook.Assess(point)
		results[i].Warnings = append(results[i].Warnings, inputWarnings(files, tally, results[i])...)
		if err := errors.Join(run.collect(i, point), run.spool.add(i, open)); err != nil {
			return err
		}
		if options.faults && results[i].FaultCount > 0 {
			results[i].Faults = result.SortFaults(append(run.faults[i], point.OpenFaults()...))
		}
	}
	if options.json {
		err = printJSON(cmd.OutOrStdout(), results, tally, run.spool)
	} else {
		err = printTable(cmd.OutOrStdout(), results, run.spool)
	}
	return errors.Join(err, failures(results))
}

// assessment keeps what an engine hands over as it goes.
type assessment struct {
	options assessOptions
	config  *configs.Config
	unused  *engine.Engine // one that has taken no sample, or nil
	spool   *cycleSpool
	faults  [][]result.Fault // per point
}

func (a *assessment) start() (eng *engine.Engine, err error) {
	if eng, a.unused = a.unused, nil; eng == nil {
		if eng, err = engine.New(a.config.Plant(), 0); err != nil {
			return nil, err
		}
	}
	if a.options.repeat {
		eng.Repeat()
	}
	a.close()
	if a.faults = make([][]result.Fault, len(eng.Points)); a.options.cycles {
		a.spool, err = newCycleSpool(len(eng.Points))
	}
	return eng, err
}

func (a *assessment) collect(point int, of *engine.Point) error {
	output := of.Take()
	if a.options.faults {
		a.faults[point] = append(a.faults[point], output.Faults...)
	}
	return a.spool.add(point, output.Cycles)
}

func (a *assessment) close() {
	if a.spool != nil {
		a.spool.close()
	}
}

// failures are the points whose results must not be relied on.
func failures(results []result.Result) (err error) {
	for _, r := range results {
		if r.Error != "" {
			err = errors.Join(err, fmt.Errorf("%s/%s: %s", r.Component, r.Name, r.Error))
		}
	}
	return err
}
