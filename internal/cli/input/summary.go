package input

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// maxExamples is how many rejections of each reason are shown in full. It also limits the notes on files.
const maxExamples = 3

// noReading is why a row is skipped whose channels in use are all empty.
const noReading ingest.Reason = "no_reading"

// Summary accounts for everything that was read from the files. Each row is either used or skipped.
// Its JSON is the "input" object that assess prints.
type Summary struct {
	Rows        int64                   `json:"rows"`
	UsedRows    int64                   `json:"used_rows"`
	SkippedRows map[ingest.Reason]int64 `json:"skipped_rows"`
	UnreadRows  int64                   `json:"unread_rows"`
	Samples     int64                   `json:"samples"`
	SetAside    map[ingest.Reason]int64 `json:"set_aside"`

	examples []string // These are the first rejections of each reason.
	notes    []string // These say which files were sorted, or have tags that no point uses.

	doubts       []recording.Doubt
	fileWarnings []result.Warning
	anyTagged    bool // Some file has one tag to a row, as a historian's export does.
}

func newSummary() *Summary {
	return &Summary{SkippedRows: map[ingest.Reason]int64{}, SetAside: map[ingest.Reason]int64{}}
}

// addRow counts a row, whose rejections are the reader's followed by the consumer's.
func (s *Summary) addRow(path string, row *recording.Row) {
	s.Samples += int64(len(row.Samples))
	for _, rejection := range row.Rejections {
		s.addRejection(path, row.Line, rejection)
	}
	if row.Continued {
		return // The line was counted with its first part.
	}
	s.Rows++
	switch {
	case len(row.Samples) == 0 && len(row.Rejections) == 0:
		s.SkippedRows[noReading]++
	case hasAcceptedSample(row):
		s.UsedRows++
	default:
		last := row.Rejections[len(row.Rejections)-1]
		s.SkippedRows[last.Reason]++
	}
}

// hasAcceptedSample reports whether a row has a sample that none of its rejections names. Counting
// them is not enough: an engine holds samples back, so a rejection may be of an earlier row's sample.
func hasAcceptedSample(row *recording.Row) bool {
	if len(row.Rejections) < len(row.Samples) {
		return true
	}
	type sampleID struct {
		channel string
		time    int64
	}
	rejected := make(map[sampleID]bool, len(row.Rejections))
	for _, rejection := range row.Rejections {
		rejected[sampleID{rejection.Channel, rejection.Time}] = true
	}
	return slices.ContainsFunc(row.Samples, func(sample ingest.Sample) bool {
		return !rejected[sampleID{sample.Channel, sample.Time}]
	})
}

// AddFinalRejections counts those that came to light after the last row, and so belong to no line.
func (s *Summary) AddFinalRejections(rejections []ingest.Rejection) {
	for _, rejection := range rejections {
		s.addRejection("", 0, rejection)
	}
}

func (s *Summary) addRejection(path string, line int, rejection ingest.Rejection) {
	if rejection.Channel == "" {
		s.UnreadRows++
	}
	s.SetAside[rejection.Reason]++
	if s.SetAside[rejection.Reason] > maxExamples {
		return
	}
	example := string(rejection.Reason)
	if path != "" {
		example = fmt.Sprintf("%s:%d: %s", path, line, example)
	}
	if rejection.Channel != "" {
		example += fmt.Sprintf(": %q at %s", rejection.Channel, timestamp.Format(rejection.Time))
	}
	if rejection.Detail != "" {
		example += ": " + rejection.Detail
	}
	s.examples = append(s.examples, example)
}

// noteFiles keeps what reading has shown of the files themselves.
func (s *Summary) noteFiles(files []*recording.File) {
	for _, file := range files {
		if file.Sorted {
			s.notes = append(s.notes, "The rows of "+file.Path+" were not in time order, and were sorted.")
		}
		if unused := unusedTags(file); len(unused) > 0 {
			s.notes = append(s.notes, fmt.Sprintf("No point uses %s in %s, such as %.40q.",
				describe.Count(len(unused), "tag"), file.Path, unused[:min(len(unused), maxExamples)]))
		}
		s.doubts = append(s.doubts, file.Doubts...)
		s.anyTagged = s.anyTagged || file.Tagged
	}
	s.notes = s.notes[:min(len(s.notes), maxExamples)]
	s.fileWarnings = fileWarnings(files)
}

func unusedTags(file *recording.File) []string {
	var unused []string
	for _, column := range file.Columns {
		if file.Tagged && !column.Used {
			unused = append(unused, column.Name)
		}
	}
	return unused
}

// Print writes the counts, with examples of what was set aside.
func (s *Summary) Print(out io.Writer) {
	fmt.Fprintf(out, "Read %s with %s: %d used, %d skipped",
		describe.Count(s.Rows, "row"), describe.Count(s.Samples, "sample"), s.UsedRows, s.Rows-s.UsedRows)
	if len(s.SkippedRows) > 0 {
		fmt.Fprintf(out, " (%s)", result.DescribeCounts(s.SkippedRows))
	}
	if len(s.SetAside) > 0 {
		fmt.Fprintf(out, ". Set aside: %s", result.DescribeCounts(s.SetAside))
	}
	fmt.Fprintln(out, ".")
	for _, line := range slices.Concat(s.examples, s.notes) {
		fmt.Fprintln(out, " ", line)
	}
}

// PrintWithDoubts also says what was assumed of the files. It is for a command
// that has no results to carry [Summary.Warnings].
func (s *Summary) PrintWithDoubts(out io.Writer) {
	s.Print(out)
	for _, doubt := range s.doubts {
		fmt.Fprintf(out, "Warning: %s.\n", doubt.Message)
	}
}

// Check returns an error if so little of the files could be used that no result should rest on it.
func (s *Summary) Check() error {
	readRows := s.Rows - s.SkippedRows[noReading] - s.UnreadRows
	switch {
	case s.Rows > 0 && s.Samples == 0 && len(s.SetAside) > 0:
		return errors.New("no row could be read; see the lines above")
	case s.UnreadRows > readRows:
		return errors.New("most rows could not be read; see the lines above")
	case s.Samples > 0 && s.SetAside[ingest.BadQuality] == s.Samples:
		return errors.New("no sample has a good quality; if the file has its own code for one, " +
			"give --good-quality CODE (files.good_quality in the configuration)")
	case s.SetAside[ingest.Conflict] > s.Samples/3:
		return errors.New("many samples share their time with another value; " +
			"export finer times, and assess records that overlap in time one by one")
	}
	return nil
}
