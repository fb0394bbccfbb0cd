package recording

import (
	"cmp"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const day = 24 * time.Hour

// timeColumn turns the fields that hold a row's time into a Unix time.
type timeColumn struct {
	field                  int
	dateField, millisField int // fields that hold those parts by themselves, or noField
	kind                   timeKind
	namedAsDate            bool // the column's name says that it holds dates

	// These apply to times that are numbers.
	unit        time.Duration // 0 until the header or the first rows settle it
	origin      int64         // the Unix time at which the number is zero
	step        float64       // for evenStepKind, the seconds from row to row
	mayBeSerial bool          // every number so far could be a spreadsheet's date
	thousands   thousandsCheck

	// These apply to dates and times of day.
	calendar   timestamp.Calendar
	local      localTimeResolver
	precision  time.Duration // how far a spreadsheet's date may have been rounded
	dateBuffer []byte

	// The time of a line is read once, for all the channels that share it.
	line int
	time int64
	err  error
}

func (t *table) newTimeColumn(field int) *timeColumn {
	options := &t.file.options
	return &timeColumn{
		field:       field,
		dateField:   noField,
		millisField: noField,
		calendar:    timestamp.Calendar{Orders: cmp.Or(options.dateOrder, timestamp.AnyOrder)},
		local:       localTimeResolver{zone: options.zone},
	}
}

// timeOf gives the current row's time by one column.
func (r *reader) timeOf(c *timeColumn) (int64, error) {
	if c.line != r.row.Line {
		c.line = r.row.Line
		c.time, c.err = r.readTime(c)
	}
	return c.time, c.err
}

func (r *reader) readTime(c *timeColumn) (int64, error) {
	if c.kind == evenStepKind {
		return c.timeOfStep(r.rowCount - r.lvm.firstRow)
	}
	text := r.fields[c.field]
	if c.kind == unknownKind { // No row of the head had a time that could be read.
		c.inferKind([]string{string(text)})
	}
	switch c.kind {
	case unknownKind:
		return timestamp.Date(string(text)) // Its error says what a time may look like.
	case numberKind:
		return c.readNumber(text)
	}
	return r.readDateTime(c, text)
}

// finish records what was assumed about a whole column, or refuses one that ends with its times in doubt.
func (c *timeColumn) finish(f *File) error {
	if c.mayBeSerial {
		f.addDoubt("time_unit", "the times are read as seconds but look like a spreadsheet's dates; %s",
			askFor("time_unit", "s or excel"))
	}
	// A start in a logger's own header has its maker's order, so only a column of dates is in doubt.
	holdsDates := c.kind != numberKind && c.kind != evenStepKind
	if holdsDates && c.calendar.Assumed() && f.options.dateOrder == 0 {
		f.addDoubt("date_order",
			"the dates have dots and are read day first, but month first fits them too; to settle it, %s",
			askFor("date_order", "dmy or mdy"))
	}
	return c.local.checkFirstHour()
}
