package configs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// node is a place in a document, whether or not anything stands there. Its methods record a fault and carry on with
// a harmless value, so that one reading finds every fault.
type node struct {
	doc   *document
	value *entry // from the highest layer that has one, or nil
	// listed is what the parent's value holds here, or nil. A flag or a variable may outrank it.
	listed *entry
	path   string // as viper knows it
	key    string // as a fault shows it
	line   int    // of this place, or of its nearest parent in the file
	// offline marks a place that this run will not act on, whose secrets and files need not exist.
	offline bool
}

// child looks up a place inside this one.
func (n node) child(step, key string, listed *entry) node {
	c := node{doc: n.doc, listed: listed, path: joinPath(n.path, step), key: key, line: n.line, offline: n.offline}
	c.value = n.doc.lookUp(c.path, listed)
	if listed != nil && listed.line > 0 {
		c.line = listed.line
	}
	return c
}

// field is the place of a mapping's key, whatever its letter case.
func (n node) field(name string) node {
	step := ingest.ChannelKey(name)
	var listed *entry
	if n.value != nil {
		listed = n.value.fields[step]
	}
	return n.child(step, strings.TrimPrefix(n.key+"."+name, "."), listed)
}

// items lists a sequence. A lone value stands for a list of one.
func (n node) items() []node {
	if !n.given() {
		return nil
	}
	if n.value.kind != listEntry {
		return []node{n}
	}
	items := make([]node, len(n.value.items))
	for i, listed := range n.value.items {
		items[i] = n.child(strconv.Itoa(i), fmt.Sprintf("%s[%d]", n.key, i), listed)
	}
	return items
}

// names lists a mapping's keys, and is a fault for any other value.
func (n node) names() []string {
	if !n.givenAsSection() {
		return nil
	}
	if n.overridden() {
		n.expect(n.isMapping(), "is a section, whose keys must be set one by one")
	}
	n.expect(n.isMapping(), "must be a set of keys and values, such as {key: value}")
	return n.value.names
}

// hasValue reports whether any layer has a value here, the defaults included.
func (n node) hasValue() bool { return n.value != nil }

// given reports whether the user has put a value here, in the file, the environment or a flag.
func (n node) given() bool { return n.hasValue() && n.value.layer >= fileLayer }

// overridden reports whether the value here comes from the environment or a flag.
func (n node) overridden() bool { return n.hasValue() && n.value.layer > fileLayer }

// inFile reports whether the file has a value here, even one that is outranked.
func (n node) inFile() bool { return n.listed != nil && n.listed.kind != nullEntry }

func (n node) isMapping() bool { return n.hasValue() && n.value.kind == mappingEntry }

// anyGiven reports whether one of a section's keys is given.
func (n node) anyGiven(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return n.field(key).given() })
}

// givenAsSection reports whether the file or a flag has something here, or a variable sets one of the keys.
// A variable that bears the name of a section which the file lacks matches no key, and does not count.
func (n node) givenAsSection(keys ...string) bool {
	if n.given() && (n.value.layer != environmentLayer || n.inFile()) {
		return true
	}
	return n.anyGiven(keys...)
}

// required reports whether there is a value, and is a fault if not.
func (n node) required() bool {
	n.expect(n.hasValue(), "is required")
	return n.hasValue()
}

// only makes any other key a fault. Below the top level a key with no value is one too, so that a default cannot
// pass for a value that was left out by mistake.
func (n node) only(known ...string) {
	for _, name := range n.names() {
		field := n.field(name)
		if !slices.Contains(known, ingest.ChannelKey(name)) {
			field.fault("unknown key; the nearest known one is %q", nearest(name, known))
		} else if n.key != "" {
			field.expect(field.given(), "has no value; give one, or remove the key")
		}
	}
}

// forbid makes keys a fault, because they belong to something that this section is not.
func (n node) forbid(owner string, keys ...string) {
	for _, key := range keys {
		field := n.field(key)
		field.expect(!field.given(), "belongs to %s", owner)
	}
}

// allowIf forbids the keys unless they apply, and reports whether they do.
func (n node) allowIf(apply bool, owner string, keys ...string) bool {
	if !apply {
		n.forbid(owner, keys...)
	}
	return apply
}

// written is the value here on one line. Stored fingerprints hold this text.
func (n node) written() string {
	var parts []string
	switch {
	case n.isMapping():
		for _, name := range n.names() {
			parts = append(parts, name+": "+n.field(name).written())
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case !n.given():
		return ""
	case n.value.layer == environmentLayer && n.inFile() && n.listed.text == "":
		return "" // Stored fingerprints leave out a variable that replaces a table or a list.
	case n.value.kind != listEntry:
		return n.text()
	case len(n.value.items) == 0:
		return ""
	}
	for _, item := range n.items() {
		parts = append(parts, item.written())
	}
	return "[" + strings.Join(parts, ", ") + "]"
}
