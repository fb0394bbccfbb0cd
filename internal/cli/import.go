package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

type importOptions struct{ config string }

func importCommand() *cobra.Command {
	var o importOptions
	cmd := &cobra.Command{
		Use:   "import --config FILE RECORDING...",
		Short: "Feed historian files into the ledger, so that a plant starts with its past",
		Long: "Import counts recordings into the ledger. Stop the agent first, and import oldest first: time that a\n" +
			"point has counted is passed over, so importing twice changes nothing. Try the files with assess before.",
		Example: "  pipewarden import --config plant.yaml 2024.csv 2025.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE:    o.run,
	}
	configFlag(cmd, &o.config)
	fileFlags(cmd)
	return cmd
}

func (o *importOptions) run(cmd *cobra.Command, paths []string) error {
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return err
	}
	if config.Kafka != nil && len(config.Sources) == 0 {
		return usageError{errors.New("a fleet's record is in Kafka, not in this agent's ledger; " +
			"produce the history to its topic, oldest first")}
	}
	store, err := ledger.Open(config.StateDir)
	if err != nil {
		return err
	}
	return errors.Join(importFiles(cmd, paths, config, store), store.Close())
}

func importFiles(cmd *cobra.Command, paths []string, config *configs.Config, store *ledger.Ledger) error {
	out := cmd.OutOrStdout()
	importer, err := agent.NewImporter(config, store, newLogger(cmd.ErrOrStderr(), config).Logger)
	if err != nil {
		return err
	}
	paths, records, err := skipImported(out, paths, config, store)
	if err != nil || len(paths) == 0 {
		return err
	}
	files, err := openRecordings(cmd, paths, config, importer.Engine())
	if err != nil {
		return err
	}
	defer files.Close()

	now := time.Now()
	summary, err := files.Read(cmd.Context(), input.Consumer{
		Take:          func(samples []ingest.Sample) ([]engine.Refusal, error) { return importer.Add(samples, now) },
		BatchSize:     input.BatchSize(len(config.Points)),
		CheckFirstRow: func(path string, row recording.Row) error { return checkImportable(files.List(), path, row) },
	})
	if err != nil && importer.Taken > 0 {
		return fmt.Errorf("%w; what was imported before that stays, and another run goes on from there", err)
	}
	if err != nil {
		return err
	}
	summary.PrintWithDoubts(cmd.ErrOrStderr())
	incomplete := errors.Join(summary.Check(), checkNoneTooOld(importer.TooOld))
	if incomplete != nil {
		records = nil // The files are not recorded as imported, so that a second try is not skipped.
	}
	results, err := importer.Finish(records, now)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Imported %s. Passed over %d from time that is counted already; a gap there stays a gap.\n\n",
		plural(importer.Taken, "sample"), importer.Known)
	return errors.Join(printResults(out, results, nil), incomplete, failedPoints(results))
}
