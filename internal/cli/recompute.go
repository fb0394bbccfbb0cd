package cli

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

type recomputeOptions struct {
	config string
	apply  bool
}

func recomputeCommand() *cobra.Command {
	var o recomputeOptions
	cmd := &cobra.Command{
		Use:   "recompute --config FILE [--apply]",
		Short: "Count the kept raw samples again, after a constant is corrected",
		Long: "Recompute reruns the samples that the ledger keeps (ledger.keep_samples) on a copy, and shows old\n" +
			"beside new. It replaces nothing until --apply, for which the agent must be stopped.",
		Example: "  pipewarden recompute --config plant.yaml\n  pipewarden recompute --config plant.yaml --apply",
		Args:    cobra.NoArgs,
		RunE:    o.run,
	}
	configFlag(cmd, &o.config)
	cmd.Flags().BoolVar(&o.apply, "apply", false, "replace the ledger, keeping the old one beside it")
	return cmd
}

func (o *recomputeOptions) run(cmd *cobra.Command, _ []string) error {
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return err
	}
	ledgerPath := filepath.Join(config.StateDir, ledger.FileName)
	if o.apply {
		return applyRecompute(cmd.OutOrStdout(), config, ledgerPath)
	}
	return previewRecompute(cmd.OutOrStdout(), config, ledgerPath)
}

func applyRecompute(out io.Writer, config *configs.Config, ledgerPath string) error {
	oldLedger, err := ledger.Replace(config.StateDir, ledgerPath, func(snapshot *ledger.Ledger) error {
		return recompute(out, config, snapshot)
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "\nThe new figures are now the ledger's.")
	printOldLedger(out, oldLedger)
	return nil
}

func previewRecompute(out io.Writer, config *configs.Config, ledgerPath string) error {
	snapshot, err := ledger.Snapshot(ledgerPath, config.StateDir)
	if err != nil {
		return err
	}
	if err := errors.Join(recompute(out, config, snapshot), snapshot.Close()); err != nil {
		return err
	}
	fmt.Fprintln(out, "\nNothing is changed. To keep the new figures, stop the agent and add --apply.")
	return nil
}

// recompute counts the samples in a copy of the ledger again, and prints the old figures beside the new.
func recompute(out io.Writer, config *configs.Config, snapshot *ledger.Ledger) error {
	since, points, err := agent.Recompute(config, snapshot, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Samples received since %s are counted again. Damage booked before then stays as it is.\n\n",
		since.UTC().Format(time.RFC3339))
	const row = "%s\t%s\t%.6g\t%.6g\t%.6g\t%d\n"
	table := newTable(out)
	fmt.Fprintln(table, "POINT\t\tFATIGUE\tCREEP\tUSAGE\tSTEPS")
	for _, p := range points {
		name := pointName(&p.New)
		fmt.Fprintf(table, row, name, "old", p.Old.FatigueDamage, p.Old.CreepDamage, p.Old.Usage, p.Old.Samples)
		fmt.Fprintf(table, row, "", "new", p.New.FatigueDamage, p.New.CreepDamage, p.New.Usage, p.New.Samples)
	}
	return table.Flush()
}
