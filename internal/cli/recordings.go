package cli

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/cli/assessment"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/engine"
)

// fileFlags gives a command one flag for each key of the configuration's files section.
func fileFlags(cmd *cobra.Command) {
	for _, option := range recording.Keys() {
		if option.List {
			cmd.Flags().StringArray(fileFlagName(option.Key), nil, option.Usage+"; may be repeated")
		} else {
			cmd.Flags().String(fileFlagName(option.Key), "", option.Usage)
		}
	}
}

func fileFlagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

// givenFileFlags returns the values of those [fileFlags] that were given, by their keys in the configuration.
func givenFileFlags(cmd *cobra.Command) map[string][]string {
	given := map[string][]string{}
	for _, option := range recording.Keys() {
		name := fileFlagName(option.Key)
		if !cmd.Flags().Changed(name) {
			continue
		}
		if option.List {
			given[option.Key], _ = cmd.Flags().GetStringArray(name) // It fails only for another type of flag.
		} else {
			given[option.Key] = []string{cmd.Flag(name).Value.String()}
		}
	}
	return given
}

// openRecordings opens files to read the channels that an engine uses. The command's [fileFlags] override
// the configuration's files section. With no configuration and no engine, every channel is read.
func openRecordings(
	cmd *cobra.Command, paths []string, config *configs.Config, e *engine.Engine,
) (*input.Files, error) {
	var options recording.Options
	if config != nil {
		options = config.Files
	}
	given := givenFileFlags(cmd)
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if err := options.Set(key, given[key]...); err != nil {
			return nil, usageError{fmt.Errorf("--%s: %w", fileFlagName(key), err)}
		}
	}
	var files *input.Files
	var err error
	if config == nil {
		files, err = input.Open(paths, options)
	} else {
		files, err = input.OpenFor(paths, options, config.Plant(), e)
	}
	if err != nil {
		return nil, err
	}
	if stderr, isFile := cmd.ErrOrStderr().(*os.File); isFile && term.IsTerminal(int(stderr.Fd())) {
		files.ShowProgress(stderr)
	}
	return files, nil
}

// assessRecordings runs files through an assessment and says what was read. It fails if too little was usable.
func assessRecordings(cmd *cobra.Command, paths []string, config *configs.Config, a *assessment.Assessment) error {
	files, err := openRecordings(cmd, paths, config, a.Engine())
	if err != nil {
		return err
	}
	defer files.Close()
	if err := a.Read(cmd.Context(), files); err != nil {
		return err
	}
	a.Summary.Print(cmd.ErrOrStderr())
	return a.Summary.Check()
}
