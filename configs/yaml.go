package configs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

var (
	// unknownAnchor finds the one error of the YAML library that repeats a value, which may be a password.
	unknownAnchor = regexp.MustCompile(`unknown anchor .*`)
	// yamlSpacing finds where YAML needs plain spaces: in an indentation, and after a key.
	yamlSpacing = regexp.MustCompile(`(?m)^[ \x{a0}-]*(?:[^\s"'#:]+:[ \x{a0}]+)?`)
)

func parseYAML(text []byte) (*entry, Faults) {
	text = withPlainSpaces(text, yamlSpacing)
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var first, second yaml.Node
	err := decoder.Decode(&first)
	if errors.Is(err, io.EOF) {
		return nil, Faults{{Message: emptyFile}}
	}
	if err != nil {
		return nil, Faults{yamlSyntaxFault(text, err)}
	}
	err = decoder.Decode(&second)
	nothingFollows := errors.Is(err, io.EOF) || err == nil && second.Content[0].Tag == "!!null"
	if !nothingFollows {
		const message = "a second YAML document would be ignored; remove the --- before it"
		return nil, Faults{{Line: second.Line, Message: message}}
	}
	var builder yamlBuilder
	root := builder.build(first.Content[0], 0)
	if builder.tooLarge {
		const format = "the file expands to over %d values or %d levels; check its aliases"
		return nil, Faults{{Message: fmt.Sprintf(format, maxEntries, maxDepth)}}
	}
	return root, builder.faults
}

// yamlSyntaxFault blames a tab in an indentation if there is one, as the library's own error does not name it.
func yamlSyntaxFault(text []byte, err error) Fault {
	for i, line := range bytes.Split(text, []byte("\n")) {
		if bytes.HasPrefix(line, []byte("\t")) && len(bytes.TrimSpace(line)) > 0 {
			return Fault{Line: i + 1, Message: "YAML does not allow a tab as indentation; use spaces"}
		}
	}
	reason := strings.TrimPrefix(err.Error(), "yaml: ")
	reason = unknownAnchor.ReplaceAllString(reason, "an unknown anchor is referenced; quote a value that starts with *")
	return Fault{Message: "not valid YAML: " + reason}
}

// yamlBuilder makes a tree in which aliases and merge keys are resolved.
type yamlBuilder struct {
	treeBuilder
	entries  int
	tooLarge bool
}

func (b *yamlBuilder) build(source *yaml.Node, depth int) *entry {
	b.entries++
	b.tooLarge = b.tooLarge || b.entries > maxEntries || depth > maxDepth
	if b.tooLarge {
		return &entry{}
	}
	if source.Kind == yaml.AliasNode {
		return b.build(source.Alias, depth+1)
	}
	e := &entry{line: source.Line, text: source.Value}
	switch {
	case source.Tag == "!!null":
		e.kind = nullEntry
	case source.Kind == yaml.SequenceNode:
		e.kind = listEntry
		for _, item := range source.Content {
			e.items = append(e.items, b.build(item, depth+1))
		}
	case source.Kind == yaml.MappingNode:
		e.kind = mappingEntry
		b.addFields(e, source, depth)
	default:
		e.kind = scalarEntry
	}
	return e
}

func (b *yamlBuilder) addFields(mapping *entry, source *yaml.Node, depth int) {
	var merged []*entry
	for i := 0; i < len(source.Content); i += 2 {
		name := source.Content[i]
		value := b.build(source.Content[i+1], depth+1)
		value.line = name.Line
		if name.Tag == "!!merge" { // Its value is a mapping or a list of them.
			merged = append(merged, value)
			merged = append(merged, value.items...)
		} else {
			b.add(mapping, name.Value, value)
		}
	}
	for _, defaults := range merged {
		mapping.inherit(defaults)
	}
}
