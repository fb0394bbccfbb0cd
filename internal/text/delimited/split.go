package delimited

import (
	"bytes"
	"errors"
	"io"
)

// Separators are those that are tried on a header, in this order. A space stands for any run of blanks.
const Separators = "\t;,| "

// maxWrappedLines is how many further lines one quoted field may run over.
const maxWrappedLines = 20

// Splitter parts lines into fields. Unlike encoding/csv it allocates nothing per line,
// and lets no stray quote swallow the rows after it.
type Splitter struct {
	Separator byte

	// These buffers are reused from line to line.
	fields   [][]byte
	unquoted []byte // the text of a line's quoted fields
	joined   []byte // the lines of a record that runs over several
}

// Split gives a line's trimmed fields, valid until the next call, and whether the line ends inside quotes.
func (s *Splitter) Split(line []byte) (fields [][]byte, inQuotes bool) {
	fields = s.fields[:0]
	s.unquoted = s.unquoted[:0]
	if s.Separator == ' ' {
		line = bytes.TrimSpace(line)
	}
	for {
		line = s.skipBlanks(line)
		var end int
		var field []byte
		if len(line) > 0 && line[0] == '"' {
			start := len(s.unquoted)
			line, inQuotes = s.unquote(line[1:])
			end = s.fieldEnd(line)
			s.unquoted = append(s.unquoted, line[:end]...) // Text after the closing quote belongs to the field.
			field = s.unquoted[start:]
		} else {
			end = s.fieldEnd(line)
			field = line[:end]
		}
		fields = append(fields, bytes.TrimSpace(field))
		if end == len(line) {
			s.fields = fields
			return fields, inQuotes
		}
		line = line[end+1:]
	}
}

func (s *Splitter) skipBlanks(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && s.Separator != '\t') {
		text = text[1:]
	}
	return text
}

// fieldEnd gives the offset of the first separator in a text, or its length if there is none.
func (s *Splitter) fieldEnd(text []byte) int {
	separator := s.Separator
	for i, b := range text {
		if b == separator || separator == ' ' && b == '\t' {
			return i
		}
	}
	return len(text)
}

// unquote appends the text up to the closing quote to s.unquoted. Two quotes in a row stand for one.
func (s *Splitter) unquote(text []byte) (rest []byte, inQuotes bool) {
	for {
		before, after, closed := bytes.Cut(text, []byte(`"`))
		s.unquoted = append(s.unquoted, before...)
		if len(after) == 0 || after[0] != '"' {
			return after, !closed
		}
		s.unquoted = append(s.unquoted, '"')
		text = after[1:]
	}
}

// Record splits the latest line, together with the lines that a quoted field in it runs on to.
// A line that has width fields by itself is a row of its own, so a stray quote cannot swallow it.
func (s *Splitter) Record(lines *Lines, width int) ([][]byte, error) {
	line := lines.Text()
	fields, inQuotes := s.Split(line)
	if !inQuotes {
		return fields, nil
	}
	s.joined = append(s.joined[:0], line...)
	for n := 0; inQuotes && n < maxWrappedLines; n++ {
		_, err := lines.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		line = lines.Text()
		if alone, _ := s.Split(line); len(alone) >= width {
			lines.unread()
			break
		}
		s.joined = append(s.joined, ' ')
		s.joined = append(s.joined, line...)
		_, inQuotes = s.Split(s.joined)
	}
	fields, _ = s.Split(s.joined)
	return fields, nil
}

// Fields splits one line. It allocates, so it suits a header better than every row.
func Fields(line string, separator byte) []string {
	splitter := Splitter{Separator: separator}
	fields, _ := splitter.Split([]byte(line))
	return Strings(fields)
}

// Strings copies fields.
func Strings(fields [][]byte) []string {
	texts := make([]string, len(fields))
	for i, field := range fields {
		texts[i] = string(field)
	}
	return texts
}

// Pad appends empty fields to a row that has fewer than width.
func Pad(fields []string, width int) []string {
	return append(fields, make([]string, max(0, width-len(fields)))...)
}
