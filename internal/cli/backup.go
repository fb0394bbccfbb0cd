package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

type backupOptions struct{ config string }

func backupCommand() *cobra.Command {
	var o backupOptions
	cmd := &cobra.Command{
		Use:     "backup --config FILE COPY",
		Short:   "Copy the ledger to one checked file, even while the agent runs",
		Example: "  pipewarden backup --config plant.yaml /mnt/backup/ledger-2026-03-01.db",
		Args:    cobra.ExactArgs(1),
		RunE:    o.run,
	}
	configFlag(cmd, &o.config)
	return cmd
}

func (o *backupOptions) run(cmd *cobra.Command, args []string) error {
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return err
	}
	backup := args[0]
	if err := ledger.Backup(config.StateDir, backup); err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "The ledger in %s is copied to %s, and the copy is checked.\n", config.StateDir, backup)
	if config.Kafka != nil {
		fmt.Fprintf(out, "What came by Kafka is not in it: back up the topics %s.* as well.\n",
			config.Kafka.StatePrefix)
	}
	return nil
}
