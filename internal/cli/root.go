// Package cli is Pipewarden's command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// usageError is a wrong command line or configuration.
type usageError struct{ error }

// Main runs a command line and returns the exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	started := false
	root := &cobra.Command{
		Use:           "pipewarden",
		Short:         "Pipewarden tells a plant how much life its hot piping has left",
		Example:       "  pipewarden demo\n  pipewarden assess --config plant.yaml record.csv",
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := cmd.ValidateRequiredFlags()
			started = err == nil
			return err
		},
	}
	root.AddCommand(demoCommand(), initCommand(), checkCommand(), assessCommand(), runCommand(), replayCommand(), materialsCommand(), fitCommand(), validateCommand())
	root.AddCommand(backupCommand(), restoreCommand(), importCommand(), recomputeCommand(), reportCommand(), whatIfCommand(), alertsCommand())
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.AddCommand(versionCommand())
	addBuiltinCommands(root)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "pipewarden:", err)
	if errors.Is(err, ledger.ErrDamaged) {
		fmt.Fprintln(stderr, ledger.Recovery)
	}
	if !started {
		fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
	}
	if !started || errors.As(err, new(usageError)) {
		return exitUsage
	}
	return exitFailure
}

func configFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVarP(path, "config", "c", "", "the YAML configuration `file`")
	_ = cmd.MarkFlagRequired("config") // fails only for an unknown flag
}

func loadConfig(path string, purpose configs.Purpose) (*configs.Config, error) {
	config, err := configs.Load(path, purpose)
	var faults configs.Faults
	switch {
	case errors.As(err, &faults):
		return nil, usageError{fmt.Errorf("%s has %s:\n  %s", path, plural(len(faults), "fault"), strings.ReplaceAll(faults.Error(), "\n", "\n  "))}
	case err != nil:
		return nil, usageError{fmt.Errorf("reading the configuration: %w", err)}
	}
	return config, nil
}
