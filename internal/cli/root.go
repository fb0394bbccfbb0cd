// Package cli is Pipewarden's command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// usageError is a wrong command line or configuration.
type usageError struct{ error }

// Main runs a command line and returns the exit code. A process runs one at a time.
func Main(args []string, stdout, stderr io.Writer) int {
	root := rootCommand(stdout, stderr)
	root.SetArgs(args)
	flagsAccepted := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateRequiredFlags()
		if err == nil {
			flagOverrides, err = readOverrides(cmd)
		}
		flagsAccepted = err == nil
		return err
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal then ends the process at once.
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "pipewarden:", err)
	if errors.Is(err, ledger.ErrDamaged) {
		fmt.Fprintln(stderr, ledger.Recovery)
	}
	switch {
	case !flagsAccepted:
		fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitUsage
	case errors.As(err, new(usageError)):
		return exitUsage
	}
	return exitFailure
}

func rootCommand(stdout, stderr io.Writer) *cobra.Command {
	root := &cobra.Command{
		Use:           "pipewarden",
		Short:         "Pipewarden tells a plant how much life its hot piping has left",
		Example:       "  pipewarden demo\n  pipewarden assess --config plant.yaml record.csv",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.AddCommand(
		alertsCommand(),
		assessCommand(),
		backupCommand(),
		checkCommand(),
		demoCommand(),
		fitCommand(),
		importCommand(),
		initCommand(),
		materialsCommand(),
		recomputeCommand(),
		replayCommand(),
		reportCommand(),
		restoreCommand(),
		runCommand(),
		validateCommand(),
		versionCommand(),
		whatIfCommand(),
	)
	addSetFlags(root)
	addBuiltinCommands(root)
	return root
}
