package recording

import (
	"errors"
	"io"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

const (
	// maxPreamble is how many lines of titles and notes may stand above the header.
	maxPreamble = 200
	// A file's head holds the preamble, and enough rows to show what each column is.
	headLines = maxPreamble + 100
	headBytes = 4 << 20
)

// line is a line of a file's head.
type line struct {
	number int
	text   string
}

// readHead reads the first non-blank lines of a file. It names their code page, if that had to be inferred.
func readHead(f *File) (head []line, codePage string, err error) {
	lines, err := f.source.Lines(f.options.encoding)
	if err != nil {
		return nil, "", err
	}
	for size := 0; len(head) < headLines && size < headBytes; {
		_, err := lines.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, "", err
		}
		text := string(lines.Text())
		head = append(head, line{number: lines.Number, text: text})
		size += len(text)
	}
	return head, lines.CodePage(), nil
}

// columnOf gives one field of each row, without the empty ones.
func columnOf(rows [][]string, field int) (values []string) {
	for _, row := range rows {
		if field < len(row) && row[field] != "" {
			values = append(values, row[field])
		}
	}
	return values
}

// trimEmpty drops the empty fields at the end of a row.
func trimEmpty[Text string | []byte](fields []Text) []Text {
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func isNumber(field string) bool {
	_, ok := delimited.ParseNumber(field)
	return ok
}

// isNumberOrTime tells a field of data from one of a header.
func isNumberOrTime(field string) bool { return kindOf(field) != unknownKind }
