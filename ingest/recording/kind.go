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

// kind is what a time column holds.
type kind uint8

const (
	unknown   kind = iota
	counted        // a number of some unit
	timeOfDay      // or what a stopwatch shows
	dated
	serial  // a spreadsheet's days
	stepped // nothing: the rows are evenly spaced
)

// The numbers that spreadsheets give 1970, 2000 and 2100.
const unixSerial, firstSerial, lastSerial = 25569, 36526, 73051

// serialDecimals is the fewest with which a spreadsheet's date tells one second from the next.
const serialDecimals = 5

func isSerial(value float64) bool { return value >= firstSerial && value < lastSerial }

// spelledNumber takes a lone mark as decimal.
func spelledNumber(text string) (float64, bool) {
	number, _ := delimited.ParseNumber(text)
	if number.Ambiguous() {
		return number.With(text[max(0, strings.IndexAny(text, ".,"))])
	}
	return number.With(0)
}

func kindOf(text string) kind {
	if !strings.ContainsAny(text, "0123456789") {
		return unknown
	}
	// Fourteen digits may be a date: as a Unix time they would lie before 1971 or after 2600.
	number := isNumber(text)
	if number && (len(text) != len("20260105100000") || strings.Trim(text, "0123456789") != "") {
		return counted
	}
	if _, ok := timestamp.TimeOfDay([]byte(text)); ok {
		return timeOfDay
	}
	calendar := timestamp.Calendar{Orders: timestamp.AnyOrder}
	switch _, err := calendar.Read([]byte(text)); {
	case err == nil || errors.Is(err, timestamp.ErrAmbiguous):
		return dated
	case number:
		return counted
	}
	return unknown
}

// commonKind is that of most values, unreadable ones aside. It looks at a spread of them.
func commonKind(values []string) kind {
	var counts [dated + 1]int
	for i := 0; i < len(values); i += 1 + len(values)/16 {
		counts[kindOf(values[i])]++
	}
	counts[unknown] = 0
	return kind(slices.Index(counts[:], slices.Max(counts[:])))
}

// settle tells from a column's first values how to read it.
func (k *clock) settle(values []string) {
	var numbers []float64
	decimals := 0
	for _, text := range values {
		if number, ok := spelledNumber(text); ok {
			numbers = append(numbers, number)
			if i := strings.LastIndexAny(text, ".,"); i >= 0 {
				decimals = max(decimals, len(text)-1-i)
			}
		}
	}
	k.precision = time.Duration(float64(day) / 2 * math.Pow10(-max(decimals, serialDecimals)))
	switch {
	case k.kind == serial:
	case k.date >= 0:
		k.kind = timeOfDay
	default:
		k.kind = commonKind(values)
	}
	k.trail.descending = runsBackwards(values, numbers)
	if k.kind != counted {
		return
	}
	k.mayBeGrouped = !slices.ContainsFunc(values, func(text string) bool { n, _ := delimited.ParseNumber(text); return n.Shows() != 0 })
	slices.Sort(numbers)
	middle := numbers[len(numbers)/2]
	switch {
	case isSerial(middle) && (k.unit == day || k.unit == 0 && (k.namedDate || decimals >= serialDecimals && k.ticksAsDays(numbers))):
		k.kind = serial
	case k.unit == 0 && k.namedDate && decimals == 0 && middle >= 19000101 && middle <= 21000101:
		k.kind = dated
	case k.unit == 0:
		k.unit, k.mayBeSerial = timestamp.UnixUnit(middle), isSerial(middle)
	}
}

// ticksAsDays reports whether sorted numbers make more sense as days than as seconds: as days they
// fall on whole seconds and as seconds not on whole milliseconds, or else they would be over 10 kHz.
func (k *clock) ticksAsDays(numbers []float64) bool {
	numbers = slices.Compact(slices.Clone(numbers))
	if len(numbers) < 2 {
		return false
	}
	evenDays, evenSeconds := true, true
	for _, number := range numbers {
		wall, _ := timestamp.Serial(number, k.precision)
		millis := (number - numbers[0]) * 1e3
		evenDays = evenDays && wall%int64(time.Second) == 0
		evenSeconds = evenSeconds && math.Abs(millis-math.Round(millis)) < 1e-4
	}
	return evenDays && !evenSeconds || (numbers[len(numbers)-1]-numbers[0])/float64(len(numbers)-1) < 1e-4
}

// runsBackwards reports whether most of the first rows are older than the one before.
func runsBackwards(values []string, numbers []float64) bool {
	period := math.Inf(1)
	if len(numbers) == 0 {
		period = float64(day)
		for _, text := range values { // the time of day is enough, and needs no order of day and month
			start := strings.TrimRight(text[:max(0, strings.IndexByte(text, ':'))], "0123456789")
			if stamp, ok := timestamp.TimeOfDay([]byte(text[len(start):])); ok {
				numbers = append(numbers, float64(stamp.Time))
			}
		}
	}
	balance := 0
	for i := 1; i < len(numbers); i++ {
		if step := math.Remainder(numbers[i]-numbers[i-1], period); step < 0 {
			balance++
		} else if step > 0 {
			balance--
		}
	}
	return balance > 0
}

// timeUnit is 0 if the name is no unit of time.
func timeUnit(name string) time.Duration {
	if unit, ok := units.Lookup(name); ok && unit.Kind == units.Duration {
		return time.Duration(math.Round(unit.Scale * 1e9))
	}
	return 0
}
