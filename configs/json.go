package configs

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
)

const jsonString = `"(?:[^"\\\n]|\\.)*"`

// These patterns match strings too, so that what stands inside a string is passed over.
var (
	jsonCommentOrHardSpace = regexp.MustCompile(jsonString + `|//.*|/\*(?s:.*?)\*/|\x{a0}`)
	jsonTrailingComma      = regexp.MustCompile(jsonString + `|,\s*[}\]]`)
)

// parseJSON also accepts comments and trailing commas, as editors' settings files have them.
func parseJSON(written []byte) (*entry, Faults) {
	text := written
	if !json.Valid(text) {
		text = toStrictJSON(text)
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, Faults{{Message: emptyFile}}
	}
	lines := newLineIndex(text)
	var syntax *json.SyntaxError
	if err := json.Unmarshal(text, new(json.RawMessage)); errors.As(err, &syntax) {
		// YAML is a superset of JSON, and a file that uses its freedoms is read whatever its name.
		if root, faults := parseYAML(written); root != nil && root.kind == mappingEntry {
			return root, faults
		}
		return nil, Faults{{Line: lines.lineAt(int(syntax.Offset) - 1), Message: "not valid JSON: " + syntax.Error()}}
	}
	builder := jsonBuilder{tokens: json.NewDecoder(bytes.NewReader(text)), lines: lines}
	builder.tokens.UseNumber()
	root := builder.build(0)
	if root == nil {
		return nil, tooDeep(builder.line())
	}
	return root, builder.faults
}

// toStrictJSON removes comments, no-break spaces and trailing commas. Every line keeps its number.
func toStrictJSON(text []byte) []byte {
	text = jsonCommentOrHardSpace.ReplaceAllFunc(text, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		lineBreaks := bytes.Repeat([]byte("\n"), bytes.Count(match, []byte("\n")))
		return append(lineBreaks, ' ')
	})
	return jsonTrailingComma.ReplaceAllFunc(text, func(match []byte) []byte {
		return bytes.TrimPrefix(match, []byte(","))
	})
}

// jsonBuilder makes a tree from a text that is known to be valid JSON.
type jsonBuilder struct {
	treeBuilder
	tokens *json.Decoder
	lines  lineIndex
}

func (b *jsonBuilder) next() json.Token {
	token, _ := b.tokens.Token() // The text is valid, so this cannot fail.
	return token
}

// line is that of the latest token.
func (b *jsonBuilder) line() int { return b.lines.lineAt(int(b.tokens.InputOffset()) - 1) }

// build reads the next value. It returns nil if that is nested too deeply.
func (b *jsonBuilder) build(depth int) *entry {
	if depth > maxDepth {
		return nil
	}
	switch token := b.next(); token {
	case nil:
		return &entry{kind: nullEntry, line: b.line()}
	case json.Delim('['):
		return b.buildList(depth)
	case json.Delim('{'):
		return b.buildMapping(depth)
	default:
		return &entry{kind: scalarEntry, line: b.line(), text: fmt.Sprint(token)}
	}
}

func (b *jsonBuilder) buildList(depth int) *entry {
	list := &entry{kind: listEntry, line: b.line()}
	for b.tokens.More() {
		item := b.build(depth + 1)
		if item == nil {
			return nil
		}
		list.items = append(list.items, item)
	}
	b.next() // the closing bracket
	return list
}

func (b *jsonBuilder) buildMapping(depth int) *entry {
	mapping := &entry{kind: mappingEntry, line: b.line()}
	for b.tokens.More() {
		name := fmt.Sprint(b.next())
		line := b.line()
		value := b.build(depth + 1)
		if value == nil {
			return nil
		}
		value.line = line
		b.add(mapping, name, value)
	}
	b.next() // the closing brace
	return mapping
}
