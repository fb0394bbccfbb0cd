package payload

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// jsonScanner turns a message's JSON values into tokens, one value at a time. It is written here because encoding/json
// allocates for every value, and refuses a whole message for one NaN, which Python and many gateways write.
type jsonScanner struct {
	source   []byte
	position int
	names    *nameCache // turns the keys of objects into channel keys
	values   int        // the number scanned in the message so far
	tokens   []token    // of the value that was scanned last, which is token 0
}

// endOfInput is what peek gives at the end of the message.
const endOfInput = -1

var errEnd = errors.New("the message ends too soon")

// eachValue scans a message's values in turn, and visits each. They are the items of an array, or
// follow each other. Those before a fault in the syntax are still visited.
func (s *jsonScanner) eachValue(source []byte, names *nameCache, visit func() error) error {
	*s = jsonScanner{source: source, names: names, tokens: s.tokens}
	if len(source) == 0 {
		return errEnd
	}
	count := 0
	scanAndVisit := func(depth int) error {
		count++
		if count > maxItems {
			return errTooMany
		}
		s.tokens = s.tokens[:0]
		if err := s.scanValue("", depth); err != nil {
			return err
		}
		return visit()
	}
	var err error
	for err == nil && s.peek() != endOfInput {
		if s.peek() == '[' {
			err = s.scanList(']', func() error { return scanAndVisit(1) })
		} else {
			err = scanAndVisit(0)
		}
	}
	return err
}

// peek skips white space, and returns the next byte.
func (s *jsonScanner) peek() int {
	for ; s.position < len(s.source); s.position++ {
		c := s.source[s.position]
		if c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return int(c)
		}
	}
	return endOfInput
}

func (s *jsonScanner) unexpected() error {
	if s.position >= len(s.source) {
		return errEnd
	}
	return fmt.Errorf("%q does not belong here", s.source[s.position:s.position+1])
}

// scanList reads from an opening bracket to its closing one.
func (s *jsonScanner) scanList(closing int, scanItem func() error) error {
	s.position++
	if s.peek() == closing {
		s.position++
		return nil
	}
	for range maxItems {
		if err := scanItem(); err != nil {
			return err
		}
		c := s.peek()
		if c != ',' && c != closing {
			return s.unexpected()
		}
		s.position++
		if c == closing {
			return nil
		}
	}
	return errTooMany
}

// scanValue adds the tokens of a value, which has a key if it is a member of an object.
func (s *jsonScanner) scanValue(key string, depth int) error {
	s.values++
	if s.values > maxValues {
		return errTooMany
	}
	c := s.peek()
	index := len(s.tokens)
	s.tokens = append(s.tokens, token{})
	s.tokens[index].key = key // It is set in place for the same reason as in [Decoder.emit].
	var err error
	switch {
	case c == '"':
		err = s.scanString(&s.tokens[index])
	case c != '{' && c != '[':
		err = s.scanWord(&s.tokens[index])
	case depth == maxDepth:
		err = errTooDeep
	case c == '{':
		s.tokens[index].kind = jsonObject
		err = s.scanList('}', func() error { return s.scanMember(depth + 1) })
	default:
		s.tokens[index].kind = jsonArray
		err = s.scanList(']', func() error { return s.scanValue("", depth+1) })
	}
	s.tokens[index].next = int32(len(s.tokens))
	return err
}

func (s *jsonScanner) scanMember(depth int) error {
	if s.peek() != '"' {
		return s.unexpected()
	}
	var name token
	if err := s.scanString(&name); err != nil {
		return err
	}
	if s.peek() != ':' {
		return s.unexpected()
	}
	s.position++
	key, ok := s.names.key(s.content(&name))
	if !ok {
		return errNames
	}
	return s.scanValue(key, depth)
}

func (s *jsonScanner) scanString(t *token) error {
	source := s.source
	start := s.position + 1
	for i := start; i < len(source); i++ {
		switch c := source[i]; {
		case c == '"':
			if t.escaped && !json.Valid(source[start-1:i+1]) {
				return errors.New("a string has a wrong escape")
			}
			t.kind = jsonString
			t.start = int32(start)
			t.end = int32(i)
			s.position = i + 1
			return nil
		case c == '\\':
			t.escaped = true
			i++
		case c < ' ':
			s.position = i
			return s.unexpected()
		}
	}
	return errEnd
}

// scanWord reads a number, null, true or false. It takes NaN and the infinities for numbers.
func (s *jsonScanner) scanWord(t *token) error {
	rest := s.source[s.position:]
	length := numberLength(rest)
	t.kind = jsonNumber
	if length == 0 {
		length = wordLength(rest)
		switch word := rest[:length]; string(word) {
		case "null":
			t.kind = jsonNull
		case "true", "false":
			t.kind = jsonBoolean
		default:
			if !equalsAny(bytes.TrimLeft(word, "+-"), "nan", "inf", "infinity") {
				return s.unexpected()
			}
		}
	}
	t.start = int32(s.position)
	s.position += length
	t.end = int32(s.position)
	return nil
}

// wordLength is the length of the ASCII letters with which a text starts, with any sign before them.
func wordLength(text []byte) int {
	i := skipSign(text, 0)
	for i < len(text) && (text[i] >= 'a' && text[i] <= 'z' || text[i] >= 'A' && text[i] <= 'Z') {
		i++
	}
	return i
}

// numberLength is the length of the JSON number with which a text starts, or zero.
func numberLength(text []byte) int {
	start := 0
	if len(text) > 0 && text[0] == '-' {
		start = 1
	}
	end := skipDigits(text, start)
	if end == start || text[start] == '0' && end > start+1 {
		return 0
	}
	if end < len(text) && text[end] == '.' {
		start = end + 1
		end = skipDigits(text, start)
		if end == start {
			return 0
		}
	}
	if end < len(text) && (text[end] == 'e' || text[end] == 'E') {
		start = skipSign(text, end+1)
		end = skipDigits(text, start)
		if end == start {
			return 0
		}
	}
	return end
}

func skipSign(text []byte, i int) int {
	if i < len(text) && (text[i] == '+' || text[i] == '-') {
		return i + 1
	}
	return i
}

func skipDigits(text []byte, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }
