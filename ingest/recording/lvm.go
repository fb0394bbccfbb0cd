package recording

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

const (
	endOfHeader = "***End_of_Header***"
	xValue      = "X_Value"
	// maxSegmentKeys is far more than the format defines.
	maxSegmentKeys = 200
	longestX       = 4.4e9 // seconds; LabVIEW counts its absolute times from 1904
)

// segments follows a LabVIEW measurement file, in which each write may bring its own header.
type segments struct {
	xColumns string              // no, one or multi
	keys     map[string][]string // the rows of the latest segment header, by their first field
	inHeader bool
	special  bool             // inside a block that holds no data
	firstRow int              // of the segment, as the cursor counts them
	starts   map[int][2]int64 // by field, the latest stated start and the origin that went with it
}

// layOutLVM reads the file's header. The segments' headers are read as they come.
func (c *cursor) layOutLVM(head []line) (int, error) {
	c.splitter.Separator = '\t'
	if slices.ContainsFunc(head, func(l line) bool { return strings.HasPrefix(l.text, "Separator,") }) {
		c.splitter.Separator = ','
	}
	c.segments = &segments{xColumns: "one", keys: map[string][]string{}, inHeader: true, starts: map[int][2]int64{}}
	for i, row := range c.rowsOf(head, 2) {
		switch row[0] {
		case "X_Columns":
			c.segments.xColumns = strings.ToLower(row[1])
		case "Decimal_Separator":
			if row[1] == "." || row[1] == "," {
				c.mark, c.markLine = row[1][0], head[i].number
			}
		case endOfHeader:
			return head[i].number, nil
		}
	}
	return 0, errors.New("the LabVIEW header has no " + endOfHeader)
}

// readSegmentLine takes the current line if it is no row of data.
func (c *cursor) readSegmentLine() (taken bool, err error) {
	s, first := c.segments, c.fields[0]
	isKey := len(first) > 0 && (first[0] == '*' || first[0]|0x20 >= 'a' && first[0]|0x20 <= 'z') && !bytes.EqualFold(first, []byte("NaN"))
	switch key := string(first); {
	case key == "***Start_Special***" || key == "***End_Special***":
		s.special = key == "***Start_Special***"
	case s.special:
	case key == xValue:
		c.header = delimited.Strings(c.fields[:filled(c.fields)])
		return true, c.startSegment()
	case key == endOfHeader:
		if c.header != nil { // the names need not be repeated
			return true, c.startSegment()
		}
	case isKey && len(s.keys) < maxSegmentKeys:
		s.keys[key], s.inHeader = delimited.Strings(c.fields), true
	case s.inHeader || isKey:
		return false, refuse("a segment's header must end in %s and a row that starts with %s", endOfHeader, xValue)
	default:
		return false, nil
	}
	return true, nil
}

// startSegment lays out the rows that follow by the latest header.
func (c *cursor) startSegment() error {
	s := c.segments
	if s.inHeader {
		s.firstRow = c.count + 1
	}
	s.inHeader, c.clocks, c.readings = false, nil, nil
	if c.least, c.width = 1, len(c.header); c.width > maxColumns {
		return refuse("the segment has over %d columns", maxColumns)
	}
	x, taken := 0, map[string]bool{}
	for i, name := range c.header {
		if name == xValue {
			x = i
		}
		if name == xValue || name == "Comment" && i == len(c.header)-1 {
			continue
		}
		k, unit := c.newClock(x), s.setting("Y_Unit_Label", i)
		bare, own := delimited.NameAndUnit(name)
		if _, known := delimited.BareUnit(own); known && (c.file.wanted == nil || !c.file.wanted(ingest.ChannelKey(name))) {
			name, unit = bare, cmp.Or(unit, own)
		}
		before := len(c.readings)
		if err := c.addReading(name, unit, reading{field: i, clock: k, quality: -1}, taken); err != nil {
			return refusal{err}
		}
		if len(c.readings) > before {
			if err := c.setSegmentClock(k, i); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *segments) setting(key string, field int) string {
	if row := s.keys[key]; field < len(row) {
		return row[field]
	}
	return ""
}

// setSegmentClock makes the first row of a segment fall at its stated date and time.
func (c *cursor) setSegmentClock(k *clock, field int) error {
	s, name := c.segments, c.header[field]
	if dimension := s.setting("X_Dimension", field); dimension != "" && !strings.EqualFold(dimension, "Time") {
		return refuse("%q is recorded against %s, not time", name, dimension)
	}
	if s.xColumns == "one" { // the one X column is the first channel's
		field = 1
	}
	start, err := k.start(s.setting("Date", field) + " " + s.setting("Time", field))
	if err != nil {
		return refuse("the start of %q: %v", name, err)
	}
	x0, _ := spelledNumber(s.setting("X0", field))
	if math.Abs(x0) > longestX {
		return refuse("the X0 of %q is no time in seconds", name)
	}
	first := int64(math.Round(x0 * 1e9))
	k.kind, k.unit, k.origin = counted, time.Second, start-first
	// Segments that all bear the file's start tell their times by X0 alone.
	if earlier, ok := s.starts[field]; ok && earlier[0] == start {
		k.origin = earlier[1]
	}
	s.starts[field] = [2]int64{start, k.origin}
	if s.xColumns == "no" {
		k.kind, k.origin = stepped, k.origin+first
		if k.step, _ = spelledNumber(s.setting("Delta_X", field)); k.step <= 0 {
			return refuse("%q has neither an X column nor a Delta_X above zero", name)
		}
	}
	return nil
}
