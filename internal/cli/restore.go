package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

type restoreOptions struct{ config string }

func restoreCommand() *cobra.Command {
	var o restoreOptions
	cmd := &cobra.Command{
		Use:   "restore --config FILE COPY",
		Short: "Put a backup in the ledger's place, keeping the ledger that was there",
		Long: "Restore checks a backup and makes it the ledger. Stop the agent first. The time since the backup\n" +
			"becomes a gap, unless you import it before you start the agent again.",
		Example: "  pipewarden restore --config plant.yaml /mnt/backup/ledger-2026-03-01.db",
		Args:    cobra.ExactArgs(1),
		RunE:    o.run,
	}
	configFlag(cmd, &o.config)
	return cmd
}

func (o *restoreOptions) run(cmd *cobra.Command, args []string) error {
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return err
	}
	backup := args[0]
	leaveAsItIs := func(*ledger.Ledger) error { return nil }
	oldLedger, err := ledger.Replace(config.StateDir, backup, leaveAsItIs)
	if err != nil {
		// Only the text is passed on, or Main would add its advice on a damaged ledger, which does not fit a backup.
		return errors.New(err.Error())
	}
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "%s is restored. "+
		"Import the time since it was made before you start the agent, or that becomes a gap.\n", backup)
	printOldLedger(out, oldLedger)
	return nil
}

// printOldLedger says where a ledger that was replaced has gone. The path is empty if there was none.
func printOldLedger(out io.Writer, path string) {
	if path != "" {
		fmt.Fprintf(out, "The ledger that was there is kept as %s.\n", path)
	}
}
