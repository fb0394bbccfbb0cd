package cli

import (
	"errors"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/cli/scaffold"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/result"
)

// recordingFinder finds the channels in the files that are init's arguments.
type recordingFinder struct{}

func (recordingFinder) addFlags(cmd *cobra.Command) { fileFlags(cmd) }

func (recordingFinder) chosen(paths []string) bool { return len(paths) > 0 }

func (recordingFinder) find(cmd *cobra.Command, paths []string) (scaffold.Findings, error) {
	found := scaffold.Findings{Origin: filepath.Base(paths[0]), Files: givenFileFlags(cmd)}
	files, err := openRecordings(cmd, paths, nil, nil)
	if err != nil {
		return found, err
	}
	defer files.Close()
	var survey scaffold.Survey
	exports := input.NewExportSurvey(files.List(), nil)
	summary, err := files.Read(cmd.Context(), input.Consumer{
		Take: func(samples []ingest.Sample) ([]engine.Refusal, error) {
			for _, sample := range samples {
				survey.Add(sample)
			}
			exports.Add(samples)
			return nil, nil
		},
		Restart: func() error {
			survey = scaffold.Survey{}
			exports = input.NewExportSurvey(files.List(), nil)
			return nil
		},
	})
	if err != nil {
		return found, err
	}
	summary.PrintWithDoubts(cmd.ErrOrStderr())
	warnings := exports.Warnings()
	input.PrintWarnings(cmd.ErrOrStderr(), "", warnings)
	found.Sections = comments(warnings)
	found.Channels = survey.Columns(files.List())
	if len(found.Channels) == 0 {
		return found, errors.New("no channel was found")
	}
	return found, summary.Check()
}

// comments keeps warnings in a configuration. A channel's name may hold a line break, which would end a comment.
func comments(warnings []result.Warning) string {
	var text strings.Builder
	for _, w := range warnings {
		w.Message = strings.Join(strings.FieldsFunc(w.Message, func(r rune) bool { return !unicode.IsPrint(r) }), " ")
		input.PrintWarnings(&text, "# ", []result.Warning{w})
	}
	return text.String()
}
