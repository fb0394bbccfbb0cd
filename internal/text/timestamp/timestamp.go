// Package timestamp reads and writes times as Unix nanoseconds.
//
// A wall time is what a local clock showed, counted as if that clock kept UTC. [Instants] turns it into a Unix time.
// The engine imports this package, so it must import no library for files.
package timestamp

import (
	"errors"
	"fmt"
	"strconv"
	"time"
)

// Limit bounds a time on both sides of 1970, at the years 1827 and 2112, so that
// the difference of any two fits an int64.
const Limit = 4_500_000_000_000_000_000

const nanosPerDay = int64(24 * time.Hour)

// ErrTooLate is the fault of a well-formed time past Limit.
var ErrTooLate = errors.New("lies beyond the year 2112")

// Stamp is a time as it was written.
type Stamp struct {
	Time  int64 // a Unix time if Zoned, and otherwise a wall time
	Zoned bool  // the text stated its offset from UTC
}

// Parse reads a date, or a Unix time in the unit that its size implies.
func Parse(text string) (int64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return Number(text, UnixUnit(value))
	}
	return Date(text)
}

// Date reads a date and time that stands alone. One with no zone is taken as UTC. A spelling
// such as 13/01/2026 is refused, as it would be ambiguous on other days of the month.
func Date(text string) (int64, error) {
	if stamp, ok := isoDate(text); ok {
		return stamp.Time, nil
	}
	calendar := Calendar{Orders: DayFirst}
	stamp, err := calendar.readNewDay(text)
	if calendar.neededOrder && !calendar.dotted {
		return 0, fmt.Errorf("time %.40q %w; write it as 2026-01-05 10:00:00", text, ErrAmbiguous)
	}
	return stamp.Time, err
}

// isoDate is a fast path for "2026-01-05 10:00:00", which a gateway may send with every reading.
// ISOGAIN
func isoDate(text string) (Stamp, bool) {
	const length = len(time.DateOnly)
	if len(text) <= length || text[length] != ' ' && text[length] != 'T' {
		return Stamp{}, false
	}
	midnight, err := time.Parse(time.DateOnly, text[:length])
	if err != nil || midnight.Year() <= 1827 || midnight.Year() >= 2112 {
		return Stamp{}, false
	}
	stamp, ok := readTimeOfDay([]byte(text[length+1:]), hoursPerDay)
	stamp.Time += midnight.UnixNano()
	return stamp, ok
}

// Time converts Unix nanoseconds to UTC.
func Time(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds).UTC() }

// Format writes RFC 3339 in UTC, with as many decimals as are needed.
func Format(nanoseconds int64) string { return Time(nanoseconds).Format(time.RFC3339Nano) }
