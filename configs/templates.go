package configs

import (
	"fmt"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// maxCopies bounds what one for_each may list.
const maxCopies = 100_000

var (
	placeholder = regexp.MustCompile(`\$?\{(\w+)\}`)
	numberRange = regexp.MustCompile(`^(\d+)\s*\.\.\s*(\d+)$`)
)

// expander rewrites a tree so that it holds no template or for_each.
type expander struct {
	templates *entry
	entries   int // made so far
	faults    Faults
}

// bindings are the values of placeholders such as {n}, by lower-case name.
type bindings map[string]string

func expandTemplates(root *entry) Faults {
	x := expander{templates: root.get("templates")}
	if x.templates == nil {
		x.templates = &entry{}
	}
	if channels := root.get("channels"); channels != nil && channels.kind == mappingEntry {
		root.set("channels", x.expandChannels(channels))
	}
	x.expandList(root, "components", "component", bindings{})
	if x.entries > maxEntries {
		return Faults{{Message: fmt.Sprintf("the templates expand to over %d values", maxEntries)}}
	}
	return x.faults
}

func (x *expander) fault(key string, at *entry, format string, args ...any) {
	x.faults = append(x.faults, Fault{Key: key, Line: at.line, Message: fmt.Sprintf(format, args...)})
}

func (x *expander) expandChannels(section *entry) *entry {
	expanded := &entry{kind: mappingEntry, line: section.line}
	for _, pattern := range section.names {
		channel := x.withTemplate(section.get(pattern))
		for _, values := range x.copies(channel, bindings{}) {
			name := values.fill(pattern)
			if expanded.get(name) != nil {
				x.fault("channels."+name, channel,
					"is given twice; a channel with for_each needs the placeholder in its name")
				continue
			}
			expanded.set(name, x.filledCopy(channel.without("for_each"), values))
		}
	}
	return expanded
}

// expandList expands the components or points under a key. Within each, the placeholder nameAs stands for its name.
func (x *expander) expandList(parent *entry, key, nameAs string, outer bindings) {
	list := parent.get(key)
	if list == nil || list.kind != listEntry && list.kind != mappingEntry {
		return
	}
	items := list.items
	if list.kind == mappingEntry {
		items = []*entry{list}
	}
	expanded := &entry{kind: listEntry, line: list.line}
	for _, item := range items {
		item = x.withTemplate(item)
		for _, values := range x.copies(item, outer) {
			if name := item.get("name"); name != nil {
				values[nameAs] = values.fill(name.text)
			}
			filled := x.filledCopy(item.without("for_each"), values)
			x.expandList(filled, "points", "point", values)
			expanded.items = append(expanded.items, filled)
		}
	}
	parent.set(key, expanded)
}

// withTemplate returns an entry with the keys of its template, and of that template's, added.
func (x *expander) withTemplate(e *entry) *entry {
	for depth := 0; e.get("template") != nil; depth++ {
		reference := e.get("template")
		template := x.templates.get(reference.text)
		e = e.without("template")
		switch {
		case template == nil || template.kind != mappingEntry:
			known := strings.Join(x.templates.names, ", ")
			x.fault("template", reference, "no template is called %q; there are: %s", reference.text, known)
		case depth >= maxDepth:
			x.fault("template", reference, "the template %q builds on itself", reference.text)
		default:
			e.inherit(template)
		}
	}
	return e
}

// copies lists the bindings of each copy that an entry's for_each asks for. Several placeholders advance together.
func (x *expander) copies(e *entry, outer bindings) []bindings {
	loop := e.get("for_each")
	if loop == nil {
		return []bindings{maps.Clone(outer)}
	}
	if len(loop.names) == 0 {
		x.fault("for_each", loop, "must name a placeholder and its values, such as {n: 1..200} or {n: [a, b]}")
	}
	var copies []bindings
	for i, name := range loop.names {
		values := x.loopValues(loop.get(name))
		x.entries += len(values)
		if x.entries > maxEntries {
			return nil
		}
		if i > 0 && len(values) != len(copies) {
			x.fault("for_each."+name, loop, "has %d values, but %s has %d", len(values), loop.names[0], len(copies))
			return nil
		}
		for j, value := range values {
			if i == 0 {
				copies = append(copies, maps.Clone(outer))
			}
			copies[j][ingest.ChannelKey(name)] = value
		}
	}
	return copies
}

// loopValues lists words and ranges. A range keeps the leading zeros of its first number.
func (x *expander) loopValues(list *entry) []string {
	items := list.items
	if len(items) == 0 {
		items = []*entry{list}
	}
	var values []string
	for _, item := range items {
		match := numberRange.FindStringSubmatch(item.text)
		if match == nil {
			if item.kind != scalarEntry {
				x.fault("for_each", item, "takes a range such as 1..200, or a list of values and ranges")
			}
			values = append(values, item.text)
			continue
		}
		first, _ := strconv.Atoi(match[1]) // If it overflows, it is the largest int, and fails the test below.
		last, err := strconv.Atoi(match[2])
		if err != nil || last < first || last-first >= maxCopies-len(values) {
			x.fault("for_each", item, "%s must count upwards, to at most %d values in all", item.text, maxCopies)
			return nil
		}
		for i := range last - first + 1 {
			values = append(values, fmt.Sprintf("%0*d", len(match[1]), first+i))
		}
	}
	return values
}

// filledCopy returns a deep copy with the placeholders filled in.
func (x *expander) filledCopy(e *entry, values bindings) *entry {
	x.entries++
	if x.entries > maxEntries {
		return &entry{}
	}
	filled := &entry{kind: e.kind, line: e.line, text: values.fill(e.text)}
	for _, item := range e.items {
		filled.items = append(filled.items, x.filledCopy(item, values))
	}
	for _, name := range e.names {
		filled.set(name, x.filledCopy(e.get(name), values))
	}
	return filled
}

// fill leaves ${VARIABLE} and unknown placeholders as they are.
func (b bindings) fill(text string) string {
	if !strings.Contains(text, "{") {
		return text
	}
	return placeholder.ReplaceAllStringFunc(text, func(match string) string {
		value, bound := b[strings.ToLower(strings.Trim(match, "{}"))]
		if !bound || strings.HasPrefix(match, "$") {
			return match
		}
		return value
	})
}
