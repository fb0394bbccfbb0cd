package recording

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const day = 24 * time.Hour

// clock is a time column. It turns its fields into Unix times.
type clock struct {
	field        int
	date, millis int // fields that hold those apart from the rest, or −1
	kind         kind
	unit         time.Duration // of a number; 0 until the header or the first rows settle it
	precision    time.Duration // of a spreadsheet's date
	origin       int64         // the Unix time at which a number is zero
	step         float64       // seconds from row to row, where no field holds the time
	namedDate    bool          // the column's name says that it holds dates
	mayBeSerial  bool          // every number so far could be a spreadsheet's date
	mayBeGrouped bool          // the first rows prove no decimal mark, so 1,000 may be a thousand
	latestCount  int64
	latestMarked bool

	calendar timestamp.Calendar
	trail    trail
	joined   []byte

	// For the line last read.
	line int
	now  int64
	err  error
}

func (c *cursor) newClock(field int) *clock {
	options := c.file.options
	k := &clock{field: field, date: -1, millis: -1}
	k.calendar.Orders, k.trail.zone.Location = cmp.Or(options.order, timestamp.AnyOrder), options.zone
	return k
}

// timeOf reads a clock once for each row.
func (c *cursor) timeOf(k *clock) (int64, error) {
	switch {
	case k.line == c.row.Line:
	case k.kind == stepped:
		k.now, k.err = steppedTime(k, c.count-c.segments.firstRow)
	default:
		k.now, k.err = c.readClock(k, c.fields[k.field])
	}
	k.line = c.row.Line
	return k.now, k.err
}

func (c *cursor) readClock(k *clock, text []byte) (int64, error) {
	if k.kind == unknown {
		if k.settle([]string{string(text)}); k.kind == unknown {
			return timestamp.Date(string(text)) // for its error
		}
	}
	if k.kind == counted {
		return k.readCount(text)
	}
	stamp, err := c.readStamp(k, text)
	if err == nil && k.millis >= 0 && stamp.Time%int64(time.Second) == 0 {
		millis, ok := timestamp.Count(c.fields[k.millis], time.Millisecond)
		if stamp.Time += millis; !ok || millis >= int64(time.Second) {
			err = fmt.Errorf("%.20q is not a number of milliseconds below 1000", c.fields[k.millis])
		}
	}
	switch {
	case err != nil:
		return 0, err
	case k.kind == timeOfDay && k.date < 0:
		return k.trail.addDays(stamp.Time)
	case stamp.Zoned:
		return stamp.Time, nil
	}
	return k.trail.place(stamp.Time)
}

func (k *clock) readCount(text []byte) (int64, error) {
	count, ok := timestamp.Count(text, k.unit)
	if !ok {
		number, err := plainTime(text)
		if err != nil {
			return 0, err
		}
		if count, err = timestamp.Number(number, k.unit); err != nil {
			return 0, err
		}
	}
	if k.mayBeGrouped {
		marked := len(text) > 4 && (text[len(text)-4] == '.' || text[len(text)-4] == ',')
		if marked && !k.latestMarked && count < k.latestCount/10 || k.latestMarked && !marked && k.latestCount < count/10 && k.trail.descending {
			return 0, refuse("the times around %q seem to have a thousands separator; save them without one", text)
		}
		k.latestCount, k.latestMarked = count, marked
	}
	k.mayBeSerial = k.mayBeSerial && isSerial(float64(count)/1e9)
	return k.origin + count, nil
}

// plainTime is a number as strconv takes it. A time has no thousands separator unless it also has decimals or a second one.
func plainTime(text []byte) (string, error) {
	number := strings.Replace(strings.Replace(string(bytes.TrimSpace(text)), "−", "-", 1), ",", ".", 1)
	if _, err := strconv.ParseFloat(number, 64); err == nil {
		return number, nil
	}
	if value, ok := spelledNumber(string(text)); ok {
		return strconv.FormatFloat(value, 'f', -1, 64), nil
	}
	return "", fmt.Errorf("time %.40q is not a number, as the others are", text)
}

// readStamp reads a date, a time of day, or the two from their own fields.
func (c *cursor) readStamp(k *clock, text []byte) (timestamp.Stamp, error) {
	if k.kind != timeOfDay {
		return c.readDate(k, text)
	}
	stamp, ok := timestamp.TimeOfDay(text)
	if !ok && k.date >= 0 {
		share, isNumber := spelledNumber(string(text)) // a spreadsheet's part of a day
		ok = isNumber && share >= 0 && share <= 1
		stamp.Time, _ = timestamp.Serial(unixSerial+share, k.precision)
	}
	if !ok {
		return stamp, fmt.Errorf("time %.40q is not a time of day such as 10:00:00", text)
	}
	if k.date < 0 {
		return stamp, nil
	}
	date, err := c.readDate(k, k.dateText(c.fields[k.date]))
	stamp.Time += date.Time - date.Time%int64(day)
	return stamp, err
}

// dateText gives a bare date a time of day, which lets the calendar remember it.
func (k *clock) dateText(text []byte) []byte {
	if bytes.IndexByte(text, ':') >= 0 || len(text) > 0 && len(text) < len("1/1/26") {
		return text
	}
	k.joined = append(append(k.joined[:0], text...), " 00:00"...)
	return k.joined
}

func (c *cursor) readDate(k *clock, text []byte) (stamp timestamp.Stamp, err error) {
	if k.kind == serial || k.date >= 0 && len(text) == len("46000") {
		days, ok := spelledNumber(string(text))
		if !ok || !isSerial(days) && k.kind != serial {
			return stamp, fmt.Errorf("time %.40q is not a spreadsheet's date, as the others are", text)
		}
		stamp.Time, err = timestamp.Serial(days, k.precision)
		return stamp, err
	}
	if stamp, err = k.calendar.Read(text); err == nil {
		return stamp, nil
	}
	if errors.Is(err, timestamp.ErrAmbiguous) {
		if err := c.settleOrder(k, text); err != nil {
			return stamp, err
		}
		stamp, err = k.calendar.Read(text)
	}
	switch {
	case errors.Is(err, timestamp.ErrAmbiguous):
		return stamp, refuse("%v, and no other date in the file settles it; %s", err, ask("date_order", "dmy, mdy or ymd"))
	case errors.Is(err, timestamp.ErrOtherOrder) && c.file.options.order != 0:
		return stamp, refuse("%v than --date-order or files.date_order says", err)
	case errors.Is(err, timestamp.ErrOtherOrder):
		return stamp, refuse("%v than other dates in the file; if one order fits them all, %s", err, ask("date_order", "dmy, mdy or ymd"))
	}
	return stamp, err
}

// settleOrder reads the file's dates until only one order of day and month fits them.
func (c *cursor) settleOrder(k *clock, text []byte) (err error) {
	if c.orders == 0 {
		calendar := timestamp.Calendar{Orders: k.calendar.Orders}
		err = c.survey(func(other *cursor) bool {
			date := other.fields[k.field]
			if k.date >= 0 {
				date = other.clocks[0].dateText(other.fields[k.date])
			}
			// An ambiguous date is not remembered, so the like of it are passed over here.
			if day := len(date) - len(bytes.TrimLeft(date, "0123456789/-")); day == 0 || !bytes.HasPrefix(text, date[:day]) {
				_, _ = calendar.Read(date) // it learns from a date, whether or not it can read it
				text = bytes.Clone(date)
			}
			return calendar.Orders&(calendar.Orders-1) == 0
		})
		c.orders = calendar.Orders
	}
	k.calendar.Orders &= c.orders
	return err
}

func steppedTime(k *clock, row int) (int64, error) {
	since := math.Round(float64(row) * k.step * 1e9)
	if !(math.Abs(since) < timestamp.Limit) {
		return 0, fmt.Errorf("row %d of its segment %w", row+1, timestamp.ErrTooLate)
	}
	return k.origin + int64(since), nil
}

// start reads the moment at which a file's header says that it began.
func (k *clock) start(text string) (int64, error) {
	stamp, err := k.calendar.Read([]byte(text))
	if err != nil || stamp.Zoned || k.trail.zone.Location == nil {
		return stamp.Time, err
	}
	first, last, ok := k.trail.zone.Instants(stamp.Time)
	if !ok || first != last {
		return 0, refuse("the start %q lies in a change of daylight saving; %s", text, askOffset)
	}
	return first, nil
}
