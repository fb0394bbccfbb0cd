package recording

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

var askForDateOrder = askFor("date_order", "dmy, mdy or ymd")

// readDateTime reads a date or a time of day, with the parts that other fields hold, as a Unix time.
func (r *reader) readDateTime(c *timeColumn, text []byte) (int64, error) {
	var stamp timestamp.Stamp
	var err error
	if c.kind == timeOfDayKind {
		stamp, err = r.readTimeOfDay(c, text)
	} else {
		stamp, err = r.readDate(c, text)
	}
	if err != nil {
		return 0, err
	}
	if c.millisField != noField && stamp.Time%int64(time.Second) == 0 {
		millis := r.fields[c.millisField]
		nanoseconds, ok := timestamp.Count(millis, time.Millisecond)
		if !ok || nanoseconds >= int64(time.Second) {
			return 0, fmt.Errorf("%.20q is not a number of milliseconds below 1000", millis)
		}
		stamp.Time += nanoseconds
	}
	switch {
	case c.kind == timeOfDayKind && c.dateField == noField:
		return c.local.addDays(stamp.Time)
	case stamp.Zoned:
		return stamp.Time, nil
	}
	return c.local.resolve(stamp.Time)
}

// readTimeOfDay reads a time of day, on the day that the row's date field gives if it has one.
func (r *reader) readTimeOfDay(c *timeColumn, text []byte) (timestamp.Stamp, error) {
	stamp, ok := timestamp.TimeOfDay(text)
	if !ok && c.dateField != noField {
		var fraction float64
		fraction, ok = fractionOfDay(string(text))
		stamp.Time, _ = timestamp.Serial(timestamp.UnixSerial+fraction, c.precision) // A fraction is in range.
	}
	if !ok {
		return stamp, fmt.Errorf("time %.40q is not a time of day such as 10:00:00", text)
	}
	if c.dateField == noField {
		return stamp, nil
	}
	date, err := r.readDate(c, c.withMidnight(r.fields[c.dateField]))
	midnight := date.Time - date.Time%int64(day)
	stamp.Time += midnight
	return stamp, err
}

// fractionOfDay reads a time of day as a spreadsheet stores it: a number from 0 to 1.
func fractionOfDay(text string) (float64, bool) {
	fraction, ok := looseNumber(text)
	return fraction, ok && fraction >= 0 && fraction <= 1
}

// withMidnight gives a bare date a time of day, which lets the calendar remember it from row to row.
// It leaves a text that is too short for a date, as that may be a spreadsheet's number.
func (c *timeColumn) withMidnight(date []byte) []byte {
	if bytes.IndexByte(date, ':') >= 0 || len(date) > 0 && len(date) < len("1/1/26") {
		return date
	}
	c.dateBuffer = append(c.dateBuffer[:0], date...)
	c.dateBuffer = append(c.dateBuffer, " 00:00"...)
	return c.dateBuffer
}

// readDate reads a date in text or as a spreadsheet's number, with any time of day that it has.
func (r *reader) readDate(c *timeColumn, text []byte) (timestamp.Stamp, error) {
	if c.kind == serialKind || c.dateField != noField && len(text) == len("46000") {
		return c.readSerial(text)
	}
	stamp, err := c.calendar.Read(text)
	if errors.Is(err, timestamp.ErrAmbiguous) {
		if err := r.settleDateOrder(c, text); err != nil {
			return stamp, err
		}
		stamp, err = c.calendar.Read(text)
	}
	switch {
	case errors.Is(err, timestamp.ErrAmbiguous):
		return stamp, refuse("%v, and no other date in the file settles it; %s", err, askForDateOrder)
	case errors.Is(err, timestamp.ErrOtherOrder) && r.file.options.dateOrder != 0:
		return stamp, refuse("%v than --date-order or files.date_order says", err)
	case errors.Is(err, timestamp.ErrOtherOrder):
		return stamp, refuse("%v than other dates in the file; if one order fits them all, %s", err, askForDateOrder)
	}
	return stamp, err
}

func (c *timeColumn) readSerial(text []byte) (timestamp.Stamp, error) {
	days, ok := looseNumber(string(text))
	if !ok || c.kind != serialKind && !isSerial(days) {
		return timestamp.Stamp{}, fmt.Errorf("time %.40q is not a spreadsheet's date, as the others are", text)
	}
	wall, err := timestamp.Serial(days, c.precision)
	return timestamp.Stamp{Time: wall}, err
}

// settleDateOrder narrows a column's orders of day and month to those that fit the file's dates.
// It scans the file once, and only until one order is left.
func (r *reader) settleDateOrder(c *timeColumn, ambiguous []byte) (err error) {
	if r.dateOrders == 0 {
		calendar := timestamp.Calendar{Orders: c.calendar.Orders}
		previous := ambiguous
		err = r.scanFile(func(scan *reader) bool {
			date := scan.fields[c.field]
			if c.dateField != noField {
				date = scan.timeColumns[0].withMidnight(scan.fields[c.dateField])
			}
			// The calendar remembers no ambiguous date, so it would read every row of that day anew.
			if !isSameDay(date, previous) {
				_, _ = calendar.Read(date) // It learns from a date, whether or not it can read it.
				previous = bytes.Clone(date)
			}
			return calendar.Orders.Settled()
		})
		r.dateOrders = calendar.Orders
	}
	c.calendar.Orders &= r.dateOrders
	return err
}

// isSameDay reports whether a date starts with numbers, such as 01/02/26, that an earlier one starts with too.
func isSameDay(date, earlier []byte) bool {
	length := len(date) - len(bytes.TrimLeft(date, "0123456789/-"))
	return length > 0 && bytes.HasPrefix(earlier, date[:length])
}
