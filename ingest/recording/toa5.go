package recording

import (
	"errors"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// campbellNoData adds what Campbell's two-byte numbers hold for no reading, and at their limits.
var campbellNoData = append([]float64{-7999, 7999, -6999}, usualNoData...)

// layOutTOA5 reads a Campbell logger's four lines: the station, names, units, and how each column was processed.
func (c *cursor) layOutTOA5(head []line) (int, error) {
	if len(head) < 4 {
		return 0, errors.New("the TOA5 header ends before its fourth line")
	}
	c.splitter.Separator = ','
	if i := strings.IndexAny(head[1].text, delimited.Separators[:3]); i >= 0 { // a spreadsheet may have saved it again
		c.splitter.Separator = head[1].text[i]
	}
	c.header = delimited.Fields(head[1].text, c.splitter.Separator)
	c.header = c.header[:filled(c.header)]
	if c.width, c.least = len(c.header), len(c.header); c.width > maxColumns || !c.namesTime(c.header) {
		return 0, errors.New("the TOA5 file has no TIMESTAMP column; export it with time stamps")
	}
	c.stated, c.noData = c.rowsOf(head[2:3], c.width)[0], newCodes(c.file.options.noData, campbellNoData)
	if err := c.findClocks(c.rowsOf(head[4:], c.width)); err != nil {
		return 0, err
	}
	taken := map[string]bool{}
	for i, name := range c.header {
		// RN is the unit of the record's number.
		if c.stated[i] == "RN" || slices.ContainsFunc(c.clocks, func(k *clock) bool { return k.field == i }) {
			continue
		}
		if err := c.addReading(name, c.stated[i], reading{field: i, clock: c.clocks[0], quality: -1}, taken); err != nil {
			return 0, err
		}
	}
	return head[3].number, nil
}
