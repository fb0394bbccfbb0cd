package configs

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

var (
	// tomlSpacing finds where TOML needs plain spaces: in an indentation, and around the sign after a key.
	tomlSpacing = regexp.MustCompile(`(?m)^[ \t\x{a0}]*(?:[\w.-]+[ \x{a0}]*=[ \x{a0}]*)?`)
	// unquotedValue finds a line whose value TOML can only take as a string, such as wall = 11 mm.
	unquotedValue = regexp.MustCompile(`=\s*(?:[-+\d.]+ +[^\s#,}\]]|[^-+\d\s"'\[{tf])`)
)

// parseTOML reads the text twice, because only the library's low-level parser gives positions and the order of keys,
// and only its decoder checks all of TOML's rules.
func parseTOML(text []byte) (*entry, Faults) {
	text = withPlainSpaces(text, tomlSpacing)
	builder := tomlBuilder{lines: newLineIndex(text), declared: map[*entry]bool{}}
	root := builder.build(text)
	if builder.tooDeepAt > 0 {
		return nil, tooDeep(builder.tooDeepAt)
	}
	err := toml.Unmarshal(text, new(map[string]any))
	var syntax *toml.DecodeError
	switch {
	case errors.As(err, &syntax):
		return nil, Faults{tomlSyntaxFault(text, syntax)}
	case err != nil && len(builder.faults) == 0: // The decoder gives no line for a key that is defined twice.
		return nil, Faults{{Message: "not valid TOML: " + strings.TrimPrefix(err.Error(), "toml: ")}}
	case len(root.names) == 0:
		return nil, Faults{{Message: emptyFile}}
	}
	return root, builder.faults
}

func tomlSyntaxFault(text []byte, err *toml.DecodeError) Fault {
	line, _ := err.Position()
	reason := strings.TrimPrefix(err.Error(), "toml: ")
	if strings.Contains(reason, "strconv.") { // That error repeats the value, which may be a password.
		reason = "a number cannot be read"
	}
	if unquotedValue.MatchString(strings.Split(string(text), "\n")[line-1]) {
		reason += `; put text and quantities in quotes, such as "11 mm"`
	}
	return Fault{Line: line, Message: "not valid TOML: " + reason}
}

// tomlBuilder makes a tree from TOML's tables and dotted keys.
type tomlBuilder struct {
	treeBuilder
	lines     lineIndex
	declared  map[*entry]bool // what a [header] or a value has defined, and no header may define again
	tooDeepAt int             // a line, or 0
}

// tomlKey is a dotted key, in its parts.
type tomlKey struct {
	parents []string
	name    string
	line    int
}

// build stops at a syntax error, which it leaves to the decoder to report.
func (b *tomlBuilder) build(text []byte) *entry {
	root := &entry{kind: mappingEntry}
	table := root
	var expressions unstable.Parser
	expressions.Reset(text)
	for expressions.NextExpression() {
		switch expression := expressions.Expression(); expression.Kind {
		case unstable.Table:
			table = b.openTable(root, b.key(expression))
		case unstable.ArrayTable:
			table = b.appendTable(root, b.key(expression))
		default:
			b.addPair(table, expression, 0)
		}
	}
	return root
}

func (b *tomlBuilder) key(expression *unstable.Node) tomlKey {
	var key tomlKey
	var names []string
	for parts := expression.Key(); parts.Next(); {
		names = append(names, string(parts.Node().Data))
		key.line = b.lines.lineAt(int(parts.Node().Raw.Offset))
	}
	if len(names) > maxDepth {
		b.tooDeepAt = key.line
	}
	key.parents = names[:len(names)-1]
	key.name = names[len(names)-1]
	return key
}

// parentOf finds or makes the table that holds a key's last part. A list of tables stands for its latest one.
func (b *tomlBuilder) parentOf(table *entry, key tomlKey) *entry {
	for _, name := range key.parents {
		next := table.get(name)
		if next != nil && len(next.items) > 0 {
			next = next.items[len(next.items)-1]
		}
		if next == nil || next.kind != mappingEntry {
			next = &entry{kind: mappingEntry, line: key.line}
			b.add(table, name, next)
		}
		table = next
	}
	return table
}

// openTable follows a header such as [http], which may come after one such as [http.tls].
func (b *tomlBuilder) openTable(root *entry, key tomlKey) *entry {
	parent := b.parentOf(root, key)
	table := parent.get(key.name)
	if table == nil || table.kind != mappingEntry || b.declared[table] {
		table = &entry{kind: mappingEntry, line: key.line}
		b.add(parent, key.name, table)
	}
	b.declared[table] = true
	return table
}

// appendTable follows a header such as [[components]].
func (b *tomlBuilder) appendTable(root *entry, key tomlKey) *entry {
	parent := b.parentOf(root, key)
	list := parent.get(key.name)
	if list == nil || list.kind != listEntry || b.declared[list] {
		list = &entry{kind: listEntry, line: key.line}
		b.add(parent, key.name, list)
	}
	table := &entry{kind: mappingEntry, line: key.line}
	list.items = append(list.items, table)
	return table
}

func (b *tomlBuilder) addPair(table *entry, pair *unstable.Node, depth int) {
	key := b.key(pair)
	value := b.value(pair.Value(), key.line, depth+len(key.parents))
	value.line = key.line
	b.declared[value] = true
	b.add(b.parentOf(table, key), key.name, value)
}

// value converts a value. The parser gives no position for some kinds, which then take their parent's line.
func (b *tomlBuilder) value(source *unstable.Node, line, depth int) *entry {
	if source.Raw.Length > 0 {
		line = b.lines.lineAt(int(source.Raw.Offset))
	}
	e := &entry{line: line}
	switch {
	case depth > maxDepth:
		b.tooDeepAt = line
	case source.Kind == unstable.Array:
		e.kind = listEntry
		for items := source.Children(); items.Next(); {
			e.items = append(e.items, b.value(items.Node(), line, depth+1))
		}
	case source.Kind == unstable.InlineTable:
		e.kind = mappingEntry
		for pairs := source.Children(); pairs.Next(); {
			b.addPair(e, pairs.Node(), depth+1)
		}
	default:
		e.kind = scalarEntry
		e.text = tomlScalar(source)
	}
	return e
}

// tomlScalar gives a scalar as it was written, but a number in base ten and without TOML's underscores.
func tomlScalar(source *unstable.Node) string {
	text := string(source.Data)
	switch source.Kind {
	case unstable.Integer:
		if value, err := strconv.ParseInt(text, 0, 64); err == nil && strings.ContainsAny(text, "_xob") {
			return strconv.FormatInt(value, 10)
		}
	case unstable.Float:
		return strings.ReplaceAll(text, "_", "")
	}
	return text
}
