package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
)

// keyFlags are the flags of run that each stand for one key of the configuration.
var keyFlags = []struct{ name, key, usage string }{
	{"state-dir", "state_dir", "keep the ledger in this `folder`"},
	{"http-listen", "http.listen", "serve the page and the API at this `address`"},
	{"log-level", "log.level", "log from this `level` up: debug, info, warn or error"},
	{"log-format", "log.format", "log in this `format`: text or json"},
}

// flagOverrides are the keys that the command line sets. Like the environment, they hold for every configuration that
// the process loads. Main sets them before a command runs.
var flagOverrides []configs.Override

func configFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVarP(path, "config", "c", "", "the configuration `file`, in YAML, TOML or JSON")
	_ = cmd.MarkFlagRequired("config") // It fails only for an unknown flag.
}

// addSetFlags gives --set to a command and to those beneath it, if they take --config.
func addSetFlags(cmd *cobra.Command) {
	if cmd.Flags().Lookup("config") != nil {
		cmd.Flags().StringArray("set", nil, "override one value of the configuration, as `key=value`; may be repeated")
	}
	for _, child := range cmd.Commands() {
		addSetFlags(child)
	}
}

func addKeyFlags(cmd *cobra.Command) {
	for _, flag := range keyFlags {
		cmd.Flags().String(flag.name, "", flag.usage+"; overrides "+flag.key)
	}
}

// readOverrides lists what a command's flags set. A key's own flag comes last, and so outranks --set.
func readOverrides(cmd *cobra.Command) ([]configs.Override, error) {
	flags := cmd.Flags()
	if flags.Lookup("config") == nil {
		return nil, nil
	}
	assignments, err := flags.GetStringArray("set")
	if err != nil {
		return nil, err
	}
	if len(assignments) > 0 && flags.Lookup("config").Value.String() == "" {
		return nil, errors.New("--set needs --config")
	}
	var overrides []configs.Override
	for _, assignment := range assignments {
		key, value, ok := strings.Cut(assignment, "=")
		if !ok { // The text is not repeated, as it may hold a secret.
			return nil, errors.New(`--set takes key=value, such as --set "ingest.lateness=2 min"`)
		}
		overrides = append(overrides, configs.Override{Key: strings.TrimSpace(key), Value: value})
	}
	for _, flag := range keyFlags {
		if flags.Changed(flag.name) {
			value := flags.Lookup(flag.name).Value.String()
			overrides = append(overrides, configs.Override{Key: flag.key, Value: value, Flag: "--" + flag.name})
		}
	}
	return overrides, nil
}

// loadConfig loads a file with the command line's overrides. Its error is a [usageError].
func loadConfig(path string, purpose configs.Purpose) (*configs.Config, error) {
	config, err := configs.LoadWith(path, purpose, flagOverrides)
	var faults configs.Faults
	switch {
	case errors.As(err, &faults):
		indented := strings.ReplaceAll(faults.Error(), "\n", "\n  ")
		return nil, usageError{fmt.Errorf("%s has %s:\n  %s", path, plural(len(faults), "fault"), indented)}
	case err != nil:
		return nil, usageError{fmt.Errorf("reading the configuration: %w", err)}
	}
	return config, nil
}
