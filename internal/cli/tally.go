package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	// examplesPerReason is how many rejections of each kind are shown in full.
	examplesPerReason = 3
	maxFileDoubts     = 20
)

// noReading is why a row is skipped whose channels in use are all empty.
const noReading ingest.Reason = "no_reading"

// inputTally accounts for everything read from files. Each row is either used or skipped.
type inputTally struct {
	Rows        int64                   `json:"rows"`
	UsedRows    int64                   `json:"used_rows"`
	SkippedRows map[ingest.Reason]int64 `json:"skipped_rows"`
	UnreadRows  int64                   `json:"unread_rows"`
	Samples     int64                   `json:"samples"`
	SetAside    map[ingest.Reason]int64 `json:"set_aside"`

	examples, notes []string
}

func newInputTally() *inputTally {
	return &inputTally{SkippedRows: map[ingest.Reason]int64{}, SetAside: map[ingest.Reason]int64{}}
}

// add counts a row. Append to its rejections those that its samples met with.
func (t *inputTally) add(path string, row recording.Row) {
	t.Samples += int64(len(row.Samples))
	if len(row.Rejections) > 0 {
		t.reject(path, row.Line, row.Rejections)
	}
	if row.Continued {
		return
	}
	switch t.Rows++; {
	case len(row.Samples) == 0 && len(row.Rejections) == 0:
		t.SkippedRows[noReading]++
	case len(row.Rejections) < len(row.Samples) || slices.ContainsFunc(row.Samples, func(s ingest.Sample) bool {
		return !slices.ContainsFunc(row.Rejections, func(r ingest.Rejection) bool { return r.Channel == s.Channel && r.Time == s.Time })
	}):
		t.UsedRows++
	default:
		t.SkippedRows[row.Rejections[len(row.Rejections)-1].Reason]++
	}
}

// note keeps what reading has shown of the files, for print.
func (t *inputTally) note(files *recordings) {
	for _, f := range files.Files {
		if f.Sorted && len(t.notes) < examplesPerReason {
			t.notes = append(t.notes, "The rows of "+f.Path+" were not in time order, and were sorted.")
		}
		var unused []string
		for _, column := range f.Columns {
			if f.Tagged && !column.Used {
				unused = append(unused, column.Name)
			}
		}
		if len(unused) > 0 && len(t.notes) < examplesPerReason {
			t.notes = append(t.notes, fmt.Sprintf("No point uses %s in %s, such as %.40q.", plural(len(unused), "tag"), f.Path, unused[:min(len(unused), examplesPerReason)]))
		}
	}
}

// reject counts rejections that came to light at a line of a file, or with no path at the end of all.
func (t *inputTally) reject(path string, line int, rejections []ingest.Rejection) {
	for _, r := range rejections {
		if r.Channel == "" {
			t.UnreadRows++
		}
		if t.SetAside[r.Reason]++; t.SetAside[r.Reason] > examplesPerReason {
			continue
		}
		text := string(r.Reason)
		if path != "" {
			text = fmt.Sprintf("%s:%d: %s", path, line, text)
		}
		if r.Channel != "" {
			text += fmt.Sprintf(": %q at %s", r.Channel, timestamp.Format(r.Time))
		}
		if r.Detail != "" {
			text += ": " + r.Detail
		}
		t.examples = append(t.examples, text)
	}
}

func (t *inputTally) print(out io.Writer) {
	fmt.Fprintf(out, "Read %s with %s: %d used, %d skipped", plural(t.Rows, "row"), plural(t.Samples, "sample"), t.UsedRows, t.Rows-t.UsedRows)
	if len(t.SkippedRows) > 0 {
		fmt.Fprintf(out, " (%s)", result.DescribeCounts(t.SkippedRows))
	}
	if len(t.SetAside) > 0 {
		fmt.Fprintf(out, ". Set aside: %s", result.DescribeCounts(t.SetAside))
	}
	fmt.Fprintln(out, ".")
	for _, line := range slices.Concat(t.examples, t.notes) {
		fmt.Fprintln(out, " ", line)
	}
}

// checkYield refuses a result that would rest on a small part of the files.
func checkYield(t *inputTally) error {
	switch {
	case t.Rows > 0 && t.Samples == 0 && len(t.SetAside) > 0:
		return errors.New("no row could be read; see the lines above")
	case t.UnreadRows > t.Rows-t.SkippedRows[noReading]-t.UnreadRows:
		return errors.New("most rows could not be read; see the lines above")
	case t.Samples > 0 && t.SetAside[ingest.BadQuality] == t.Samples:
		return errors.New("no sample has a good quality; if the file has its own code for one, give --good-quality CODE (files.good_quality in the configuration)")
	case t.SetAside[ingest.Conflict] > t.Samples/3:
		return errors.New("many samples share their time with another value; export finer times, and assess records that overlap in time one by one")
	}
	return nil
}

// printDoubts says what was assumed of the files, for a command with no results to carry it.
func printDoubts(out io.Writer, files *recordings) {
	for _, f := range files.Files {
		for _, doubt := range f.Doubts {
			fmt.Fprintf(out, "Warning: %s.\n", doubt.Message)
		}
	}
}

// fileDoubts are what was assumed of the files and their units.
func fileDoubts(files *recordings) (warnings []result.Warning) {
	for _, f := range files.Files {
		for _, doubt := range f.Doubts {
			warnings = append(warnings, result.Warning{Code: doubt.Code, Message: doubt.Message})
		}
		for _, column := range f.Columns {
			if _, known := units.Lookup(column.Unit); column.Used && !known && strings.Trim(column.Unit, "-") != "" {
				warnings = append(warnings, result.Warning{Code: "unknown_unit", Message: fmt.Sprintf(
					"%s gives %q in %q, which is no known unit, so the configured one is taken", f.Path, column.Name, column.Unit)})
			}
		}
	}
	return warnings[:min(len(warnings), maxFileDoubts)]
}

// inputWarnings are the doubts about the files that concern a point's result.
func inputWarnings(files *recordings, t *inputTally, res result.Result) (warnings []result.Warning) {
	if t.UnreadRows > 0 {
		warnings = append(warnings, result.Warning{Code: "unread_rows", Message: plural(t.UnreadRows, "row") + " could not be read; any load there is not counted"})
	}
	if res.Gaps > 0 && slices.ContainsFunc(files.Files, func(f *recording.File) bool { return f.Tagged }) {
		warnings = append(warnings, result.Warning{Code: "on_change", Message: "a historian's export has gaps; " +
			"if it stores a value only when that changes, set on_change: true on the channel"})
	}
	return append(warnings, fileDoubts(files)...)
}
