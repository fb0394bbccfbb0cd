package timestamp

import (
	"fmt"
	"math"
	"time"
	_ "time/tzdata" // an edge device or a Windows desktop may have no zone files
)

const day = int64(24 * time.Hour)

// Location finds a zone by a name such as Europe/Berlin, or by a fixed offset.
func Location(name string) (*time.Location, error) {
	if location, err := time.LoadLocation(name); err == nil && name != "" && name != "Local" {
		return location, nil
	}
	if offset, ok := Offset([]byte(name)); ok {
		return time.FixedZone(name, int(offset.Seconds())), nil
	}
	return nil, fmt.Errorf("%q is neither a time zone such as Europe/Berlin nor an offset such as +01:00", name)
}

// Zone turns what clocks on the wall showed into Unix times.
type Zone struct {
	Location *time.Location

	from, to, offset int64 // a span of wall time with one offset
}

// Instants gives the first and last Unix times at which the clocks showed a time. They
// differ in the hour that is repeated when daylight saving ends. The hour skipped at its start has none.
func (z *Zone) Instants(wall int64) (first, last int64, ok bool) {
	if wall >= z.from && wall < z.to {
		return wall - z.offset, wall - z.offset, true
	}
	first, last = math.MaxInt64, math.MinInt64
	before, after := z.offsetAt(wall-day), z.offsetAt(wall+day)
	for _, offset := range [2]int64{before, after} {
		if at := wall - offset; z.offsetAt(at) == offset {
			first, last = min(first, at), max(last, at)
		}
	}
	if before == after {
		z.from, z.to, z.offset = wall-day/4, wall+day/4, before
	}
	return first, last, first <= last
}

func (z *Zone) offsetAt(at int64) int64 {
	_, seconds := time.Unix(0, at).In(z.Location).Zone()
	return int64(seconds) * int64(time.Second)
}

// unixSerial is the number that spreadsheets give 1 January 1970.
const unixSerial = 25569

// Serial reads a spreadsheet's count of days as a wall time. The count is rounded to
// within precision, so the roundest time within that is taken.
func Serial(days float64, precision time.Duration) (int64, error) {
	if !(math.Abs(days-unixSerial) < float64(Limit/day-2)) {
		return 0, fmt.Errorf("time %g is no spreadsheet's date", days)
	}
	whole, part := math.Modf(days)
	exact := time.Duration(part * float64(day))
	rounded := exact.Round(10 * time.Microsecond) // what a spreadsheet's 15 digits hold
	for step := time.Second; step >= time.Millisecond; step /= 10 {
		if near := exact.Round(step); (near - exact).Abs() <= precision+5*time.Microsecond {
			rounded = near
			break
		}
	}
	return (int64(whole)-unixSerial)*day + int64(rounded), nil
}
