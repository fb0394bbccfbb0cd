package cli

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

func recomputeCommand() *cobra.Command {
	var path string
	var apply bool
	cmd := &cobra.Command{
		Use:   "recompute --config FILE [--apply]",
		Short: "Count the kept raw samples again, after a constant is corrected",
		Long: "Recompute reruns the samples that the ledger keeps (ledger.keep_samples) on a copy, and shows old\n" +
			"beside new. It replaces nothing until --apply, for which the agent must be stopped.",
		Example: "  pipewarden recompute --config plant.yaml\n  pipewarden recompute --config plant.yaml --apply",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := loadStored(path)
			if err != nil {
				return err
			}
			out, source := cmd.OutOrStdout(), filepath.Join(config.StateDir, ledger.FileName)
			rerun := func(book *ledger.Ledger) error {
				since, points, err := agent.Recompute(config, book, slog.New(slog.DiscardHandler))
				if err != nil {
					return err
				}
				return printRecomputed(out, since, points)
			}
			if apply {
				kept, err := ledger.Replace(config.StateDir, source, rerun)
				if err == nil {
					fmt.Fprintln(out, "\nThe new figures are now the ledger's.")
					printKept(out, kept)
				}
				return err
			}
			snapshot, err := ledger.Snapshot(source, config.StateDir)
			if err != nil {
				return err
			}
			if err = errors.Join(rerun(snapshot), snapshot.Discard()); err == nil {
				fmt.Fprintln(out, "\nNothing is changed. To keep the new figures, stop the agent and add --apply.")
			}
			return err
		},
	}
	configFlag(cmd, &path)
	cmd.Flags().BoolVar(&apply, "apply", false, "replace the ledger, keeping the old one beside it")
	return cmd
}

func printRecomputed(out io.Writer, since time.Time, points []agent.Recomputed) error {
	fmt.Fprintf(out, "Samples received since %s are counted again. Damage booked before then stays as it is.\n\n", since.UTC().Format(time.RFC3339))
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "POINT\t\tFATIGUE\tCREEP\tUSAGE\tSTEPS")
	for _, p := range points {
		const figures = "\t%.6g\t%.6g\t%.6g\t%d\n"
		fmt.Fprintf(table, "%s/%s\told"+figures, p.New.Component, p.New.Name, p.Old.FatigueDamage, p.Old.CreepDamage, p.Old.Usage, p.Old.Samples)
		fmt.Fprintf(table, "\tnew"+figures, p.New.FatigueDamage, p.New.CreepDamage, p.New.Usage, p.New.Samples)
	}
	return table.Flush()
}
