package recording

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// usualNoData are what loggers write for no reading. −999 is not among them, as it is an everyday strain.
var usualNoData = []float64{-9999, -9999.9, -9999.99, -99999, -999999, -1000000}

var markNames = map[byte]string{'.': "point", ',': "comma"}

// codes are the numbers that stand for no reading.
type codes struct {
	values   []float64
	smallest float64 // in size
}

func newCodes(given, usual []float64) codes {
	if given == nil {
		given = usual
	}
	c := codes{given, math.Inf(1)}
	for _, value := range given {
		c.smallest = min(c.smallest, math.Abs(value))
	}
	return c
}

func (c *codes) screen(value float64) float64 {
	if math.Abs(value) < c.smallest || !slices.Contains(c.values, value) {
		return value
	}
	return math.NaN()
}

// value is a field as a number, or NaN. One that is not trusted says nothing of the decimal mark.
func (c *cursor) value(text []byte, trusted bool) (float64, error) {
	if value, length := delimited.Plain(text, c.mark); length > 0 && length == len(text) {
		return c.noData.screen(value), nil
	}
	number, ok := delimited.ParseNumber(string(text))
	if !ok || !trusted {
		if value, err := strconv.ParseFloat(string(text), 64); err == nil && math.IsInf(value, 0) {
			return value, nil
		}
		return math.NaN(), nil
	}
	if c.mark == 0 && number.Ambiguous() {
		if err := c.settleMark(text); err != nil {
			return 0, err
		}
	} else if c.mark == 0 {
		c.mark, c.markLine = number.Shows(), c.row.Line
	}
	value, ok := number.With(c.mark)
	switch {
	case ok:
		return c.noData.screen(value), nil
	case c.markLine == 0:
		return 0, refuse("%q does not have the decimal %s that was given", text, markNames[c.mark])
	}
	return 0, refuse("%q does not have the decimal %s of line %d; save the file with one decimal mark", text, markNames[c.mark], c.markLine)
}

// settleMark finds out from the rest of the file whether a number such as 1,234 has thousands or decimals.
func (c *cursor) settleMark(text []byte) error {
	written, separator := text[bytes.IndexAny(text, ".,")], c.splitter.Separator
	if c.markLine = c.row.Line; written == '.' && (separator == ',' || separator == ' ') {
		c.mark = '.'
		return nil
	}
	var hasWhole, borneOut bool
	err := c.survey(func(other *cursor) bool {
		for _, r := range other.readings {
			number, ok := delimited.ParseNumber(string(other.fields[r.field]))
			if c.mark = number.Shows(); c.mark != 0 {
				c.markLine = other.row.Line
				return true
			}
			value, _ := number.With(0)
			hasWhole = hasWhole || ok && !number.Ambiguous() && math.Abs(value) < 1000
		}
		for i := 0; i < len(other.fields) && !borneOut && other.count <= headLines; i++ {
			number, _ := delimited.ParseNumber(string(other.fields[i]))
			borneOut = number.Shows() == written
		}
		return false
	})
	// Where thousands are parted, the numbers below 1000 are whole. Without any such, the usual mark is decimal.
	if err != nil || c.mark != 0 {
		return err
	} else if borneOut || written == delimited.UsualMark(separator) && !hasWhole {
		c.mark = written
		return nil
	}
	return refuse("%q may have a decimal %s or a thousands separator, and no other number settles it; %s", text, markNames[written], ask("decimal", "point or comma"))
}
