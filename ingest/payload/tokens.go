package payload

import (
	"bytes"
	"encoding/json"
	"iter"
	"strings"
)

// This file finds things in the value that a jsonScanner has scanned. A token is known by its index, or is [absent].

type jsonKind uint8

const (
	jsonNull jsonKind = iota
	jsonBoolean
	jsonNumber
	jsonString
	jsonObject
	jsonArray
)

func (k jsonKind) String() string {
	return [...]string{"null", "boolean", "number", "string", "object", "array"}[k]
}

// isScalar reports whether a value of the kind holds no others.
func (k jsonKind) isScalar() bool { return k < jsonObject }

// token is a JSON value. The tokens inside an object or an array come straight after its own.
type token struct {
	key        string // as a channel key, if it is a member of an object
	start, end int32  // a scalar's bytes in the message, without a string's quotes
	next       int32  // the index of the first token that is not inside this one
	kind       jsonKind
	escaped    bool // it is a string with a backslash
}

func (s *jsonScanner) is(i int, kind jsonKind) bool { return i != absent && s.tokens[i].kind == kind }

// end is the index after those of a token and all that are inside it, at any depth.
func (s *jsonScanner) end(i int) int { return int(s.tokens[i].next) }

// isArrayOf reports whether a token is an array whose first item is of a kind.
func (s *jsonScanner) isArrayOf(i int, kind jsonKind) bool {
	return s.is(i, jsonArray) && s.end(i) > i+1 && s.is(i+1, kind)
}

// children are the members of an object, or the items of an array.
func (s *jsonScanner) children(parent int) iter.Seq[int] {
	return func(yield func(int) bool) {
		end := s.end(parent)
		for i := parent + 1; i < end; i = s.end(i) {
			if !yield(i) {
				return
			}
		}
	}
}

// find follows a path of keys, parted by dots, from an object. A key may itself hold dots. A null is absent.
func (s *jsonScanner) find(parent int, path string) int {
	if !s.is(parent, jsonObject) {
		return absent
	}
	for i := range s.children(parent) {
		member := &s.tokens[i]
		if member.key == path && member.kind != jsonNull {
			return i
		}
		if member.kind != jsonObject {
			continue
		}
		rest, isBelow := strings.CutPrefix(path, member.key)
		if isBelow && strings.HasPrefix(rest, ".") {
			if found := s.find(i, rest[1:]); found != absent {
				return found
			}
		}
	}
	return absent
}

// findScalar finds the first of some keys that holds a scalar.
func (s *jsonScanner) findScalar(parent int, keys ...string) int {
	for _, key := range keys {
		if i := s.find(parent, key); i != absent && s.tokens[i].kind.isScalar() {
			return i
		}
	}
	return absent
}

func (s *jsonScanner) hasScalar(parent int, keys ...string) bool {
	return s.findScalar(parent, keys...) != absent
}

// findConfigured finds a path from the configuration or, if that is empty, the first usual key that holds a scalar.
func (s *jsonScanner) findConfigured(parent int, path string, usual ...string) int {
	if path != "" {
		return s.find(parent, path)
	}
	return s.findScalar(parent, usual...)
}

// content is a string with its escapes undone, any other scalar as it is written, or nil.
func (s *jsonScanner) content(t *token) []byte {
	if t.escaped {
		return unquote(s.source[t.start-1 : t.end+1])
	}
	if !t.kind.isScalar() {
		return nil
	}
	return s.source[t.start:t.end]
}

func unquote(quoted []byte) []byte {
	var plain string
	_ = json.Unmarshal(quoted, &plain) // scanString has checked it.
	return []byte(plain)
}

// text is a token's content without outer spaces.
func (s *jsonScanner) text(i int) []byte { return bytes.TrimSpace(s.content(&s.tokens[i])) }

// number is a token's value, in quotes or not, and NaN if it is none.
func (s *jsonScanner) number(i int) float64 {
	if t := &s.tokens[i]; t.kind == jsonNumber {
		return parseFloat(s.source[t.start:t.end])
	}
	return parseNumber(s.text(i))
}
