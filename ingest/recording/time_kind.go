package recording

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// timeKind is what a time column holds.
type timeKind uint8

const (
	unknownKind   timeKind = iota
	numberKind             // a number of some unit
	timeOfDayKind          // a time of day, or what a stopwatch shows
	dateKind               // a date, with or without a time of day
	serialKind             // a spreadsheet's count of days
	evenStepKind           // nothing, as the rows are evenly spaced
)

const (
	// These are the numbers that spreadsheets give 1 January 2000 and 2100.
	firstSerial = 36526
	lastSerial  = 73051
	// serialDecimals is the fewest with which a spreadsheet's date tells one second from the next.
	serialDecimals = 5
)

// isSerial reports whether a number could be a spreadsheet's date in this century.
func isSerial(value float64) bool { return value >= firstSerial && value < lastSerial }

// timeUnit gives the length of a unit of time, or 0 if the name is of no such unit.
func timeUnit(name string) time.Duration {
	if unit, ok := units.Lookup(name); ok && unit.Kind == units.Duration {
		return time.Duration(math.Round(unit.Scale * 1e9))
	}
	return 0
}

// looseNumber reads a number with either decimal mark. It takes the mark of 1,234 or 1.234 as decimal.
func looseNumber(text string) (float64, bool) {
	number, _ := delimited.ParseNumber(text)
	if number.Ambiguous() {
		return number.With(text[max(0, strings.IndexAny(text, ".,"))])
	}
	return number.With(0)
}

// kindOf tells whether one field is a number, a time of day, a date or none of these.
func kindOf(text string) timeKind {
	if !strings.ContainsAny(text, "0123456789") {
		return unknownKind
	}
	// Fourteen digits may be a date: as a Unix time they would lie before 1971 or after 2600.
	mayBeDate := len(text) == len("20260105100000") && strings.Trim(text, "0123456789") == ""
	if !mayBeDate && isNumber(text) {
		return numberKind
	}
	if _, ok := timestamp.TimeOfDay([]byte(text)); ok {
		return timeOfDayKind
	}
	calendar := timestamp.Calendar{Orders: timestamp.AnyOrder}
	_, err := calendar.Read([]byte(text))
	switch {
	case err == nil || errors.Is(err, timestamp.ErrAmbiguous):
		return dateKind
	case mayBeDate:
		return numberKind
	}
	return unknownKind
}

// commonKind gives the kind of most values, unreadable ones aside. It looks at up to 16, evenly spread.
func commonKind(values []string) timeKind {
	var counts [dateKind + 1]int
	for i := 0; i < len(values); i += 1 + len(values)/16 {
		counts[kindOf(values[i])]++
	}
	counts[unknownKind] = 0
	return timeKind(slices.Index(counts[:], slices.Max(counts[:])))
}

// inferKind tells from a column's first values what it holds, and which way its rows run.
func (c *timeColumn) inferKind(values []string) {
	numbers, decimals := numbersAmong(values)
	c.precision = time.Duration(float64(day) / 2 * math.Pow10(-max(decimals, serialDecimals)))
	c.local.descending = isDescending(values, numbers)
	switch {
	case c.kind == serialKind: // The user said so.
	case c.dateField != noField:
		c.kind = timeOfDayKind
	default:
		c.kind = commonKind(values)
	}
	if c.kind == numberKind {
		c.thousands.enabled = !slices.ContainsFunc(values, provesDecimalMark)
		c.inferMeaningOfNumbers(numbers, decimals)
	}
}

// numbersAmong gives the values that are numbers, and the most decimals that any of them has.
func numbersAmong(values []string) (numbers []float64, decimals int) {
	for _, text := range values {
		number, ok := looseNumber(text)
		if !ok {
			continue
		}
		numbers = append(numbers, number)
		if mark := strings.LastIndexAny(text, ".,"); mark >= 0 {
			decimals = max(decimals, len(text)-1-mark)
		}
	}
	return numbers, decimals
}

func provesDecimalMark(text string) bool {
	number, _ := delimited.ParseNumber(text)
	return number.ProvenMark() != 0
}

// inferMeaningOfNumbers tells a spreadsheet's dates, and dates such as 20260105, from counts of a unit.
func (c *timeColumn) inferMeaningOfNumbers(numbers []float64, decimals int) {
	slices.Sort(numbers)
	median := numbers[len(numbers)/2]
	if c.unit != 0 {
		if c.unit == day && isSerial(median) {
			c.kind = serialKind
		}
		return
	}
	switch {
	case isSerial(median) && (c.namedAsDate || decimals >= serialDecimals && looksLikeDays(numbers, c.precision)):
		c.kind = serialKind
	case c.namedAsDate && decimals == 0 && median >= 1900_01_01 && median <= 2100_01_01:
		c.kind = dateKind
	default:
		c.unit = timestamp.UnixUnit(median)
		c.mayBeSerial = isSerial(median)
	}
}

// looksLikeDays reports whether sorted numbers make more sense as days than as seconds. They do if as days they fall
// on whole seconds and as seconds not on whole milliseconds, or if as seconds they would come at over 10 kHz.
func looksLikeDays(sorted []float64, precision time.Duration) bool {
	numbers := slices.Compact(slices.Clone(sorted))
	if len(numbers) < 2 {
		return false
	}
	roundAsDays := true
	roundAsSeconds := true
	for _, number := range numbers {
		wall, _ := timestamp.Serial(number, precision)
		roundAsDays = roundAsDays && wall%int64(time.Second) == 0
		millis := (number - numbers[0]) * 1e3
		roundAsSeconds = roundAsSeconds && math.Abs(millis-math.Round(millis)) < 1e-4
	}
	meanStep := (numbers[len(numbers)-1] - numbers[0]) / float64(len(numbers)-1)
	return roundAsDays && !roundAsSeconds || meanStep < 1e-4
}

// isDescending reports whether more of a column's first values step back in time than forward.
func isDescending(values []string, numbers []float64) bool {
	period := math.Inf(1)
	if len(numbers) == 0 {
		// The time of day is enough, and needs no order of day and month. A step is taken the short way round.
		numbers = timesOfDay(values)
		period = float64(day)
	}
	var back, forward int
	for i := 1; i < len(numbers); i++ {
		switch step := math.Remainder(numbers[i]-numbers[i-1], period); {
		case step < 0:
			back++
		case step > 0:
			forward++
		}
	}
	return back > forward
}

// timesOfDay gives the nanoseconds since midnight of each value that ends in a time of day.
func timesOfDay(values []string) (times []float64) {
	for _, text := range values {
		colon := max(0, strings.IndexByte(text, ':'))
		date := strings.TrimRight(text[:colon], "0123456789")
		if stamp, ok := timestamp.TimeOfDay([]byte(text[len(date):])); ok {
			times = append(times, float64(stamp.Time))
		}
	}
	return times
}
