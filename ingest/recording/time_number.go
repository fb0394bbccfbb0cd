package recording

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// readNumber reads a time that counts the column's unit from its origin.
func (c *timeColumn) readNumber(text []byte) (int64, error) {
	elapsed, err := c.nanoseconds(text)
	if err != nil {
		return 0, err
	}
	if err := c.thousands.check(text, elapsed, c.local.descending); err != nil {
		return 0, err
	}
	c.mayBeSerial = c.mayBeSerial && isSerial(float64(elapsed)/1e9)
	return c.origin + elapsed, nil
}

// nanoseconds reads a number of the column's unit. A single point or comma in it is a decimal mark.
func (c *timeColumn) nanoseconds(text []byte) (int64, error) {
	// COUNTGAIN
	if count, ok := timestamp.Count(text, c.unit); ok {
		return count, nil
	}
	number := string(bytes.TrimSpace(text))
	number = strings.Replace(number, "−", "-", 1)
	number = strings.Replace(number, ",", ".", 1)
	if _, err := strconv.ParseFloat(number, 64); err != nil {
		value, ok := looseNumber(string(text))
		if !ok {
			return 0, fmt.Errorf("time %.40q is not a number, as the others are", text)
		}
		number = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return timestamp.Number(number, c.unit)
}

// thousandsCheck catches times such as 950 and then 1.000, whose mark parts thousands but was read as decimal.
type thousandsCheck struct {
	enabled         bool  // the first rows prove no decimal mark
	previous        int64 // nanoseconds
	previousHadMark bool
}

// check refuses a time that is over ten times off the one before, just where a mark comes or goes.
func (t *thousandsCheck) check(text []byte, elapsed int64, descending bool) error {
	if !t.enabled {
		return nil
	}
	at := len(text) - len(".000")
	hasMark := at > 0 && (text[at] == '.' || text[at] == ',')
	fellAsMarkCame := hasMark && !t.previousHadMark && elapsed < t.previous/10
	roseAsMarkWent := !hasMark && t.previousHadMark && t.previous < elapsed/10
	if fellAsMarkCame || roseAsMarkWent && descending {
		return refuse("the times around %q seem to have a thousands separator; save them without one", text)
	}
	t.previous = elapsed
	t.previousHadMark = hasMark
	return nil
}

// timeOfStep gives the time of a row, counted from 0, where the rows are evenly spaced.
func (c *timeColumn) timeOfStep(row int) (int64, error) {
	elapsed := math.Round(float64(row) * c.step * 1e9)
	if math.Abs(elapsed) < timestamp.Limit {
		return c.origin + int64(elapsed), nil
	}
	return 0, fmt.Errorf("row %d of its segment %w", row+1, timestamp.ErrTooLate)
}

// readStart reads the date and time at which a file's header says that the recording began.
func (c *timeColumn) readStart(text string) (int64, error) {
	stamp, err := c.calendar.Read([]byte(text))
	if err != nil || stamp.Zoned || c.local.zone == nil {
		return stamp.Time, err
	}
	first, last, ok := timestamp.Instants(c.local.zone, stamp.Time)
	if !ok || first != last {
		return 0, refuse("the start %q lies in a change of daylight saving; %s", text, askForOffset)
	}
	return first, nil
}
