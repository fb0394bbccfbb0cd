package delimited

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

// Separators are those that are tried on a header, in this order. A space stands for any run of blanks.
const Separators = "\t;,| "

// maxWrapped is how many lines one quoted field may run over.
const maxWrapped = 20

var bracketed = regexp.MustCompile(`^(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$`)

// Splitter parts lines into fields. Unlike encoding/csv it allocates nothing per line,
// and lets no stray quote swallow the rows after it.
type Splitter struct {
	Separator byte

	fields           [][]byte
	unquoted, joined []byte
}

// Split gives a line's trimmed fields, valid until the next call, and whether it ends inside quotes.
func (s *Splitter) Split(line []byte) (fields [][]byte, open bool) {
	s.fields, s.unquoted = s.fields[:0], s.unquoted[:0]
	if s.Separator == ' ' {
		line = bytes.TrimSpace(line)
	}
	for more := true; more; {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.Separator != '\t') {
			line = line[1:]
		}
		start, quoted := len(s.unquoted), len(line) > 0 && line[0] == '"'
		if quoted {
			line, open = s.unquote(line[1:])
		}
		end := bytes.IndexByte(line, s.Separator)
		if s.Separator == ' ' {
			end = bytes.IndexAny(line, " \t")
		}
		field := line
		if more = end >= 0; more {
			field, line = line[:end], line[end+1:]
		}
		if quoted {
			s.unquoted = append(s.unquoted, field...)
			field = s.unquoted[start:]
		}
		s.fields = append(s.fields, bytes.TrimSpace(field))
	}
	return s.fields, open
}

func (s *Splitter) unquote(text []byte) (rest []byte, open bool) {
	for {
		before, after, closed := bytes.Cut(text, []byte(`"`))
		if s.unquoted = append(s.unquoted, before...); !closed || len(after) == 0 || after[0] != '"' {
			return after, !closed
		}
		s.unquoted, text = append(s.unquoted, '"'), after[1:]
	}
}

// Record splits the latest line, with those that a quoted field in it runs on to.
// A line that has a row's width by itself is never taken for such a one.
func (s *Splitter) Record(lines *Lines, width int) ([][]byte, error) {
	line := lines.Text()
	fields, open := s.Split(line)
	if !open {
		return fields, nil
	}
	s.joined = append(s.joined[:0], line...)
	for n := 0; open && n < maxWrapped; n++ {
		if _, err := lines.Next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if alone, _ := s.Split(lines.Text()); len(alone) >= width {
			lines.Unread()
			break
		}
		s.joined = append(append(s.joined, ' '), lines.Text()...)
		_, open = s.Split(s.joined)
	}
	fields, _ = s.Split(s.joined)
	return fields, nil
}

// Fields splits one line of a header.
func Fields(line string, separator byte) []string {
	fields, _ := (&Splitter{Separator: separator}).Split([]byte(line))
	return Strings(fields)
}

// Names is [Fields] for the names of columns. Where blanks part them, a unit in brackets stays with its name.
func Names(line string, separator byte) (names []string) {
	if trimmed := strings.TrimLeft(line, "#% "); trimmed != "" && trimmed[0] != separator {
		line = trimmed // numerical tools write the header as a comment
	}
	for i, field := range Fields(line, separator) {
		if name, _ := NameAndUnit(field); separator == ' ' && i > 0 && name == "" {
			names[len(names)-1] += " " + field
		} else {
			names = append(names, field)
		}
	}
	return names
}

// Strings copies fields.
func Strings(fields [][]byte) []string {
	texts := make([]string, len(fields))
	for i, field := range fields {
		texts[i] = string(field)
	}
	return texts
}

// NameAndUnit parts "a [µm/m]" or "a (µm/m)", whatever stands in the brackets.
func NameAndUnit(field string) (name, unit string) {
	if strings.HasSuffix(field, "]") || strings.HasSuffix(field, ")") {
		if match := bracketed.FindStringSubmatch(field); match != nil {
			return match[1], strings.TrimSpace(match[2] + match[3])
		}
	}
	return field, ""
}

// BareUnit is a field of a row of units, without its brackets, and whether that is a known unit.
func BareUnit(field string) (string, bool) {
	if name, unit := NameAndUnit(field); name == "" {
		field = unit
	}
	_, known := units.Lookup(field)
	return field, known
}
