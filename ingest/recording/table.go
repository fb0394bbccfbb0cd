package recording

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// layOutTable lays out plain text: a header, and then a column per channel or a tag per row.
func (c *cursor) layOutTable(head []line, codePage string) (int, error) {
	h, err := c.findHeader(head, codePage)
	if err != nil {
		return 0, err
	}
	c.splitter.Separator, c.header, c.width, c.least = h.separator, h.names, len(h.names), c.leastFields(h.names)
	rows := c.rowsOf(h.data, c.width)
	if h.separator == ' ' {
		c.joinDateAndTime(rows)
	}
	names, err := c.readUnits(append(h.subheads, lateSubheads(rows)...))
	if err == nil {
		err = c.findClocks(rows)
	}
	if err == nil && !c.findTags(rows) {
		err = c.addColumns(names)
	}
	if err == nil && c.tags == nil && len(c.readings) == 0 {
		err = fmt.Errorf("%w a configured channel; the likeliest is %.200q", errNoHeader, h.names)
	}
	return h.last, err
}

// lateSubheads finds a row of units that stands under one of settings, whose numbers passed for data.
func lateSubheads(rows [][]string) [][]string {
	return slices.DeleteFunc(slices.Clone(rows[:min(len(rows), maxSubheads)]), func(row []string) bool { return slices.ContainsFunc(row, isDatum) })
}

// joinDateAndTime notices a blank inside the time field, where blanks also part the fields.
func (c *cursor) joinDateAndTime(rows [][]string) {
	for n, row := range rows {
		for i := 0; len(row) == c.width+1 && i < c.width; i++ {
			if i == c.splitClock || c.splitClock < 0 && kindOf(row[i]) == dated && kindOf(row[i+1]) == timeOfDay {
				c.splitClock, rows[n] = i, slices.Replace(row, i, i+2, row[i]+" "+row[i+1])
				break
			}
		}
	}
}

// readUnits takes each column's unit from its name, or from a row under the header. It returns the bare names.
func (c *cursor) readUnits(subheads [][]string) ([]string, error) {
	names, given := slices.Clone(c.header), map[string]int{}
	c.stated = make([]string, c.width)
	for _, field := range c.header {
		given[plainKey(field)]++
	}
	for i, field := range c.header {
		name, unit := delimited.NameAndUnit(field)
		_, known := units.Lookup(unit)
		switch {
		case c.file.wanted != nil && c.file.wanted(ingest.ChannelKey(field)):
			if known {
				c.stated[i] = unit
			}
		// Brackets may also hold an index, or tell a maximum from a mean.
		case known || given[plainKey(field)] == 1 && !isNumber(unit) && (c.isChannel(name) || strings.HasSuffix(field, "]")):
			names[i], c.stated[i] = name, unit
		}
	}
	for _, row := range subheads {
		row = row[:min(len(row), c.width)]
		if !slices.ContainsFunc(row, func(field string) bool { _, known := delimited.BareUnit(field); return known }) {
			continue
		}
		for i, field := range row {
			if differ(field, c.stated[i]) {
				return nil, fmt.Errorf("the header gives %q in both %s and %s", names[i], c.stated[i], field)
			}
			if unit, known := delimited.BareUnit(field); known || c.stated[i] == "" {
				c.stated[i] = unit
			}
		}
	}
	return names, nil
}

// addColumns reads each channel by the nearest clock on its left, and with its quality if it has one.
func (c *cursor) addColumns(names []string) error {
	qualities, shared := c.findQualities(names)
	isQuality := map[int]bool{shared: true}
	for _, field := range qualities {
		isQuality[field] = true
	}
	k, taken := c.clocks[0], map[string]bool{}
	for i, name := range names {
		if n := slices.IndexFunc(c.clocks, func(k *clock) bool { return i == k.field || i == k.date || i == k.millis }); n >= 0 {
			k = c.clocks[n]
			continue
		}
		r := reading{field: i, clock: k}
		if r.quality, r.lenient = shared, shared >= 0 && squeezed(names[shared]) == "status"; isQuality[i] {
			continue
		}
		if own, has := qualities[i]; has {
			r.quality, r.lenient = own, false
		}
		if err := c.addReading(name, c.stated[i], r, taken); err != nil {
			return err
		}
	}
	return nil
}

// findQualities maps a channel's field to that of its quality: one that bears its name, as
// "a.quality" does, or follows it where each has one. A lone nameless one is shared by the row.
func (c *cursor) findQualities(names []string) (own map[int]int, shared int) {
	own, fields := map[int]int{}, map[string]int{}
	for i, name := range names {
		fields[squeezed(name)] = i
	}
	var nameless []int
	for i, name := range names {
		parts := words(name)
		if n := len(parts); n == 2 && isNumber(parts[1]) { // a repeated name, numbered by a data frame
			parts = parts[:1]
		}
		if len(parts) == 0 || c.isChannel(name) || !slices.Contains(qualityNames, parts[len(parts)-1]) {
			continue
		}
		stem := strings.Join(parts[:len(parts)-1], "")
		if stem == "" {
			nameless = append(nameless, i)
		} else if field, found := fields[stem]; found {
			own[field] = i
		} else if field, found := fields[stem+"value"]; found {
			own[field] = i
		}
	}
	if len(nameless) == 1 {
		return own, nameless[0]
	}
	for _, i := range nameless {
		own[i-1] = i
	}
	return own, -1
}
