package recording

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// cursor is one pass through one file.
type cursor struct {
	file     *File
	lines    *delimited.Lines
	splitter delimited.Splitter

	// The layout, from the header.
	header       []string
	stated       []string // each field's unit
	least, width int      // the fields that a row must have, and may fill
	clocks       []*clock
	readings     []reading // of the channels in use; with tags, of the current row's
	tags         *tagged   // nil unless there is one tag to a row
	segments     *segments // nil unless the file is LabVIEW's
	roles        []role    // nil unless rows may take the quick way
	splitClock   int       // with blanks for separators, a time field that spans two; or −1
	promised     int       // the rows that the header announces

	// What the rows have settled.
	mark     byte
	markLine int
	orders   timestamp.Order
	zero     verdict // on a quality of 0
	noData   codes

	fields [][]byte
	row    Row
	count  int // of rows so far
}

// reading is where a channel's sample is found in a row.
type reading struct {
	key     string
	field   int
	clock   *clock
	quality int  // its field, or −1
	lenient bool // that field may be about something else, so only a word for bad counts
}

// refusal is a fault that puts the whole file in doubt, not just its row.
type refusal struct{ error }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

func newCursor(f *File) (*cursor, error) {
	c := &cursor{file: f, splitClock: -1, mark: f.options.decimal, noData: newCodes(f.options.noData, usualNoData)}
	last, err := c.layOut()
	if err != nil {
		return nil, err
	}
	c.assignRoles()
	c.lines, err = f.source.Lines(f.options.encoding)
	for err == nil && c.lines.Number < last {
		if _, err = c.lines.Next(); err == nil {
			c.lines.Text() // so that the header settles the code page, as it did for the head
		}
	}
	return c, err
}

// addReading lists a column, and reads it from now on if it is used.
func (c *cursor) addReading(name, unit string, r reading, taken map[string]bool) error {
	var used bool
	if r.key, used = c.file.list(name, unit); !used {
		return nil
	}
	if taken[r.key] {
		return fmt.Errorf("two columns are called %q; rename one", name)
	}
	taken[r.key], c.readings = true, append(c.readings, r)
	return nil
}

// next reads a row, or returns io.EOF.
func (c *cursor) next() error {
	if c.roles != nil {
		line, err := c.lines.Next()
		if err == nil && c.quickRow(line) {
			return nil
		} else if err == nil {
			c.lines.Unread()
		}
	}
	isData, err := c.nextRecord()
	if errors.Is(err, io.EOF) {
		return c.finish()
	}
	for i := 0; isData && err == nil && i < len(c.readings); i++ {
		err = c.read(&c.readings[i])
	}
	if err == nil && len(c.row.Rejections) > 0 {
		err = c.checkForHeader()
	}
	return c.locate(err)
}

func (c *cursor) locate(err error) error {
	if err != nil && errors.As(err, new(refusal)) {
		return fmt.Errorf("line %d: %s", c.row.Line, err.Error())
	}
	return err
}

// nextRecord splits the next row into fields, and reports whether its readings can be taken from them.
func (c *cursor) nextRecord() (isData bool, err error) {
	for again := true; again; {
		line, err := c.lines.Next()
		if err != nil {
			return false, err
		}
		c.row = Row{Line: c.lines.Number, Samples: c.row.Samples[:0]}
		comment := line[0] == '#' && (bytes.HasPrefix(line, []byte("# ")) || bytes.IndexByte(line, c.splitter.Separator) < 0)
		if c.fields, err = c.splitter.Record(c.lines, c.least); err != nil {
			return false, err
		}
		if again = comment; comment {
			err = c.checkForHeader()
		} else if c.segments != nil {
			again, err = c.readSegmentLine()
		}
		if err != nil {
			return false, c.locate(err)
		}
	}
	c.count++
	if i := c.splitClock; i >= 0 && len(c.fields) > i+1 {
		c.fields = slices.Replace(c.fields, i, i+2, bytes.Join(c.fields[i:i+2], []byte(" ")))
	}
	// With a field lost or gained, no value can be trusted to sit in its own column.
	if len(c.fields) < c.least || filled(c.fields) > c.width {
		detail := fmt.Sprintf("the row has %d fields and the header %d", len(c.fields), c.width)
		c.row.Rejections = []ingest.Rejection{{Reason: ingest.Malformed, Detail: detail}}
		return false, nil
	}
	for len(c.fields) < c.width {
		c.fields = append(c.fields, nil)
	}
	if c.tags != nil {
		return c.selectTag()
	}
	return true, nil
}

func (c *cursor) read(r *reading) error {
	text := c.fields[r.field]
	good, err := c.judge(r)
	if err != nil || len(text) == 0 && good {
		return err
	}
	at, err := c.timeOf(r.clock)
	switch {
	case err != nil && errors.As(err, new(refusal)):
		return err
	case err != nil && len(c.row.Rejections) == 0:
		c.row.Rejections = []ingest.Rejection{ingest.RejectTime(err)}
		return nil
	case err != nil:
		return nil
	}
	sample := ingest.Sample{Channel: r.key, Time: at}
	if sample.Value, err = c.value(text, good); !good || sample.Value != sample.Value && isBadWord(text) {
		sample.Mark = ingest.Disowned
	}
	c.row.Samples = append(c.row.Samples, sample)
	return err
}

// checkForHeader looks at a row that is no data. Files that were joined repeat their
// header, which is harmless only if its columns and units are the same.
func (c *cursor) checkForHeader() error {
	fields := delimited.Strings(c.fields[:filled(c.fields)])
	if len(fields) > 0 {
		fields[0] = trimComment(fields[0])
	}
	if slices.EqualFunc(fields, c.header, func(a, b string) bool { return ingest.ChannelKey(a) == ingest.ChannelKey(b) }) {
		c.row.Rejections = nil
		return nil
	}
	if len(fields) < 2 || slices.ContainsFunc(fields, isDatum) {
		return nil
	}
	if (len(fields) == c.width || slices.ContainsFunc(fields, isTimeName)) && slices.ContainsFunc(fields, c.headsReading) {
		return refuse("a second header has other columns than the first; split the file here")
	}
	for _, r := range c.readings {
		if r.field < min(len(fields), len(c.stated)) && differ(fields[r.field], c.stated[r.field]) {
			return refuse("the unit of %q changes from %s to %s; split the file here", r.key, c.stated[r.field], fields[r.field])
		}
	}
	return nil
}

// headsReading reports whether a field is the name of a column that is being read.
func (c *cursor) headsReading(field string) bool {
	key := plainKey(field)
	if c.tags != nil {
		return key == plainKey(c.header[c.tags.tag])
	}
	return slices.ContainsFunc(c.readings, func(r reading) bool { return plainKey(r.key) == key })
}

func differ(a, b string) bool {
	a, _ = delimited.BareUnit(a)
	first, known := units.Lookup(a)
	second, alsoKnown := units.Lookup(b)
	return known && alsoKnown && first != second
}

// survey shows the file's rows to enough, from the first, until it is satisfied.
func (c *cursor) survey(enough func(other *cursor) bool) error {
	other, err := newCursor(c.file)
	for err == nil {
		var isData bool
		if isData, err = other.nextRecord(); err == nil && isData && enough(other) {
			return nil
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return refusal{err}
}

// finish returns io.EOF, unless the end of the file leaves its times in doubt.
func (c *cursor) finish() error {
	if c.count < c.promised {
		c.file.doubt("cut_short", "the header announces %d rows, but the file ends after %d", c.promised, c.count)
	}
	for _, k := range c.clocks {
		if k.mayBeSerial {
			c.file.doubt("time_unit", "the times are read as seconds but look like a spreadsheet's dates; %s", ask("time_unit", "s or excel"))
		}
		// A logger's own header has its maker's order, so only a column of dates is in doubt.
		if k.calendar.Assumed() && k.kind != counted && k.kind != stepped && c.file.options.order == 0 {
			c.file.doubt("date_order", "the dates have dots and are read day first, but month first fits them too; to settle it, %s", ask("date_order", "dmy or mdy"))
		}
		if err := k.trail.leaveFold(); err != nil {
			return c.locate(err)
		}
	}
	return io.EOF
}
