package recording

import (
	"bytes"
	"slices"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// role is what a field is to the quick way through a row.
type role uint8

const (
	passedOver role = iota
	timeField
	valueField
)

// assignRoles opens the quick way to a table with one time field and no qualities.
func (c *cursor) assignRoles() {
	if len(c.clocks) != 1 || c.tags != nil || c.segments != nil || c.splitter.Separator == ' ' {
		return
	}
	k, roles := c.clocks[0], make([]role, c.width)
	if k.date >= 0 || k.millis >= 0 {
		return
	}
	roles[k.field] = timeField
	for _, r := range c.readings {
		if r.quality >= 0 {
			return
		}
		roles[r.field] = valueField
	}
	c.roles = roles
}

// quickRow reads a clean row in one sweep, with no allocation. At anything unusual it
// reports false, and leaves the row to the general way, which would give the same samples.
func (c *cursor) quickRow(line []byte) bool {
	separator, mark := c.splitter.Separator, c.mark
	if mark == separator || line[0] == '#' {
		return false
	}
	samples, found, next := slices.Grow(c.row.Samples[:0], len(c.readings))[:len(c.readings)], 0, 0
	var timeText []byte
	for i, role := range c.roles {
		var length int
		if role == valueField {
			var value float64
			if value, length = delimited.Plain(line, mark); length > 0 {
				s := &samples[found] // filled in place, which is quicker than appending
				s.Channel, s.Value, s.Mark = c.readings[next].key, c.noData.screen(value), 0
				found++
			}
			next++
		} else if length = textLength(line, separator); role == timeField {
			timeText = line[:length]
		}
		switch {
		case length < len(line) && line[length] == separator:
			line = line[length+1:]
		case length < len(line) || i < len(c.roles)-1:
			return false
		default:
			line = nil
		}
	}
	if samples = samples[:found]; len(line) > 0 || found == 0 {
		return false
	}
	at, err := c.readClock(c.clocks[0], timeText)
	if err != nil {
		return false
	}
	for i := range samples {
		samples[i].Time = at
	}
	c.row.Line, c.row.Samples, c.row.Rejections = c.lines.Number, samples, nil
	c.count++
	return true
}

// textLength is the length of the field that a line starts with, or less if that needs unquoting or decoding.
func textLength(line []byte, separator byte) int {
	if len(line) > 0 && line[0] <= '"' && line[0] != separator {
		return 0
	}
	if separator == '|' { // it can be the second byte of a character in Shift-JIS
		for i, b := range line {
			if b == separator || b >= 0x80 {
				return i
			}
		}
	}
	if end := bytes.IndexByte(line, separator); end >= 0 {
		return end
	}
	return len(line)
}
