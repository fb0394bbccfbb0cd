package recording

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// maxSubheads is how many rows of units and descriptions may stand between a header and its data.
const maxSubheads = 12

var errNoHeader = errors.New("no header names a time column and")

// header is a line that may name the columns, with what follows it.
type header struct {
	separator byte
	names     []string
	last      int // the number of its last line, subheads included
	subheads  [][]string
	data      []line
	score     int
}

// findHeader weighs every line of the preamble with every separator, as a title may name channels too.
func (c *cursor) findHeader(head []line, codePage string) (best header, err error) {
	for i := range head[:min(len(head), maxPreamble+1)] {
		for _, separator := range []byte(delimited.Separators) {
			if strings.IndexByte(head[i].text, separator) < 0 {
				continue
			}
			if h := c.weigh(head[i:], separator); h.score > best.score {
				best = h
			}
		}
		if best.score >= sureHeader {
			break
		}
	}
	if best.score > 0 {
		return best, nil
	}
	for _, separator := range delimited.Separators {
		if i := slices.IndexFunc(head, func(l line) bool { return strings.Count(l.text, string(separator)) >= maxColumns }); i >= 0 {
			return best, fmt.Errorf("line %d has over %d columns", head[i].number, maxColumns)
		}
	}
	what := "a configured channel"
	if c.file.wanted == nil {
		what = "a channel"
	}
	if err = fmt.Errorf("%w %s; the file starts with %.200q", errNoHeader, what, head[0].text); codePage != "" {
		err = fmt.Errorf("%w, read as %s; if that is wrong, %s", err, codePage, ask("encoding", "NAME"))
	}
	return best, err
}

// What speaks for a line being the header.
const (
	namesChannel = 1 << iota
	notByBlanks
	namesTime
	fitsRows
	sureHeader = namesChannel + notByBlanks + namesTime + fitsRows
)

func (c *cursor) weigh(lines []line, separator byte) header {
	text, lines := unwrap(lines, separator)
	h := header{separator: separator, names: delimited.Names(text, separator), last: lines[0].number, data: lines[1:]}
	h.names = h.names[:filled(h.names)]
	if len(h.names) < 2 || len(h.names) > maxColumns || c.isData(h.names) {
		return header{}
	}
	if !slices.ContainsFunc(h.names, c.namesChannel) && (c.file.wanted == nil || c.find(h.names, c.valueNames()) < 0) {
		return header{}
	}
	h.score = namesChannel
	if separator != ' ' {
		h.score += notByBlanks
	}
	if c.namesTime(h.names) {
		h.score += namesTime
	}
	for i, l := range h.data[:min(len(h.data), maxSubheads+1)] {
		fields := delimited.Fields(l.text, separator)
		if strings.HasPrefix(l.text, "# ") || !isRowOfData(fields) {
			h.subheads = append(h.subheads, fields)
			continue
		}
		if c.fits(h.names, fields, separator) && !slices.ContainsFunc(h.subheads, c.isBetterHeader) {
			h.score += fitsRows
		}
		if i > 0 {
			h.last, h.data = h.data[i-1].number, h.data[i:]
		}
		return h
	}
	switch {
	case len(h.data) > maxSubheads: // they are rows that cannot be read, and each will say why
		h.subheads = h.subheads[:1]
	case h.score&namesTime != 0 && !slices.ContainsFunc(h.subheads, c.isBetterHeader):
		h.score += fitsRows
	case c.file.wanted == nil:
		return header{}
	}
	return h
}

// unwrap joins the lines of a header whose quoted names hold line breaks. The last one leads the rest.
func unwrap(lines []line, separator byte) (string, []line) {
	splitter, text := delimited.Splitter{Separator: separator}, ""
	for i, l := range lines[:min(len(lines), maxSubheads*4)] {
		text += l.text
		if _, open := splitter.Split([]byte(text)); !open {
			return text, lines[i:]
		}
		text += " "
	}
	return lines[0].text, lines
}

func (c *cursor) isData(fields []string) bool {
	return slices.ContainsFunc(fields, func(field string) bool {
		return isDatum(field) && (c.file.wanted == nil && !c.namesTime(fields) || c.file.wanted != nil && kindOf(field) != counted)
	})
}

// isRowOfData tells data from a row of units, descriptions or settings, which starts with a word.
func isRowOfData(fields []string) bool {
	if isDatum(fields[0]) {
		return true
	}
	label := strings.HasSuffix(fields[0], ":")
	return !label && slices.ContainsFunc(fields, isDatum)
}

func (c *cursor) fits(names, fields []string, separator byte) bool {
	if separator == ' ' && len(fields) == len(names)+1 {
		return slices.ContainsFunc(fields, func(field string) bool { return kindOf(field) == timeOfDay })
	}
	return len(fields) >= c.leastFields(names) && filled(fields) <= len(names)
}

// leastFields lets a row end early only where nothing can have slipped into another column.
func (c *cursor) leastFields(names []string) int {
	if c.file.source.Sheet != "" {
		return 1
	}
	n := len(names)
	for n > 2 && slices.Contains(noteNames, squeezed(names[n-1])) {
		n--
	}
	return n
}

// isBetterHeader reports whether a row under a line is surely a header itself, and so that line a title.
func (c *cursor) isBetterHeader(fields []string) bool {
	named := func(field string) bool {
		_, isUnit := delimited.BareUnit(field)
		return timeRank(field) > 1 && !isUnit && squeezed(field) != "ts" && squeezed(field) != "utc"
	}
	return slices.ContainsFunc(fields, named) && filled(fields) > 1 && (c.file.wanted == nil || slices.ContainsFunc(fields, c.namesChannel))
}

func (c *cursor) namesTime(fields []string) bool {
	if given := c.file.options.timeColumn; given != "" {
		return slices.ContainsFunc(fields, func(field string) bool { return isCalled(field, given) })
	}
	return slices.ContainsFunc(fields, isTimeName)
}

func isCalled(field, key string) bool {
	return ingest.ChannelKey(field) == key || plainKey(field) == key
}

func (c *cursor) namesChannel(field string) bool {
	return c.file.uses(ingest.ChannelKey(field)) || c.file.uses(plainKey(field)) || c.file.uses(plainKey(asSeen(field)))
}

// isChannel reports whether a field is known to name a channel, which it never is if all are wanted.
func (c *cursor) isChannel(field string) bool { return c.file.wanted != nil && c.namesChannel(field) }

// find gives the field that has the likeliest of some names and is no channel, or −1.
func (c *cursor) find(fields, names []string) int {
	best, rank := -1, len(names)
	for i, field := range fields {
		if r := slices.Index(names, squeezed(field)); r >= 0 && r < rank && !c.isChannel(field) {
			best, rank = i, r
		}
	}
	return best
}
