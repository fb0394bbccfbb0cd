package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/cli/scaffold"
)

func initCommand() *cobra.Command {
	var out string
	var broker brokerSurvey
	cmd := &cobra.Command{
		Use:   "init (RECORDING... | --mqtt URL)",
		Short: "Write a first configuration for the channels in a recording or on a broker",
		Long: "Init reads recordings, or listens to a broker, and prints a configuration with the channels and units that it found.\n" +
			"What it cannot know is marked TODO, and check names each of those until it is given.",
		Example: "  pipewarden init --out plant.yaml january.csv\n  pipewarden init --out plant.yaml --mqtt tcp://127.0.0.1:1883 --listen 1m\n  pipewarden check --config plant.yaml",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if _, err := os.Stat(out); err == nil {
				return usageError{fmt.Errorf("%s exists already; name another file with --out", out)}
			}
			if (broker.url == "") == (len(paths) == 0) {
				return usageError{errors.New("name recordings, or a broker with --mqtt")}
			}
			find := broker.run
			if len(paths) > 0 {
				find = func(cmd *cobra.Command) (scaffold.Findings, error) { return surveyRecordings(cmd, paths) }
			}
			found, err := find(cmd)
			if err != nil {
				return err
			}
			return writeScaffold(cmd, found, out)
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "write to this new `file` instead of standard output")
	broker.flags(cmd)
	fileFlags(cmd)
	return cmd
}

func surveyRecordings(cmd *cobra.Command, paths []string) (scaffold.Findings, error) {
	found := scaffold.Findings{Origin: filepath.Base(paths[0]), Files: givenFileFlags(cmd)}
	files, err := openRecordings(cmd, paths, nil, nil)
	if err != nil {
		return found, err
	}
	defer files.close()
	survey, tally := scaffold.Survey{}, newInputTally()
	restart := func() error { survey, tally = scaffold.Survey{}, newInputTally(); return nil }
	if err := files.eachOrRestart(cmd.Context(), restart, func(path string, row recording.Row) error {
		tally.add(path, row)
		for _, sample := range row.Samples {
			survey.Add(sample)
		}
		return nil
	}); err != nil {
		return found, err
	}
	tally.note(files)
	tally.print(cmd.ErrOrStderr())
	printDoubts(cmd.ErrOrStderr(), files)
	for _, f := range files.Files {
		for _, column := range f.Columns {
			channel := survey.Channel(column.Name, column.Unit)
			channel.OnChange = channel.OnChange && f.Tagged
			found.Channels = append(found.Channels, channel)
		}
	}
	if len(found.Channels) == 0 {
		return found, errors.New("no channel was found")
	}
	return found, checkYield(tally)
}

func writeScaffold(cmd *cobra.Command, found scaffold.Findings, path string) error {
	if path == "" {
		return scaffold.Write(cmd.OutOrStdout(), found)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(scaffold.Write(file, found), file.Close()); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Wrote %s. Give the keys marked TODO, then run: pipewarden check --config %s\n", path, path)
	return nil
}
