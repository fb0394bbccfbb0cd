package recording

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// A column's rank says how surely it holds the time. It is 0 for not at all, and above these for one of timeNames.
const (
	weakTimeRank    = 1 // its name hints at a time
	contentTimeRank = 2 // it holds dates or times of day
)

var endsInMidnight = regexp.MustCompile(`(?i)[ T](00?:00[:.0]*|12:00[:.0]* ?AM)$`)

// findTimeColumns sets up the time column, or those of an export that gives each tag its own.
func (t *table) findTimeColumns(rows [][]string) error {
	best, err := t.findTimeField(rows)
	if err != nil {
		return err
	}
	fields := t.parallelTimeFields(best)
	// Where each tag has its own time, nothing tells whose a column of dates or milliseconds would be.
	mayHaveParts := len(fields) == 1
	for _, field := range fields {
		c := t.newTimeColumn(field)
		if mayHaveParts {
			t.findDateField(c, rows)
		}
		if err := t.describeTimeColumn(c, columnOf(rows, c.field)); err != nil {
			return err
		}
		millisField := t.file.channels.findNonChannel(t.header, millisNames)
		if mayHaveParts && c.kind != numberKind && millisField != c.field {
			c.millisField = millisField
		}
		t.timeColumns = append(t.timeColumns, c)
	}
	return nil
}

// findTimeField gives the field that the user named, or else that of the highest rank, or else the first.
func (t *table) findTimeField(rows [][]string) (int, error) {
	if given := t.file.options.timeColumn; given != "" {
		field := fieldCalled(t.header, given)
		if field == noField {
			return 0, fmt.Errorf("no column is called %q; the header is %.200q", given, t.header)
		}
		return field, nil
	}
	ranks := make([]int, t.width)
	for i := range ranks {
		ranks[i] = t.rankAsTime(i, rows)
	}
	if highest := slices.Max(ranks); highest > 0 {
		return slices.Index(ranks, highest), nil
	}

	first := t.header[0]
	isChannel := t.file.channels.isChannel(first)
	isCounter := compactName(first) == "" || slices.Contains(counterNames, compactName(first))
	switch {
	case timeUnit(t.units[0]) != 0 && !isChannel:
		return 0, nil
	case isChannel || isCounter || delimited.IsUnit(t.units[0]):
		return 0, fmt.Errorf("no column is called time, and the first one, %q, is a channel or a counter; %s",
			first, askFor("time_column", "NAME"))
	}
	t.file.addDoubt("time_column", "no column is called time, so the first, %q, is taken for it; to confirm that, %s",
		first, askFor("time_column", "NAME"))
	return 0, nil
}

// rankAsTime ranks a column by its name and its first rows.
func (t *table) rankAsTime(field int, rows [][]string) int {
	// "T [°C]" is a temperature, whatever else T may stand for.
	hasOtherUnit := delimited.IsUnit(t.units[field]) && timeUnit(t.units[field]) == 0
	if hasOtherUnit || t.file.channels.isChannel(t.header[field]) {
		return 0
	}
	rank := timeRank(t.header[field])
	if rank == 0 {
		rows = rows[:min(len(rows), 3)] // There may be thousands of such columns, so a few rows must do.
	}
	values := columnOf(rows, field)
	switch commonKind(values) {
	case dateKind:
		// Full dates that tell the rows apart beat a count of seconds.
		if rank > 0 && hasTimeOfDay(values) && len(slices.Compact(values)) == len(values) {
			return rank + len(timeNames)
		}
		return max(rank, contentTimeRank)
	case timeOfDayKind:
		return max(rank, contentTimeRank)
	case unknownKind:
		if len(values) > 0 { // Text that is no time loses to all else.
			return min(rank, weakTimeRank)
		}
	}
	return rank
}

// timeRank ranks a column by its name alone.
func timeRank(field string) int {
	name := compactName(field)
	if i := slices.Index(timeNames, name); i >= 0 {
		return contentTimeRank + len(timeNames) - i
	}
	words := nameWords(field)
	isTWithUnit := len(words) == 2 && words[0] == "t" && timeUnit(words[1]) != 0
	endsInTime := strings.HasSuffix(name, "time") || strings.HasSuffix(name, "timestamp")
	isUnitName := len(name) > 2 && timeUnit(name) != 0 && name != "min" // "min" may as well be a minimum.
	if slices.ContainsFunc(words, isTimeWord) || isTWithUnit || endsInTime || isUnitName {
		return weakTimeRank
	}
	return 0
}

func isTimeName(field string) bool { return timeRank(field) > 0 }

func isTimeWord(word string) bool { return slices.Contains(timeWords, word) }

// hasTimeOfDay reports whether any of some dates says more than the day.
func hasTimeOfDay(dates []string) bool {
	return slices.ContainsFunc(dates, func(text string) bool {
		return strings.Contains(text, ":") && !endsInMidnight.MatchString(text)
	})
}

// parallelTimeFields finds all the time fields of "time, a, time, b" and of "a time, a, b time, b".
// For any other header it gives just the best field.
func (t *table) parallelTimeFields(best int) []int {
	namesTime := func(field string) bool { return isTimeName(field) && !t.file.channels.isChannel(field) }
	unnumbered := func(field string) string { return strings.TrimRight(compactName(field), "0123456789") }
	var fields []int
	for i, field := range t.header[:t.width-1] {
		next := t.header[i+1]
		if !namesTime(field) || namesTime(next) {
			continue
		}
		channel := strings.Join(slices.DeleteFunc(nameWords(field), isTimeWord), "")
		namedAfterNext := channel != "" && strings.HasPrefix(compactName(next), channel)
		if namedAfterNext || unnumbered(field) == unnumbered(t.header[best]) {
			fields = append(fields, i)
		}
	}
	if len(fields) < 2 || !slices.Contains(fields, best) {
		return []int{best}
	}
	return fields
}

// findDateField pairs a column of dates with a column of times of day, if c's field is either of the two.
func (t *table) findDateField(c *timeColumn, rows [][]string) {
	values := columnOf(rows, c.field)
	next := c.field + 1
	timeFollows := next < t.width && commonKind(columnOf(rows, next)) == timeOfDayKind
	if timeFollows && t.holdsDates(c.field, rows) && !hasTimeOfDay(values) {
		c.dateField = c.field
		c.field = next
		return
	}

	dateField := t.file.channels.findNonChannel(t.header, dateNames)
	if dateField == noField || dateField == c.field {
		dateField = c.field - 1
	}
	if dateField < 0 || !t.holdsDates(dateField, rows) {
		return
	}
	// Beside a spreadsheet's dates, numbers up to 1 with no unit are fractions of the day.
	isNoFraction := func(text string) bool {
		_, ok := fractionOfDay(text)
		return !ok
	}
	holdsFractions := commonKind(columnOf(rows, dateField)) == numberKind &&
		timeUnit(t.units[c.field]) == 0 &&
		!slices.ContainsFunc(values, isNoFraction)
	if holdsFractions || commonKind(values) == timeOfDayKind {
		c.dateField = dateField
	}
}

// holdsDates reports whether a column holds dates. Numbers such as 46027 and 20260105 count if its name says so.
func (t *table) holdsDates(field int, rows [][]string) bool {
	values := columnOf(rows, field)
	if len(values) == 0 || t.file.channels.isChannel(t.header[field]) {
		return false
	}
	number, _ := looseNumber(values[0])
	mayBeDate := isSerial(number) || number > 1900_00_00
	return commonKind(values) == dateKind || mayBeDate && isDateName(t.header[field])
}

func isDateName(field string) bool { return slices.Contains(dateNames, compactName(field)) }

// describeTimeColumn settles how a column is read: from its header, then the options, and then its first values.
func (t *table) describeTimeColumn(c *timeColumn, values []string) error {
	field := t.header[c.field]
	_, inBrackets := delimited.NameAndUnit(field)
	c.namedAsDate = isDateName(field)
	// A later hint overrides an earlier one.
	if words := nameWords(field); len(words) > 0 {
		c.takeHint(words[len(words)-1])
	}
	c.takeHint(t.units[c.field])
	c.takeHint(inBrackets)

	options := &t.file.options
	contradicted := options.timeUnit != 0 && c.unit != options.timeUnit || options.serialDates && c.unit != day
	switch {
	case c.unit != 0 && contradicted:
		return fmt.Errorf("the column %q has another unit than --time-unit or files.time_unit says", field)
	case options.serialDates:
		c.kind = serialKind
	case options.timeUnit != 0:
		c.unit = options.timeUnit
	}

	stated := cmp.Or(inBrackets, strings.Trim(t.units[c.field], "-"))
	unitIsUnknown := c.unit == 0 && stated != ""
	c.inferKind(values)
	// Only a Unix time, which has ten digits or more, tells its unit by its size.
	if unitIsUnknown && c.kind == numberKind && len(values[0]) < len("1000000000") {
		t.file.addDoubt("time_unit", "the times are in %q, which is no known unit, and are read as seconds; %s",
			stated, askFor("time_unit", "UNIT"))
	}
	return nil
}

// takeHint takes a unit or a zone from part of a name such as "time [ms]", "time_h" or "Time (UTC)".
func (c *timeColumn) takeHint(hint string) {
	if unit := timeUnit(hint); unit != 0 {
		c.unit = unit
		return
	}
	// An abbreviation such as CET is no hint, as a column called so may well follow daylight saving.
	if offset, ok := timestamp.Offset([]byte(hint)); ok && strings.ContainsAny(hint[:1], "UuGg+-") {
		c.local.zone = time.FixedZone(hint, int(offset.Seconds()))
		return
	}
	if zone, err := timestamp.Location(hint); err == nil && strings.Contains(hint, "/") {
		c.local.zone = zone
	}
}
