package recording

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// These are the first fields of the lines that give a LabVIEW measurement file its structure.
const (
	lvmEndOfHeader  = "***End_of_Header***"
	lvmStartSpecial = "***Start_Special***"
	lvmEndSpecial   = "***End_Special***"
	lvmXValue       = "X_Value"
)

const (
	// maxSegmentKeys is far more than the format defines.
	maxSegmentKeys = 200
	// maxX0 is in seconds. LabVIEW counts its absolute times from 1904.
	maxX0 = 4.4e9
)

// lvmSegments follows a LabVIEW measurement file, in which each write may add a segment with its own header.
type lvmSegments struct {
	xColumns  string               // no, one or multi
	keys      map[string][]string  // the latest row of a segment's header for each key
	inHeader  bool                 // the lines so far belong to a header that has not ended
	inSpecial bool                 // they belong to a block that holds no data
	firstRow  int                  // the reader's rowCount at the segment's first row
	starts    map[int]segmentStart // the latest of each field
}

// segmentStart holds two Unix times.
type segmentStart struct {
	stated int64 // the Date and Time of the segment's header
	origin int64 // the time at which X is zero
}

// layOutLVM reads the file's own header. The segments' headers are read as they come.
func (t *table) layOutLVM(head []line) error {
	t.separator = '\t'
	if slices.ContainsFunc(head, func(l line) bool { return strings.HasPrefix(l.text, "Separator,") }) {
		t.separator = ','
	}
	t.lvm = &lvmSegments{xColumns: "one", keys: map[string][]string{}, inHeader: true, starts: map[int]segmentStart{}}
	for i, row := range t.splitLines(head, 2) {
		value := row[1]
		switch row[0] {
		case "X_Columns":
			t.lvm.xColumns = strings.ToLower(value)
		case "Decimal_Separator":
			if value == "." || value == "," {
				t.decimal = decimalMark{char: value[0], line: head[i].number}
			}
		case lvmEndOfHeader:
			t.headerEnd = head[i].number
			return nil
		}
	}
	return errors.New("the LabVIEW header has no " + lvmEndOfHeader)
}

// readLVMHeaderLine takes in the current line unless it is a row of data, and reports whether it did.
func (r *reader) readLVMHeaderLine() (taken bool, err error) {
	s := r.lvm
	first := r.fields[0]
	isKey := isLVMKey(first)
	switch key := string(first); {
	case key == lvmStartSpecial || key == lvmEndSpecial:
		s.inSpecial = key == lvmStartSpecial
	case s.inSpecial:
	case key == lvmXValue:
		r.header = delimited.Strings(trimEmpty(r.fields))
		return true, r.startSegment()
	case key == lvmEndOfHeader:
		if r.header != nil { // A later segment need not repeat the names.
			return true, r.startSegment()
		}
	case isKey && len(s.keys) < maxSegmentKeys:
		s.keys[key] = delimited.Strings(r.fields)
		s.inHeader = true
	case s.inHeader || isKey:
		return false, refuse("a segment's header must end in %s and a row that starts with %s",
			lvmEndOfHeader, lvmXValue)
	default:
		return false, nil
	}
	return true, nil
}

// isLVMKey reports whether a line's first field is a word, where a row of data has a number or nothing.
func isLVMKey(field []byte) bool {
	if len(field) == 0 {
		return false
	}
	b := field[0]
	isWord := b == '*' || b >= 'a' && b <= 'z' || b >= 'A' && b <= 'Z'
	return isWord && !bytes.EqualFold(field, []byte("NaN"))
}

// startSegment lays out the rows that follow by the latest header.
func (r *reader) startSegment() error {
	s := r.lvm
	if s.inHeader {
		s.firstRow = r.rowCount + 1
	}
	s.inHeader = false
	r.valueColumns = nil
	clear(r.hasColumn)
	r.width = len(r.header)
	r.minFields = 1
	if r.width > maxColumns {
		return refuse("the segment has over %d columns", maxColumns)
	}
	xField := 0
	for i, field := range r.header {
		if field == lvmXValue {
			xField = i
			continue
		}
		if field == "Comment" && i == r.width-1 {
			continue
		}
		name, unit := r.file.channels.cutKnownUnit(field)
		column := valueColumn{field: i, time: r.newTimeColumn(xField), qualityField: noField}
		used, err := r.addValueColumn(name, cmp.Or(s.setting("Y_Unit_Label", i), unit), column)
		if err != nil {
			return refusal{err}
		}
		if !used {
			continue
		}
		if err := s.setTime(column.time, field, i); err != nil {
			return err
		}
	}
	return nil
}

// setting gives what the segment's header says of one field under a key.
func (s *lvmSegments) setting(key string, field int) string {
	if row := s.keys[key]; field < len(row) {
		return row[field]
	}
	return ""
}

// setTime makes a channel's first row in the segment fall at the date and time that the header states.
func (s *lvmSegments) setTime(column *timeColumn, name string, field int) error {
	if dimension := s.setting("X_Dimension", field); dimension != "" && !strings.EqualFold(dimension, "Time") {
		return refuse("%q is recorded against %s, not time", name, dimension)
	}
	if s.xColumns == "one" { // The one X column is the first channel's.
		field = 1
	}
	stated, err := column.readStart(s.setting("Date", field) + " " + s.setting("Time", field))
	if err != nil {
		return refuse("the start of %q: %v", name, err)
	}
	x0, _ := looseNumber(s.setting("X0", field))
	if math.Abs(x0) > maxX0 {
		return refuse("the X0 of %q is no time in seconds", name)
	}
	firstX := int64(math.Round(x0 * 1e9))
	// Segments that all state the file's start share an origin, and tell their times by X0 alone.
	start, found := s.starts[field]
	if !found || start.stated != stated {
		start = segmentStart{stated: stated, origin: stated - firstX}
		s.starts[field] = start
	}
	if s.xColumns != "no" {
		column.kind = numberKind
		column.unit = time.Second
		column.origin = start.origin
		return nil
	}
	column.kind = evenStepKind
	column.origin = start.origin + firstX
	column.step, _ = looseNumber(s.setting("Delta_X", field))
	if column.step <= 0 {
		return refuse("%q has neither an X column nor a Delta_X above zero", name)
	}
	return nil
}
