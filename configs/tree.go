package configs

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/pipewarden/pipewarden/ingest"
)

// YAML's aliases and our templates can multiply a small file without bound, or refer to themselves.
const (
	maxEntries = 2_000_000
	maxDepth   = 32
)

// entryKind is the shape of a value.
type entryKind int

const (
	nullEntry entryKind = iota
	scalarEntry
	listEntry
	mappingEntry
)

// entry is a value in any format and from any layer. It keeps what a plain Go map would lose: line numbers, the order
// and letter case of keys, and scalars as they were written.
type entry struct {
	kind   entryKind
	layer  layer
	line   int    // in the file, or 0
	origin string // the variable or flag that set it, or empty

	text   string            // of a scalar
	items  []*entry          // of a list
	names  []string          // of a mapping, as written and in order
	fields map[string]*entry // of a mapping, by [ingest.ChannelKey] of the name
}

// get returns a mapping's field whatever its letter case, or nil.
func (e *entry) get(name string) *entry { return e.fields[ingest.ChannelKey(name)] }

// set adds a field that the mapping lacks, or replaces one that it has.
func (e *entry) set(name string, value *entry) {
	if e.fields == nil {
		e.fields = map[string]*entry{}
	}
	key := ingest.ChannelKey(name)
	if e.fields[key] == nil {
		e.names = append(e.names, name)
	}
	e.fields[key] = value
}

// inherit adds the fields that the mapping lacks.
func (e *entry) inherit(defaults *entry) {
	for _, name := range defaults.names {
		if e.get(name) == nil {
			e.set(name, defaults.get(name))
		}
	}
}

// without returns a shallow copy that lacks one field.
func (e *entry) without(key string) *entry {
	rest := *e
	rest.names = slices.DeleteFunc(slices.Clone(e.names), func(name string) bool {
		return ingest.ChannelKey(name) == key
	})
	rest.fields = maps.Clone(e.fields)
	delete(rest.fields, key)
	return &rest
}

// index enters everything inside the entry under its path. A null is left out, so that it hides no default.
func (e *entry) index(path string, into map[string]any) {
	add := func(step string, child *entry) {
		if child.kind != nullEntry {
			childPath := joinPath(path, step)
			into[childPath] = child
			child.index(childPath, into)
		}
	}
	for i, item := range e.items {
		add(strconv.Itoa(i), item)
	}
	for key, field := range e.fields {
		add(key, field)
	}
}

// treeBuilder is what the parsers of all formats share.
type treeBuilder struct {
	faults Faults
}

// add puts a field in a mapping, and is a fault if the mapping has it already.
func (b *treeBuilder) add(mapping *entry, name string, value *entry) {
	first := mapping.get(name)
	if first == nil {
		mapping.set(name, value)
		return
	}
	message := fmt.Sprintf("is already given on line %d", first.line)
	b.faults = append(b.faults, Fault{Key: name, Line: value.line, Message: message})
}

// lineIndex holds the offset of every line break in a text.
type lineIndex []int

func newLineIndex(text []byte) lineIndex {
	var breaks lineIndex
	for offset, b := range text {
		if b == '\n' {
			breaks = append(breaks, offset)
		}
	}
	return breaks
}

// lineAt returns the line of a byte, counting from 1.
func (breaks lineIndex) lineAt(offset int) int {
	before, _ := slices.BinarySearch(breaks, offset)
	return before + 1
}
