package recording

import (
	"errors"
	"io"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

const (
	// maxPreamble is how many lines of titles and notes may stand above the data.
	maxPreamble = 200
	// The head holds the preamble, and enough rows to show what each column is.
	headLines = maxPreamble + 100
	headBytes = 4 << 20
)

// line is a line of a file's head.
type line struct {
	number int
	text   string
}

// readHead reads the start of a file, and says which code page it took it to be in.
func readHead(f *File) (head []line, codePage string, err error) {
	lines, err := f.source.Lines(f.options.encoding)
	for size := 0; err == nil && len(head) < headLines && size < headBytes; {
		if _, err = lines.Next(); err == nil {
			head = append(head, line{lines.Number, string(lines.Text())})
			size += len(head[len(head)-1].text)
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, "", err
	}
	return head, lines.CodePage(), nil
}

// layOut tells the format from the first line, and returns the number of the header's last line.
func (c *cursor) layOut() (int, error) {
	head, codePage, err := readHead(c.file)
	if err != nil || len(head) == 0 {
		return 0, err
	}
	switch first := strings.ToUpper(strings.TrimLeft(head[0].text, `" `)); {
	case strings.HasPrefix(first, "HBM_CATMAN_DATAFILE"):
		return c.layOutCatman(head)
	case strings.HasPrefix(first, "TOA5"):
		return c.layOutTOA5(head)
	case strings.HasPrefix(first, "LABVIEW MEASUREMENT"):
		return c.layOutLVM(head)
	}
	return c.layOutTable(head, codePage)
}

// rowsOf splits lines of the head, and pads the rows to a width.
func (c *cursor) rowsOf(lines []line, width int) (rows [][]string) {
	for _, l := range lines {
		fields := delimited.Fields(l.text, c.splitter.Separator)
		rows = append(rows, append(fields, make([]string, max(0, width-len(fields)))...))
	}
	return rows
}

// column is the fields of some rows at a place, without the empty ones.
func column(rows [][]string, field int) (values []string) {
	for _, row := range rows {
		if field < len(row) && row[field] != "" {
			values = append(values, row[field])
		}
	}
	return values
}

// filled is the number of fields up to the last that is not empty.
func filled[Text string | []byte](fields []Text) int {
	n := len(fields)
	for n > 0 && len(fields[n-1]) == 0 {
		n--
	}
	return n
}

func isNumber(field string) bool {
	_, ok := delimited.ParseNumber(field)
	return ok
}

// isDatum reports whether a field is a number or a time, as no header's is.
func isDatum(field string) bool { return kindOf(field) != unknown }
