package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/cli/assessment"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/result"
)

// samplingCodes are the warnings on what a point makes of its samples, which a channel alone cannot show.
var samplingCodes = []string{"no_data", "unmonitored", "wall_unseen", "level_opening", "undersampled", "on_change"}

// checkRecordings says how the channels of some files were exported, and whether their samples do for each point.
func checkRecordings(cmd *cobra.Command, paths []string, config *configs.Config) error {
	return showAssessment(cmd, paths, config, assessment.Options{Exports: true}, printSampling)
}

func printSampling(cmd *cobra.Command, assessed *assessment.Assessment, results []result.Result) error {
	out := cmd.OutOrStdout()
	fmt.Fprintln(out, "\nrecordings")
	exports := assessed.Exports.Warnings()
	if len(exports) == 0 {
		fmt.Fprintln(out, "  No channel is seen to be held, interpolated, dead-banded or compressed.")
	}
	input.PrintWarnings(out, "  ", exports)
	for _, r := range results {
		name := r.Component + "/" + r.Name
		warnings := slices.DeleteFunc(r.Warnings, func(w result.Warning) bool {
			return !slices.Contains(samplingCodes, w.Code)
		})
		if len(warnings) == 0 {
			fmt.Fprintf(out, "  %s: its samples have no gap, and none is seen to miss a transient.\n", name)
		}
		input.PrintWarnings(out, "  "+name+": ", warnings)
	}
	return nil
}
