package recording

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

const (
	// maxSubheads is how many rows of units and descriptions may stand between a header and its data.
	maxSubheads = 12
	// maxHeaderLines is how many lines a header may run over, where its quoted names hold line breaks.
	maxHeaderLines = 48
)

// errNoHeader begins a message, which goes on to say what else no header names.
var errNoHeader = errors.New("no header names a time column and")

// These are the evidence that a line is the header. Each outweighs all before it together.
const (
	namesChannel = 1 << iota
	notPartedByBlanks
	namesTime
	fitsRows
	allEvidence = namesChannel | notPartedByBlanks | namesTime | fitsRows
)

// candidate is a line that may be the header, split by one separator, with what follows it.
type candidate struct {
	separator byte
	names     []string
	subheads  [][]string // the rows between the names and the data
	end       int        // the number of the last line above the data
	data      []line
	evidence  int // 0 if the line cannot be the header
}

// findHeader weighs every line of the preamble with every separator, as a title may name channels too.
func findHeader(f *File, head []line, codePage string) (candidate, error) {
	var best candidate
	for i := 0; i < len(head) && i <= maxPreamble && best.evidence < allEvidence; i++ {
		for _, separator := range []byte(delimited.Separators) {
			if strings.IndexByte(head[i].text, separator) < 0 {
				continue
			}
			if c := weighHeader(f, head[i:], separator); c.evidence > best.evidence {
				best = c
			}
		}
	}
	if best.evidence == 0 {
		return candidate{}, explainNoHeader(f, head, codePage)
	}
	return best, nil
}

func explainNoHeader(f *File, head []line, codePage string) error {
	for _, separator := range delimited.Separators {
		for _, l := range head {
			if strings.Count(l.text, string(separator)) >= maxColumns {
				return fmt.Errorf("line %d has over %d columns", l.number, maxColumns)
			}
		}
	}
	missing := "a configured channel"
	if f.channels.wantsAll() {
		missing = "a channel"
	}
	err := fmt.Errorf("%w %s; the file starts with %.200q", errNoHeader, missing, head[0].text)
	if codePage != "" {
		return fmt.Errorf("%w, read as %s; if that is wrong, %s", err, codePage, askFor("encoding", "NAME"))
	}
	return err
}

// weighHeader gathers the evidence that the first of some lines is the header.
func weighHeader(f *File, lines []line, separator byte) candidate {
	text, count := joinWrapped(lines, separator)
	c := candidate{
		separator: separator,
		names:     trimEmpty(delimited.Names(text, separator)),
		end:       lines[count-1].number,
		data:      lines[count:],
		evidence:  namesChannel,
	}
	if !canBeHeader(f, c.names) {
		return candidate{}
	}
	if separator != ' ' {
		c.evidence |= notPartedByBlanks
	}
	if hasTimeName(f, c.names) {
		c.evidence |= namesTime
	}

	firstRow := c.takeSubheads()
	isTitle := func() bool {
		return slices.ContainsFunc(c.subheads, func(row []string) bool { return isSurelyHeader(f, row) })
	}
	switch {
	case firstRow != nil:
		if c.fitsRow(f, firstRow) && !isTitle() {
			c.evidence |= fitsRows
		}
	case len(c.data) > maxSubheads: // These are rows that cannot be read, and each will say why.
		c.subheads = c.subheads[:1]
	case c.evidence&namesTime != 0 && !isTitle(): // The table is empty.
		c.evidence |= fitsRows
	case f.channels.wantsAll():
		return candidate{}
	}
	return c
}

// joinWrapped joins the lines of a header whose quoted names hold line breaks, and says how many there are.
func joinWrapped(lines []line, separator byte) (text string, count int) {
	splitter := delimited.Splitter{Separator: separator}
	for i, l := range lines[:min(len(lines), maxHeaderLines)] {
		text += l.text
		if _, inQuotes := splitter.Split([]byte(text)); !inQuotes {
			return text, i + 1
		}
		text += " "
	}
	return lines[0].text, 1
}

// canBeHeader reports whether fields are no row of data, and name a channel or a long table's column of values.
func canBeHeader(f *File, names []string) bool {
	if len(names) < 2 || len(names) > maxColumns {
		return false
	}
	if f.channels.wantsAll() {
		return hasTimeName(f, names) || !slices.ContainsFunc(names, isNumberOrTime)
	}
	// A configured channel may be named by a number, so only a date or a time of day marks a row of data.
	isTime := func(field string) bool {
		kind := kindOf(field)
		return kind == dateKind || kind == timeOfDayKind
	}
	if slices.ContainsFunc(names, isTime) {
		return false
	}
	return slices.ContainsFunc(names, f.channels.wantsField) || findValueField(f, names) != noField
}

// takeSubheads gathers the rows above the first row of data, and gives that row. If
// there is none near the header it gives nil, and all lines after the header stay in c.data.
func (c *candidate) takeSubheads() (firstRow []string) {
	for i, l := range c.data[:min(len(c.data), maxSubheads+1)] {
		fields := delimited.Fields(l.text, c.separator)
		if strings.HasPrefix(l.text, "# ") || !isRowOfData(fields) {
			c.subheads = append(c.subheads, fields)
			continue
		}
		if i > 0 {
			c.end = c.data[i-1].number
			c.data = c.data[i:]
		}
		return fields
	}
	return nil
}

// isRowOfData tells data from a row of units or descriptions, or from one of settings, which starts with a label.
func isRowOfData(fields []string) bool {
	if isNumberOrTime(fields[0]) {
		return true
	}
	hasLabel := strings.HasSuffix(fields[0], ":")
	return !hasLabel && slices.ContainsFunc(fields, isNumberOrTime)
}

// fitsRow reports whether a row has as many fields as the header calls for.
func (c *candidate) fitsRow(f *File, fields []string) bool {
	if c.separator == ' ' && len(fields) == len(c.names)+1 { // A blank may part a date from its time of day.
		return slices.ContainsFunc(fields, func(field string) bool { return kindOf(field) == timeOfDayKind })
	}
	return len(fields) >= minFields(f, c.names) && len(trimEmpty(fields)) <= len(c.names)
}

// minFields lets a row end early only where nothing can have slipped into
// another column: on a sheet, or before columns of notes at the end.
func minFields(f *File, names []string) int {
	if f.source.Sheet != "" {
		return 1
	}
	n := len(names)
	for n > 2 && slices.Contains(noteNames, compactName(names[n-1])) {
		n--
	}
	return n
}

// isSurelyHeader reports whether a row names a time and a channel, which makes any line above it a title.
func isSurelyHeader(f *File, fields []string) bool {
	isExactTimeName := func(field string) bool {
		name := compactName(field)
		mayBeUnit := delimited.IsUnit(field) || name == "ts" || name == "utc"
		return timeRank(field) > weakTimeRank && !mayBeUnit
	}
	return len(trimEmpty(fields)) > 1 &&
		slices.ContainsFunc(fields, isExactTimeName) &&
		slices.ContainsFunc(fields, f.channels.wantsField)
}

// hasTimeName reports whether a field has the name that the user gave the time column, or else a usual one.
func hasTimeName(f *File, fields []string) bool {
	if given := f.options.timeColumn; given != "" {
		return fieldCalled(fields, given) != noField
	}
	return slices.ContainsFunc(fields, isTimeName)
}
