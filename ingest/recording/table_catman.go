package recording

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// layOutCatman reads an export of HBM catman: the file's own keys, a row
// of names, a row of units, and rows of each channel's settings.
func (t *table) layOutCatman(head []line) error {
	head, err := t.readCatmanKeys(head)
	if err != nil {
		return err
	}
	if len(head) < 2 {
		return errors.New("the catman header ends before its channel names and units")
	}
	t.setHeader(delimited.Fields(head[0].text, t.separator))
	if t.width == 0 || t.width > maxColumns {
		return fmt.Errorf("line %d: the catman header must name 1 to %d channels", head[0].number, maxColumns)
	}
	rows := t.splitLines(head, t.width)
	t.units = rows[1]
	firstData := 2
	for firstData < len(rows) && !isNumber(rows[firstData][0]) {
		firstData++
	}
	t.headerEnd = head[firstData-1].number
	return t.addCatmanColumns(rows[2:firstData], rows[firstData:])
}

// readCatmanKeys reads the lines up to MAXLINES, which is the last key, and returns those after it.
func (t *table) readCatmanKeys(head []line) (rest []line, err error) {
	t.separator = '\t'
	for i, l := range head {
		key, value, _ := strings.Cut(l.text, ":")
		number, err := strconv.Atoi(strings.Trim(value, " \t;,"))
		switch key {
		case "SEPARATOR":
			if err != nil || number < 1 || number > '~' {
				return nil, fmt.Errorf("line %d: %.20q is not the code of a separator", l.number, value)
			}
			t.separator = byte(number)
		case "MAXLINES":
			t.announcedRows = number
			return head[i+1:], nil
		}
	}
	return nil, nil
}

// addCatmanColumns ties each channel to the nearest time column on its left: catman
// writes one for every device and sample rate.
func (t *table) addCatmanColumns(settings, rows [][]string) error {
	var time *timeColumn
	for i, name := range t.header {
		// A channel may measure a duration, so a later time column must be named so, or count upwards.
		unit := timeUnit(t.units[i])
		if unit != 0 && (time == nil || isTimeName(name) || isRising(columnOf(rows, i))) {
			time = t.newTimeColumn(i)
			time.kind = numberKind
			time.unit = unit
			if err := t.setCatmanOrigin(time, columnOf(settings, i)); err != nil {
				return err
			}
			continue
		}
		if time == nil {
			return fmt.Errorf("no time column stands before the channel %q; export the time channel too", name)
		}
		used, err := t.addValueColumn(name, t.units[i], valueColumn{field: i, time: time, qualityField: noField})
		if err != nil {
			return err
		}
		if used && !slices.Contains(t.timeColumns, time) {
			t.timeColumns = append(t.timeColumns, time)
		}
	}
	return nil
}

// isRising reports whether each value is a number above the one before.
func isRising(values []string) bool {
	previous := math.Inf(-1)
	for _, text := range values {
		value, ok := looseNumber(text)
		if !ok || value <= previous {
			return false
		}
		previous = value
	}
	return true
}

// setCatmanOrigin starts a time column at the T0 among its settings. The damage
// of one file does not rest on that, so a T0 that cannot be read is only a doubt.
func (t *table) setCatmanOrigin(time *timeColumn, settings []string) error {
	for _, setting := range settings {
		text, found := strings.CutPrefix(setting, "T0 =")
		if !found {
			continue
		}
		start, err := time.readStart(strings.TrimSpace(text))
		switch {
		case isRefusal(err):
			return err
		case err != nil:
			t.file.addDoubt("start_time", "the starting %v, so the times count from 1970; %s",
				err, askFor("date_order", "dmy or mdy"))
		default:
			time.origin = start
		}
		break
	}
	return nil
}
