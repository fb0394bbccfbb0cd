package input

import (
	"fmt"
	"strings"

	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// maxFileWarnings limits how many warnings about the files each point's result repeats.
const maxFileWarnings = 20

// Warnings returns the doubts about the files that concern a point's result.
func (s *Summary) Warnings(point *result.Result) []result.Warning {
	var warnings []result.Warning
	if s.UnreadRows > 0 {
		warnings = append(warnings, result.Warning{
			Code:    "unread_rows",
			Message: describe.Count(s.UnreadRows, "row") + " could not be read; any load there is not counted",
		})
	}
	if point.Gaps > 0 && s.anyTagged {
		warnings = append(warnings, result.Warning{
			Code: "on_change",
			Message: "a historian's export has gaps; " +
				"if it stores only the values that matter, set max_gap to the longest that it goes without storing one",
		})
	}
	return append(warnings, s.fileWarnings...)
}

// fileWarnings says what was assumed of the files and of their units.
func fileWarnings(files []*recording.File) []result.Warning {
	var warnings []result.Warning
	for _, file := range files {
		for _, doubt := range file.Doubts {
			warnings = append(warnings, result.Warning{Code: doubt.Code, Message: doubt.Message})
		}
		for _, column := range file.Columns {
			if column.Used && isUnknownUnit(column.Unit) {
				message := fmt.Sprintf("%s gives %q in %q, which is no known unit, so the configured one is taken",
					file.Path, column.Name, column.Unit)
				warnings = append(warnings, result.Warning{Code: "unknown_unit", Message: message})
			}
		}
	}
	return warnings[:min(len(warnings), maxFileWarnings)]
}

// isUnknownUnit is false for a blank or for dashes, by which a file states no unit at all.
func isUnknownUnit(unit string) bool {
	_, known := units.Lookup(unit)
	return !known && strings.Trim(unit, "-") != ""
}
