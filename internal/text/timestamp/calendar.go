package timestamp

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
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

// The faults of a date that other dates of its file can cause or cure.
var (
	ErrAmbiguous  = errors.New("does not say which is the day and which the month")
	ErrOtherOrder = errors.New("has its day and month in another order")
)

const maxDateLength = 80

var (
	compact    = regexp.MustCompile(`^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)((?:[.,Z+ -].*)?)$`)
	yearAtEnd  = regexp.MustCompile(`^(\pL.*) (\d\d:\d\d:\d\d(?: \pL+)?) (\d{4})$`)
	dateParts  = regexp.MustCompile(`^(\d{1,4}|\pL+)([-/., ]+)(\d{1,2}|\pL+)[-/., ]+(\d{1,4})(?:[-_., T]*| at )$`)
	weekday    = regexp.MustCompile(`^(?i:mon|tue|wed|thu|fri|sat|sun)\pL*[., ]+`)
	ordinal    = regexp.MustCompile(`(\d)(?:st|nd|rd|th)\b`)
	ideographs = strings.NewReplacer("年", "-", "月", "-", "日", " ", "時", ":", "分", ":", "秒", "")

	months = [12]string{
		"jan january januar", "feb february februar", "mar march mär mrz märz", "apr april", "may mai", "jun june juni",
		"jul july juli", "aug august", "sep sept september", "oct october okt oktober", "nov november", "dec december dez dezember",
	}
)

// Stamp is a time as it was written.
type Stamp struct {
	Time  int64 // Unix nanoseconds if Zoned; otherwise what a clock on the wall showed, as if in UTC
	Zoned bool
}

// Calendar reads the dates of one column, and learns their order from them.
// It allocates nothing while the day stays the same.
type Calendar struct {
	Orders Order // those that every date so far allows

	day      []byte // the latest date, with what parts it from the time of day
	midnight int64
	ordered  bool // the latest date was three numbers that did not begin with a full year
	dotted   bool

	notMonthFirst bool // some date cannot be read so
	assumed       bool // the dots alone chose between two readings of some date
}

// Assumed reports whether dates with dots were read day first, though month first would fit them all as well.
func (c *Calendar) Assumed() bool { return c.assumed && !c.notMonthFirst }

// Read takes a date in any usual spelling, with or without a time of day and an offset.
// With dots the day stands first, unless that is impossible.
func (c *Calendar) Read(text []byte) (Stamp, error) {
	if len(c.day) > 0 && bytes.HasPrefix(text, c.day) {
		if stamp, ok := clockTime(text[len(c.day):], 24); ok {
			stamp.Time += c.midnight
			return stamp, nil
		}
	}
	return c.readAnew(string(text))
}

func (c *Calendar) readAnew(text string) (Stamp, error) {
	day, clock := splitDate(text)
	stamp, ok := clockTime([]byte(clock), 24)
	if len(text) > maxDateLength || !ok && clock != "" {
		return Stamp{}, unreadable(text)
	}
	midnight, err := c.readDay(day)
	switch {
	case errors.Is(err, errNoDate):
		return Stamp{}, unreadable(text)
	case err != nil:
		return Stamp{}, fmt.Errorf("time %.40q %w", text, err)
	case midnight.After(time.Unix(0, Limit).AddDate(0, 0, -2)):
		return Stamp{}, fmt.Errorf("time %.40q %w", text, ErrTooLate)
	case midnight.Before(time.Unix(0, -Limit).AddDate(0, 0, 2)):
		return Stamp{}, fmt.Errorf("time %.40q lies before the year 1827", text)
	}
	if c.day, c.midnight = c.day[:0], midnight.UnixNano(); clock != "" {
		c.day = append(c.day, day...)
	}
	stamp.Time += c.midnight
	return stamp, nil
}

var errNoDate = errors.New("no date")

func unreadable(text string) error {
	return fmt.Errorf("time %.40q is neither a number nor a date such as 2026-01-05T10:00:00Z", text)
}

// splitDate parts a date from its time of day, which it spells with colons.
func splitDate(text string) (day, clock string) {
	text = strings.TrimSuffix(ideographs.Replace(norm.NFKC.String(text)), ":")
	text = compact.ReplaceAllString(text, "$1 $2:$3:$4$5")
	text = yearAtEnd.ReplaceAllString(text, "$1 $3 $2")
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, ""
	}
	day = strings.TrimRight(text[:colon], "0123456789")
	return day, text[len(day):]
}

func (c *Calendar) readDay(text string) (time.Time, error) {
	text = ordinal.ReplaceAllString(weekday.ReplaceAllString(text, ""), "$1")
	if digits := strings.TrimRight(text, " T"); len(digits) == 8 && strings.Trim(digits, "0123456789") == "" {
		text = digits[:4] + "-" + digits[4:6] + "-" + digits[6:]
	}
	match := dateParts.FindStringSubmatch(text)
	if match == nil {
		return time.Time{}, errNoDate
	}
	first, second, third := match[1], match[3], match[4]
	c.ordered, c.dotted = false, match[2][0] == '.'
	switch {
	case !isDigit(first[0]):
		return civil(third, first, second)
	case len(first) == 4:
		return civil(first, second, third)
	case !isDigit(second[0]):
		return civil(third, second, first)
	}
	c.ordered = true
	return c.choose(map[Order][3]string{DayFirst: {third, second, first}, MonthFirst: {third, first, second}, YearFirst: {first, second, third}})
}

// choose takes the one date that the orders still in question give.
func (c *Calendar) choose(readings map[Order][3]string) (time.Time, error) {
	var fits Order
	dates := map[Order]time.Time{}
	for order, parts := range readings {
		if date, err := civil(parts[0], parts[1], parts[2]); err == nil {
			fits, dates[order] = fits|order, date
		}
	}
	switch {
	case fits == 0:
		return time.Time{}, errNoDate
	case fits&c.Orders == 0:
		return time.Time{}, ErrOtherOrder
	}
	c.notMonthFirst = c.notMonthFirst || fits&MonthFirst == 0
	if c.Orders &= fits; c.dotted && c.Orders&DayFirst != 0 {
		c.Orders, c.assumed = DayFirst, c.assumed || !dates[MonthFirst].Equal(dates[DayFirst])
	}
	chosen := dates[c.Orders&-c.Orders]
	for order, date := range dates {
		if c.Orders&order != 0 && !date.Equal(chosen) {
			return time.Time{}, ErrAmbiguous
		}
	}
	return chosen, nil
}

func civil(yearText, monthText, dayText string) (time.Time, error) {
	year, _ := strconv.Atoi(yearText)
	month, _ := strconv.Atoi(monthText)
	day, _ := strconv.Atoi(dayText)
	for i, names := range months {
		if strings.Contains(" "+names+" ", " "+strings.ToLower(monthText)+" ") {
			month = i + 1
		}
	}
	if len(yearText) == 2 { // as POSIX has it
		if year += 1900; year < 1969 {
			year += 100
		}
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if len(yearText)%2 != 0 || len(dayText) > 2 || date.Day() != day || int(date.Month()) != month {
		return time.Time{}, errNoDate
	}
	return date, nil
}
