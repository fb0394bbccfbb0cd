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

var midnight = regexp.MustCompile(`(?i)[ T](00?:00[:.0]*|12:00[:.0]* ?AM)$`)

// hasTimeOfDay reports whether dates say more than the day.
func hasTimeOfDay(dates []string) bool {
	return slices.ContainsFunc(dates, func(text string) bool { return strings.Contains(text, ":") && !midnight.MatchString(text) })
}

// findClocks picks the time column, or those of an export that gives each tag its own.
func (c *cursor) findClocks(rows [][]string) error {
	field, err := c.findTimeField(rows)
	if err != nil {
		return err
	}
	fields := c.parallelTimeFields(field)
	for _, field := range fields {
		k := c.newClock(field)
		if len(fields) == 1 {
			c.findDateField(k, rows)
		}
		if err := c.describeClock(k); err != nil {
			return err
		}
		_, inBrackets := delimited.NameAndUnit(c.header[k.field])
		stated, unitless := cmp.Or(inBrackets, strings.Trim(c.stated[k.field], "-")), k.unit == 0
		// Only a Unix time tells its unit by its size.
		values := column(rows, k.field)
		if k.settle(values); unitless && stated != "" && k.kind == counted && len(values[0]) < len("1000000000") {
			c.file.doubt("time_unit", "the times are in %q, which is no known unit, and are read as seconds; %s", stated, ask("time_unit", "UNIT"))
		}
		if millis := c.find(c.header, millisNames); len(fields) == 1 && k.kind != counted && millis != k.field {
			k.millis = millis
		}
		c.clocks = append(c.clocks, k)
	}
	return nil
}

func (c *cursor) findTimeField(rows [][]string) (int, error) {
	if given := c.file.options.timeColumn; given != "" {
		if i := slices.IndexFunc(c.header, func(field string) bool { return isCalled(field, given) }); i >= 0 {
			return i, nil
		}
		return 0, fmt.Errorf("no column is called %q; the header is %.200q", given, c.header)
	}
	best, bestRank := -1, 0
	for i := range c.header {
		if rank := c.rankAsTime(i, rows); rank > bestRank {
			best, bestRank = i, rank
		}
	}
	_, isUnit := delimited.BareUnit(c.stated[0])
	switch first := c.header[0]; {
	case best >= 0:
		return best, nil
	case timeUnit(c.stated[0]) != 0 && !c.isChannel(first):
		return 0, nil
	case c.isChannel(first) || isUnit || slices.Contains(counterNames, squeezed(first)):
		return 0, fmt.Errorf("no column is called time, and the first one, %q, is a channel or a counter; %s", first, ask("time_column", "NAME"))
	}
	c.file.doubt("time_column", "no column is called time, so the first, %q, is taken for it; to confirm that, %s", c.header[0], ask("time_column", "NAME"))
	return 0, nil
}

// rankAsTime is how surely a column holds the time, by its name and its first rows: 0 for not at all.
func (c *cursor) rankAsTime(field int, rows [][]string) int {
	// "T [°C]" is a temperature, whatever else T may stand for.
	if _, isUnit := delimited.BareUnit(c.stated[field]); isUnit && timeUnit(c.stated[field]) == 0 || c.isChannel(c.header[field]) {
		return 0
	}
	rank := timeRank(c.header[field])
	if rank == 0 {
		rows = rows[:min(len(rows), 3)]
	}
	// Full dates that tell the rows apart beat a count of seconds, and unreadable text loses to all.
	switch values := column(rows, field); commonKind(values) {
	case dated:
		if rank > 0 && hasTimeOfDay(values) && len(slices.Compact(values)) == len(values) {
			return rank + len(timeNames)
		}
		return max(rank, 2)
	case timeOfDay:
		return max(rank, 2)
	case unknown:
		if len(values) > 0 {
			return min(rank, 1)
		}
	}
	return rank
}

// parallelTimeFields finds the time columns of "time, a, time, b" and of "a time, a, b time, b".
func (c *cursor) parallelTimeFields(chosen int) []int {
	stem := func(field string) string { return strings.TrimRight(squeezed(field), "0123456789") }
	var fields []int
	for i, field := range c.header[:c.width-1] {
		if !isTimeName(field) || c.isChannel(field) || isTimeName(c.header[i+1]) && !c.isChannel(c.header[i+1]) {
			continue
		}
		owner := strings.Join(slices.DeleteFunc(words(field), func(word string) bool { return slices.Contains(timeWords, word) }), "")
		if stem(field) == stem(c.header[chosen]) || owner != "" && strings.HasPrefix(squeezed(c.header[i+1]), owner) {
			fields = append(fields, i)
		}
	}
	if len(fields) < 2 || !slices.Contains(fields, chosen) {
		return []int{chosen}
	}
	return fields
}

// findDateField pairs a time of day with a column of dates.
func (c *cursor) findDateField(k *clock, rows [][]string) {
	isDate := func(i int) bool {
		values := column(rows, i)
		if len(values) == 0 || c.isChannel(c.header[i]) {
			return false
		}
		number, _ := spelledNumber(values[0])
		return commonKind(values) == dated || slices.Contains(dateNames, squeezed(c.header[i])) && (isSerial(number) || number > 19000000)
	}
	values := column(rows, k.field)
	if isDate(k.field) && k.field+1 < c.width && commonKind(column(rows, k.field+1)) == timeOfDay && !hasTimeOfDay(values) {
		k.date, k.field = k.field, k.field+1
		return
	}
	date := c.find(c.header, dateNames)
	if date < 0 || date == k.field {
		date = k.field - 1
	}
	if date < 0 || !isDate(date) {
		return
	}
	// Beside a spreadsheet's date, a number up to 1 is a part of the day.
	isShare := func(text string) bool { share, ok := spelledNumber(text); return ok && share >= 0 && share <= 1 }
	if commonKind(values) == timeOfDay || commonKind(column(rows, date)) == counted && timeUnit(c.stated[k.field]) == 0 &&
		!slices.ContainsFunc(values, func(text string) bool { return !isShare(text) }) {
		k.date = date
	}
}

// describeClock takes a unit or a zone from a name such as "time [ms]", "time_h" or "Time (UTC)", and then the options.
func (c *cursor) describeClock(k *clock) error {
	field, options := c.header[k.field], c.file.options
	_, inBrackets := delimited.NameAndUnit(field)
	hints := []string{inBrackets, c.stated[k.field]}
	if parts := words(field); len(parts) > 0 {
		hints = append(hints, parts[len(parts)-1])
	}
	for _, hint := range slices.Backward(hints) {
		if unit := timeUnit(hint); unit != 0 {
			k.unit = unit
		} else if offset, ok := timestamp.Offset([]byte(hint)); ok && strings.ContainsAny(hint[:1], "UuGg+-") {
			k.trail.zone.Location = time.FixedZone(hint, int(offset.Seconds()))
		} else if location, err := timestamp.Location(hint); err == nil && strings.Contains(hint, "/") {
			k.trail.zone.Location = location
		}
	}
	k.namedDate = slices.Contains(dateNames, squeezed(field))
	switch {
	case k.unit != 0 && (options.timeUnit != 0 && options.timeUnit != k.unit || options.serial && k.unit != day):
		return fmt.Errorf("the column %q has another unit than --time-unit or files.time_unit says", field)
	case options.serial:
		k.kind = serial
	case options.timeUnit != 0:
		k.unit = options.timeUnit
	}
	return nil
}
