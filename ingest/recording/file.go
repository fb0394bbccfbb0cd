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

	source  *delimited.Source
	options Options
	wanted  func(string) bool
	listed  map[Column]bool
}

// Column is a column of readings.
type Column struct {
	Name string // as the file spells it, without a unit in brackets
	Unit string // as the file states it; often empty
	Used bool   // whether its samples are returned
}

// Doubt is what a file left open and was assumed, which the user should confirm.
type Doubt struct{ Code, Message string }

// openFiles gives the one recording of a text file, or those of a workbook. The caller closes them, even on an error.
func openFiles(path string, options Options, wanted func(string) bool) ([]*File, error) {
	source, err := delimited.Open(path)
	if err != nil {
		return nil, err
	}
	sources := []*delimited.Source{source}
	if source.IsWorkbook() {
		defer source.Close()
		sources, err = source.Sheets(options.sheets)
	}
	files := make([]*File, len(sources))
	for i, source := range sources {
		files[i] = &File{Path: source.Name, source: source, options: options, wanted: wanted, listed: map[Column]bool{}}
	}
	if err == nil && len(files) > 1 && len(options.sheets) == 0 {
		return chooseSheet(path, files)
	}
	for i := 0; err == nil && i < len(files); i++ {
		err = files[i].listColumns()
	}
	return files, err
}

// chooseSheet finds the one sheet with a header. Several may be parts of a record, or versions of it.
func chooseSheet(path string, sheets []*File) (chosen []*File, err error) {
	var names []string
	var lacking []error
	for _, f := range sheets {
		fault := f.listColumns()
		if errors.Is(fault, errNoHeader) || fault == nil && len(f.Columns) == 0 {
			lacking = append(lacking, fault)
			f.source.Close()
			continue
		}
		chosen, names, err = append(chosen, f), append(names, f.source.Sheet), errors.Join(err, fault)
	}
	switch {
	case len(chosen) == 0:
		err = errors.Join(lacking...)
	case len(chosen) > 1:
		err = fmt.Errorf("%s: the sheets %q all name channels; %s for each one to read", path, names, ask("sheet", "NAME"))
	}
	return chosen, err
}

// listColumns reads the header, or all of a file in which channels can turn up anywhere.
func (f *File) listColumns() error {
	c, err := newCursor(f)
	for err == nil && (c.tags != nil || c.segments != nil) {
		_, err = c.nextRecord()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return f.fail(err)
}

func (f *File) uses(key string) bool { return f.wanted == nil || f.wanted(key) }

// list notes a column, and gives its key if it is used. A channel is listed again for each other unit.
func (f *File) list(name, unit string) (key string, used bool) {
	if !f.uses(ingest.ChannelKey(name)) && f.uses(ingest.ChannelKey(asSeen(name))) {
		name = asSeen(name)
	}
	key = ingest.ChannelKey(name)
	column := Column{name, unit, key != "" && f.uses(key)}
	if key != "" && !f.listed[column] {
		f.listed[column], f.Columns = true, append(f.Columns, column)
	}
	return key, column.Used
}

func (f *File) doubt(code, format string, args ...any) {
	if d := (Doubt{code, f.Path + ": " + fmt.Sprintf(format, args...)}); len(f.Doubts) < maxDoubts && !slices.Contains(f.Doubts, d) {
		f.Doubts = append(f.Doubts, d)
	}
}

// fail names the file in an error.
func (f *File) fail(err error) error {
	if err == nil || err == io.EOF || errors.Is(err, errInterrupted) { //nolint:errorlint // a wrapped io.EOF is a fault
		return err
	}
	return fmt.Errorf("%s: %w", f.Path, err)
}
