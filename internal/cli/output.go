package cli

import (
	"encoding/json"
	"io"
	"strings"
	"text/tabwriter"
)

// newTable aligns the columns of tab-separated lines. Nothing is sure to be written until it is flushed.
func newTable(out io.Writer) *tabwriter.Writer {
	const padding = 2
	return tabwriter.NewWriter(out, 0, 0, padding, ' ', 0)
}

func printJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// wrap breaks text into lines that each start with an indent.
func wrap(text, indent string) string {
	const width = 110
	var lines []string
	line := indent
	for word := range strings.FieldsSeq(text) {
		switch {
		case line == indent:
			line += word
		case len(line)+len(word) < width:
			line += " " + word
		default:
			lines = append(lines, line)
			line = indent + word
		}
	}
	return strings.Join(append(lines, line), "\n")
}

// markIf returns a mark, or nothing if it does not apply.
func markIf(applies bool, mark string) string {
	if applies {
		return mark
	}
	return ""
}
