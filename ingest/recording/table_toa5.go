package recording

import (
	"errors"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// campbellNoData adds what Campbell's two-byte numbers hold for no reading, and at their limits.
var campbellNoData = append([]float64{-7999, 7999, -6999}, usualNoData...)

// layOutTOA5 reads a Campbell logger's four lines: the station, names, units, and how each column was processed.
func (t *table) layOutTOA5(head []line) error {
	const recordNumberUnit = "RN"
	if len(head) < 4 {
		return errors.New("the TOA5 header ends before its fourth line")
	}
	names := head[1].text
	t.separator = ','
	if i := strings.IndexAny(names, "\t;,"); i >= 0 { // A spreadsheet may have saved the file with another.
		t.separator = names[i]
	}
	t.setHeader(delimited.Fields(names, t.separator))
	if t.width > maxColumns || !hasTimeName(t.file, t.header) {
		return errors.New("the TOA5 file has no TIMESTAMP column; export it with time stamps")
	}
	t.units = delimited.Pad(delimited.Fields(head[2].text, t.separator), t.width)
	t.headerEnd = head[3].number
	t.noData = t.file.options.noDataOr(campbellNoData)
	if err := t.findTimeColumns(t.splitLines(head[4:], t.width)); err != nil {
		return err
	}
	for i, name := range t.header {
		time := t.timeColumnAt(i)
		if t.units[i] == recordNumberUnit || time != nil && time.field == i {
			continue
		}
		column := valueColumn{field: i, time: t.timeColumns[0], qualityField: noField}
		if _, err := t.addValueColumn(name, t.units[i], column); err != nil {
			return err
		}
	}
	return nil
}
