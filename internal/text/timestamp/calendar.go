package timestamp

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

// Order is a set of the orders in which a date's three numbers may stand.
type Order uint8

// The orders.
const (
	DayFirst Order = 1 << iota
	MonthFirst
	YearFirst
	AnyOrder = DayFirst | MonthFirst | YearFirst
)

// Settled reports whether no more than one order is left in the set.
func (o Order) Settled() bool { return o&(o-1) == 0 }

// These faults of a date depend on the other dates of its file.
var (
	ErrAmbiguous  = errors.New("does not say which is the day and which the month")
	ErrOtherOrder = errors.New("has its day and month in another order")
)

var errNoDate = errors.New("no date")

const maxDateLength = 80

var (
	// compact matches "20260105T100000".
	compact = regexp.MustCompile(`^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)((?:[.,Z+ -].*)?)$`)
	// yearAtEnd matches "Mon Jan 5 10:00:00 2026".
	yearAtEnd = regexp.MustCompile(`^(\pL.*) (\d\d:\d\d:\d\d(?: \pL+)?) (\d{4})$`)
	// dateParts captures a date's first part, the separator after it, and its other two parts.
	dateParts  = regexp.MustCompile(`^(\d{1,4}|\pL+)([-/., ]+)(\d{1,2}|\pL+)[-/., ]+(\d{1,4})(?:[-_., T]*| at )$`)
	weekday    = regexp.MustCompile(`^(?i:mon|tue|wed|thu|fri|sat|sun)\pL*[., ]+`)
	ordinal    = regexp.MustCompile(`(\d)(?:st|nd|rd|th)\b`)
	ideographs = strings.NewReplacer("年", "-", "月", "-", "日", " ", "時", ":", "分", ":", "秒", "")
)

// monthNames are English and German.
var monthNames = [12][]string{
	{"jan", "january", "januar"},
	{"feb", "february", "februar"},
	{"mar", "march", "mär", "mrz", "märz"},
	{"apr", "april"},
	{"may", "mai"},
	{"jun", "june", "juni"},
	{"jul", "july", "juli"},
	{"aug", "august"},
	{"sep", "sept", "september"},
	{"oct", "october", "okt", "oktober"},
	{"nov", "november"},
	{"dec", "december", "dez", "dezember"},
}

// Calendar reads the dates of one column, and learns the order of day and month from them.
type Calendar struct {
	Orders Order // those that every date so far allows

	// These describe the latest date.
	dayText     []byte // its text up to the time of day; empty if it had none
	midnight    int64  // the wall time at which its day began
	neededOrder bool   // it was three numbers that did not begin with a full year
	dotted      bool   // a dot followed its first part

	// These describe all dates so far.
	notMonthFirst bool // one cannot be read month first
	choseByDots   bool // for one, the dots alone chose between two readings
}

// Assumed reports whether dates with dots were read day first, though month first would fit them all as well.
func (c *Calendar) Assumed() bool { return c.choseByDots && !c.notMonthFirst }

// Read takes a date in any usual spelling, with or without a time of day and an offset.
// With dots the day stands first, unless that is impossible.
//
// While the day stays the same, it reads only the time of day and allocates nothing.
// That saves 70% of the CPU time of `assess` on a file of 16 channels.
func (c *Calendar) Read(text []byte) (Stamp, error) {
	if len(c.dayText) > 0 && bytes.HasPrefix(text, c.dayText) {
		if stamp, ok := readTimeOfDay(text[len(c.dayText):], hoursPerDay); ok {
			stamp.Time += c.midnight
			return stamp, nil
		}
	}
	return c.readNewDay(string(text))
}

// readNewDay reads both the date and the time of day, and remembers the date.
func (c *Calendar) readNewDay(text string) (Stamp, error) {
	dayText, timeText := splitDate(text)
	stamp, ok := readTimeOfDay([]byte(timeText), hoursPerDay)
	if len(text) > maxDateLength || !ok && timeText != "" {
		return Stamp{}, unreadableDate(text)
	}
	midnight, err := c.readDay(dayText)
	// The two days leave room for the time of day and the offset.
	switch {
	case errors.Is(err, errNoDate):
		return Stamp{}, unreadableDate(text)
	case err != nil:
		return Stamp{}, fmt.Errorf("time %.40q %w", text, err)
	case midnight.After(time.Unix(0, Limit).AddDate(0, 0, -2)):
		return Stamp{}, fmt.Errorf("time %.40q %w", text, ErrTooLate)
	case midnight.Before(time.Unix(0, -Limit).AddDate(0, 0, 2)):
		return Stamp{}, fmt.Errorf("time %.40q lies before the year 1827", text)
	}
	c.midnight = midnight.UnixNano()
	c.dayText = c.dayText[:0]
	if timeText != "" {
		c.dayText = append(c.dayText, dayText...)
	}
	stamp.Time += c.midnight
	return stamp, nil
}

func unreadableDate(text string) error {
	return fmt.Errorf("time %.40q is neither a number nor a date such as 2026-01-05T10:00:00Z", text)
}

// splitDate parts a date from its time of day, which it spells with colons.
func splitDate(text string) (dayText, timeText string) {
	text = strings.TrimSuffix(ideographs.Replace(norm.NFKC.String(text)), ":")
	text = compact.ReplaceAllString(text, "$1 $2:$3:$4$5")
	text = yearAtEnd.ReplaceAllString(text, "$1 $3 $2")
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, ""
	}
	dayText = strings.TrimRight(text[:colon], "0123456789")
	return dayText, text[len(dayText):]
}

// readDay reads a date that has no time of day, and gives its midnight.
func (c *Calendar) readDay(text string) (time.Time, error) {
	text = weekday.ReplaceAllString(text, "")
	text = ordinal.ReplaceAllString(text, "$1")
	digits := strings.TrimRight(text, " T")
	if len(digits) == len("20260105") && strings.Trim(digits, "0123456789") == "" {
		text = digits[:4] + "-" + digits[4:6] + "-" + digits[6:]
	}
	match := dateParts.FindStringSubmatch(text)
	if match == nil {
		return time.Time{}, errNoDate
	}
	parts := [3]string{match[1], match[3], match[4]}
	c.dotted = match[2][0] == '.'
	c.neededOrder = false
	switch {
	case !isDigit(parts[0][0]): // Jan 5 2026
		return dateInOrder(parts, MonthFirst)
	case len(parts[0]) == 4: // 2026-01-05
		return dateInOrder(parts, YearFirst)
	case !isDigit(parts[1][0]): // 5 Jan 26
		return dateInOrder(parts, DayFirst)
	}
	c.neededOrder = true
	return c.chooseOrder(parts)
}

// chooseOrder narrows the orders to those that fit three numbers, and gives the date if they agree on it.
func (c *Calendar) chooseOrder(parts [3]string) (time.Time, error) {
	var fitting Order
	dates := map[Order]time.Time{}
	for _, order := range []Order{DayFirst, MonthFirst, YearFirst} {
		if date, err := dateInOrder(parts, order); err == nil {
			fitting |= order
			dates[order] = date
		}
	}
	switch {
	case fitting == 0:
		return time.Time{}, errNoDate
	case fitting&c.Orders == 0:
		return time.Time{}, ErrOtherOrder
	}
	c.notMonthFirst = c.notMonthFirst || fitting&MonthFirst == 0
	c.Orders &= fitting
	if c.dotted && c.Orders&DayFirst != 0 {
		c.Orders = DayFirst
		c.choseByDots = c.choseByDots || !dates[MonthFirst].Equal(dates[DayFirst])
	}

	var candidates []time.Time
	for order, date := range dates {
		if c.Orders&order != 0 {
			candidates = append(candidates, date)
		}
	}
	if len(slices.CompactFunc(candidates, time.Time.Equal)) > 1 {
		return time.Time{}, ErrAmbiguous
	}
	return candidates[0], nil
}

// dateInOrder reads the three parts of a date in one order.
func dateInOrder(parts [3]string, order Order) (time.Time, error) {
	switch order {
	case DayFirst:
		return civilDate(parts[2], parts[1], parts[0])
	case MonthFirst:
		return civilDate(parts[2], parts[0], parts[1])
	}
	return civilDate(parts[0], parts[1], parts[2])
}

// civilDate gives the midnight of a day, or errNoDate if the calendar has no such day.
func civilDate(yearText, monthText, dayText string) (time.Time, error) {
	// A part that is no number gives 0, which the check below refuses.
	year, _ := strconv.Atoi(yearText)
	month, _ := strconv.Atoi(monthText)
	day, _ := strconv.Atoi(dayText)
	for i, names := range monthNames {
		if slices.Contains(names, strings.ToLower(monthText)) {
			month = i + 1
		}
	}
	if len(yearText) == 2 { // POSIX takes these for 1969 to 2068.
		year += 1900
		if year < 1969 {
			year += 100
		}
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if len(yearText)%2 != 0 || len(dayText) > 2 || date.Day() != day || int(date.Month()) != month {
		return time.Time{}, errNoDate
	}
	return date, nil
}
