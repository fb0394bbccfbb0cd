package recording

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

const (
	maxColumns = 100_000 // or tags
	maxDoubts  = 20
)

// File is one recording: a file, or a sheet of a workbook.
type File struct {
	Path    string
	Columns []Column // other than time; in a file with one tag to a row, its tags
	Tagged  bool     // it has one tag to a row

	// These are complete once [Set.Each] has returned.
	Sorted bool // its rows were out of time order
	Doubts []Doubt

	source   *delimited.Source
	options  Options
	channels channelFilter
	listed   map[Column]bool // the members of Columns
	repairs  []string        // what was done about its clock
}

// Column is a column of readings.
type Column struct {
	Name string // as the file spells it, without a unit in brackets
	Unit string // as the file states it; often empty
	Used bool   // whether its samples are returned
}

// Doubt is what a file left open and was assumed, which the user should confirm.
type Doubt struct{ Code, Message string }

// listColumn adds to Columns, and gives the column's channel and whether that is used.
// A channel is listed again for each other unit that the file gives it.
func (f *File) listColumn(name, unit string) (channel string, used bool) {
	visible := visibleName(name)
	if !f.channels.wants(ingest.ChannelKey(name)) && f.channels.wants(ingest.ChannelKey(visible)) {
		name = visible
	}
	channel = ingest.ChannelKey(name)
	if channel == "" {
		return "", false
	}
	column := Column{Name: name, Unit: unit, Used: f.channels.wants(channel)}
	if !f.listed[column] {
		f.listed[column] = true
		f.Columns = append(f.Columns, column)
	}
	return channel, column.Used
}

// addDoubt records a doubt once, however many passes come upon it.
func (f *File) addDoubt(code, format string, args ...any) {
	doubt := Doubt{Code: code, Message: f.Path + ": " + fmt.Sprintf(format, args...)}
	if len(f.Doubts) < maxDoubts && !slices.Contains(f.Doubts, doubt) {
		f.Doubts = append(f.Doubts, doubt)
	}
}

// withPath names the file in an error, unless that only marks the end of a pass.
func (f *File) withPath(err error) error {
	if err == nil || err == io.EOF || errors.Is(err, errInterrupted) { //nolint:errorlint // A wrapped EOF is a fault.
		return err
	}
	return fmt.Errorf("%s: %w", f.Path, err)
}

// refusal is a fault that puts the whole file in doubt. Any other fault in a time rejects only its row.
type refusal struct{ error }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

func isRefusal(err error) bool { return err != nil && errors.As(err, new(refusal)) }
