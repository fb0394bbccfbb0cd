package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/pipewarden/pipewarden/internal/cli/assessment"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/result"
)

// printResultsJSON writes the document piece by piece, because the cycles may not fit in memory.
// With a nil cycles, none are listed.
func printResultsJSON(w io.Writer, results []result.Result, cycles *assessment.CycleFile, read *input.Summary) error {
	const endOfPoint = "\n    }"
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "{\n  \"points\": [")
	for i, r := range results {
		point, err := json.MarshalIndent(r, "    ", "  ")
		if err != nil {
			return err
		}
		// The point's object is left open, so that the cycles can be its last member.
		fmt.Fprintf(out, "%s\n    %s", markIf(i > 0, ","), bytes.TrimSuffix(point, []byte(endOfPoint)))
		if cycles != nil {
			if err := printCyclesJSON(out, cycles, i, r.Angle); err != nil {
				return err
			}
		}
		fmt.Fprint(out, endOfPoint)
	}
	summary, err := json.Marshal(read)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n  ],\n  \"input\": %s\n}\n", summary)
	return out.Flush()
}

func printCyclesJSON(out io.Writer, cycles *assessment.CycleFile, point int, angle *float64) error {
	fmt.Fprint(out, ",\n      \"cycles\": [")
	separator := ""
	err := cycles.Each(point, angle, func(cycle result.Cycle) error {
		line, err := json.Marshal(cycle)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(out, "%s\n        %s", separator, line)
		separator = ","
		return err
	})
	fmt.Fprint(out, "\n      ]")
	return err
}
