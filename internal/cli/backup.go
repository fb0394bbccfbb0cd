package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

func backupCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:     "backup --config FILE COPY",
		Short:   "Copy the ledger to one checked file, even while the agent runs",
		Example: "  pipewarden backup --config plant.yaml /mnt/backup/ledger-2026-03-01.db",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			config, err := loadStored(path)
			if err != nil {
				return err
			}
			if err := ledger.Backup(config.StateDir, args[0]); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "The ledger in %s is copied to %s, and the copy is checked.\n", config.StateDir, args[0])
			if config.Kafka != nil {
				fmt.Fprintf(cmd.OutOrStdout(), "What came by Kafka is not in it: back up the topics %s.* as well.\n", config.Kafka.StatePrefix)
			}
			return nil
		},
	}
	configFlag(cmd, &path)
	return cmd
}

func restoreCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "restore --config FILE COPY",
		Short: "Put a backup in the ledger's place, keeping the ledger that was there",
		Long: "Restore checks a backup and makes it the ledger. Stop the agent first. The time since the backup\n" +
			"becomes a gap, unless you import it before you start the agent again.",
		Example: "  pipewarden restore --config plant.yaml /mnt/backup/ledger-2026-03-01.db",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			config, err := loadStored(path)
			if err != nil {
				return err
			}
			kept, err := ledger.Replace(config.StateDir, args[0], func(*ledger.Ledger) error { return nil })
			if err != nil {
				return fmt.Errorf("%s", err.Error()) // the advice on a damaged ledger does not fit a damaged backup
			}
			fmt.Fprintf(cmd.OutOrStdout(), "%s is restored. Import the time since it was made before you start the agent, or that becomes a gap.\n", args[0])
			printKept(cmd.OutOrStdout(), kept)
			return nil
		},
	}
	configFlag(cmd, &path)
	return cmd
}

// loadStored is for commands that work on the ledger, and need no secret.
func loadStored(path string) (*configs.Config, error) { return loadConfig(path, configs.Offline) }

func printKept(out io.Writer, kept string) {
	if kept != "" {
		fmt.Fprintf(out, "The ledger that was there is kept as %s.\n", kept)
	}
}
