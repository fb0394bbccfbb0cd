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

// layOutCatman reads the file's own keys up to MAXLINES, a row of names, a row of units, and rows of channel settings.
func (c *cursor) layOutCatman(head []line) (int, error) {
	c.splitter.Separator = '\t'
	for len(head) > 0 {
		l := head[0]
		key, value, _ := strings.Cut(l.text, ":")
		number, err := strconv.Atoi(strings.Trim(value, " \t;,"))
		if head = head[1:]; key == "MAXLINES" {
			c.promised = number
			break
		} else if key == "SEPARATOR" && (err != nil || number < 1 || number > '~') {
			return 0, fmt.Errorf("line %d: %.20q is not the code of a separator", l.number, value)
		} else if key == "SEPARATOR" {
			c.splitter.Separator = byte(number)
		}
	}
	if len(head) < 2 {
		return 0, errors.New("the catman header ends before its channel names and units")
	}
	c.header = delimited.Fields(head[0].text, c.splitter.Separator)
	c.header = c.header[:filled(c.header)]
	if c.width, c.least = len(c.header), len(c.header); c.width == 0 || c.width > maxColumns {
		return 0, fmt.Errorf("line %d: the catman header must name 1 to %d channels", head[0].number, maxColumns)
	}
	rows := c.rowsOf(head, c.width)
	end := 2
	for end < len(rows) && !isNumber(rows[end][0]) {
		end++
	}
	c.stated = rows[1]
	return head[end-1].number, c.addCatmanColumns(rows[2:end], rows[end:])
}

// addCatmanColumns ties each channel to the nearest time column on its left: catman
// writes one for every device and sample rate.
func (c *cursor) addCatmanColumns(settings, rows [][]string) (err error) {
	var k *clock
	taken := map[string]bool{}
	for i, name := range c.header {
		switch unit := timeUnit(c.stated[i]); {
		// A channel may measure a duration, so a later time column must be named so, or count upwards.
		case unit != 0 && (k == nil || isTimeName(name) || rises(column(rows, i))):
			k = c.newClock(i)
			k.kind, k.unit = counted, unit
			k.origin, err = c.catmanStart(k, column(settings, i))
		case k == nil:
			err = fmt.Errorf("no time column stands before the channel %q; export the time channel too", name)
		default:
			before := len(c.readings)
			if err = c.addReading(name, c.stated[i], reading{field: i, clock: k, quality: -1}, taken); len(c.readings) > before && !slices.Contains(c.clocks, k) {
				c.clocks = append(c.clocks, k)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func rises(values []string) bool {
	previous := math.Inf(-1)
	for _, text := range values {
		value, ok := spelledNumber(text)
		if !ok || value <= previous {
			return false
		}
		previous = value
	}
	return true
}

// catmanStart is a column's "T0". The damage of one file does not rest on it, so a doubt is no error.
func (c *cursor) catmanStart(k *clock, settings []string) (int64, error) {
	for _, setting := range settings {
		if text, ok := strings.CutPrefix(setting, "T0 ="); ok {
			start, err := k.start(strings.TrimSpace(text))
			if err != nil && !errors.As(err, new(refusal)) {
				c.file.doubt("start_time", "the starting %v, so the times count from 1970; %s", err, ask("date_order", "dmy or mdy"))
				return 0, nil
			}
			return start, err
		}
	}
	return 0, nil
}
