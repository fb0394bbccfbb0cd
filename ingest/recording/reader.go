package recording

import (
	"errors"
	"fmt"
	"io"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// reader is one pass through one file. It allocates nothing for a clean row.
type reader struct {
	table
	lines    *delimited.Lines
	splitter delimited.Splitter

	// These are zero until a row needs them, and are then settled by a look through the file.
	dateOrders  timestamp.Order // those that fit the file's dates
	zeroQuality verdict         // what a quality of 0 means

	fields   [][]byte // of the current row
	row      Row      // what the current row gave
	rowCount int      // the rows so far, the current one included
}

// newReader finds a file's table, and stops above its first row.
func newReader(f *File) (*reader, error) {
	t, err := findTable(f)
	if err != nil {
		return nil, err
	}
	lines, err := f.source.Lines(f.options.encoding)
	if err != nil {
		return nil, err
	}
	for lines.Number < t.headerEnd {
		if _, err := lines.Next(); err != nil {
			return nil, err
		}
		lines.Text() // This lets the header settle the code page, as it did when the table was found.
	}
	return &reader{table: *t, lines: lines, splitter: delimited.Splitter{Separator: t.separator}}, nil
}

// next reads the next row into r.row, or returns io.EOF.
func (r *reader) next() error {
	isData, err := r.nextFields()
	if errors.Is(err, io.EOF) {
		return r.finish()
	}
	if err == nil && isData {
		err = r.readSamples()
	}
	if err == nil && len(r.row.Rejections) > 0 {
		err = r.checkRepeatedHeader()
	}
	return r.withLine(err)
}

// readSamples adds a sample to the row for each channel that has a value or a bad quality in it.
func (r *reader) readSamples() error {
	for i := range r.valueColumns {
		column := &r.valueColumns[i]
		text := r.fields[column.field]
		isGood, err := r.hasGoodQuality(column)
		if err != nil {
			return err
		}
		if len(text) == 0 && isGood {
			continue
		}
		at, err := r.timeOf(column.time)
		if isRefusal(err) {
			return err
		}
		if err != nil {
			r.reject(ingest.RejectTime(err))
			continue
		}
		value, mark, err := r.readValue(text, isGood)
		if err != nil {
			return err
		}
		sample := ingest.Sample{Channel: column.channel, Time: at, Value: value, Mark: mark}
		r.row.Samples = append(r.row.Samples, sample)
	}
	return nil
}

// reject records the current row's first fault.
func (r *reader) reject(rejection ingest.Rejection) {
	if len(r.row.Rejections) == 0 {
		r.row.Rejections = []ingest.Rejection{rejection}
	}
}

// withLine names the current line in a refusal. The result is a plain error, so no line is named twice.
func (r *reader) withLine(err error) error {
	if isRefusal(err) {
		return fmt.Errorf("line %d: %s", r.row.Line, err.Error())
	}
	return err
}

// scanFile settles a doubt from the rest of the file. It moves a second reader through
// the rows of data, from the first, until visit reports that it has seen enough.
func (r *reader) scanFile(visit func(scan *reader) (enough bool)) error {
	scan, err := newReader(r.file)
	for err == nil {
		var isData bool
		isData, err = scan.nextFields()
		if err == nil && isData && visit(scan) {
			return nil
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return refusal{err}
}

// finish records the doubts that only the whole file shows. It returns io.EOF, unless one of them refuses the file.
func (r *reader) finish() error {
	if r.rowCount < r.announcedRows {
		r.file.addDoubt("cut_short", "the header announces %d rows, but the file ends after %d",
			r.announcedRows, r.rowCount)
	}
	for _, column := range r.timeColumns {
		if err := column.finish(r.file); err != nil {
			return r.withLine(err)
		}
	}
	return io.EOF
}
