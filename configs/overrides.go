package configs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// Override is a value from the command line. It outranks the environment and the file.
type Override struct {
	// Key is written as in a fault, such as components[0].pipe.wall. An item of a list may also go by its name, as in
	// components.tee-1.pipe.wall. A name with dots needs double quotes only if the file lacks it.
	Key string
	// Value is taken as it stands. A relative path in it starts at the working directory.
	Value string
	// Flag is how a fault names the override, such as --log-level. If it is empty, that is --set and the key.
	Flag string
}

func (o Override) origin() string { return cmp.Or(o.Flag, "--set "+o.Key) }

func (o Override) fault(message string) Fault {
	return Fault{Key: o.Key, Message: message + " (set by " + o.origin() + ")"}
}

// boundFlag presents an override as a [viper.FlagValue].
type boundFlag struct{ Override }

func (boundFlag) HasChanged() bool      { return true }
func (boundFlag) ValueType() string     { return "string" }
func (f boundFlag) Name() string        { return f.origin() }
func (f boundFlag) ValueString() string { return f.Value }

// addFlags adds the layer of flags. Of two for one key, the later counts.
func (d *document) addFlags(overrides []Override) {
	for _, override := range overrides {
		if err := d.addFlag(override); err != nil {
			d.faults = append(d.faults, override.fault(err.Error()))
		}
	}
}

func (d *document) addFlag(override Override) error {
	if strings.TrimSpace(override.Value) == "" { // It is most likely an unset variable of the shell.
		return errors.New("has no value")
	}
	path, err := d.place(override)
	if err != nil {
		return err
	}
	d.flags[path] = override
	d.unreadFlags[path] = true
	return d.values.BindFlagValue(path, boundFlag{override})
}

// place returns the path of an override's key. It adds the keys and sections that the file lacks to the tree, so that
// they are checked, and enter a point's Written, like any others.
func (d *document) place(override Override) (path string, err error) {
	current := d.tree
	for rest := override.Key; ; {
		var step string
		switch {
		case current.kind == listEntry:
			step, rest, err = cutItem(current, rest)
		case strings.HasPrefix(rest, "[0]."): // A lone value stands for a list of one.
			rest = strings.TrimPrefix(rest, "[0].")
			continue
		case current.kind == mappingEntry:
			step, rest, err = cutName(current.names, rest)
		default:
			err = fmt.Errorf("lies inside the single value on line %d, which has no keys", current.line)
		}
		if err != nil {
			return "", err
		}
		path = joinPath(path, ingest.ChannelKey(step))
		if rest == "" || rest == "[0]" && !isList(childOf(current, step)) {
			if childOf(current, step) == nil {
				current.set(step, &entry{kind: nullEntry}) // The value itself comes from viper.
			}
			return path, nil
		}
		current = d.enter(current, step, path, override)
	}
}

// enter returns what stands at a step, and makes it a section if nothing does.
func (d *document) enter(parent *entry, step, path string, override Override) *entry {
	child := childOf(parent, step)
	if child == nil {
		child = &entry{}
		parent.set(step, child)
	}
	if child.kind == nullEntry {
		*child = entry{kind: mappingEntry, layer: flagLayer, origin: override.origin()}
		d.values.Set(path, child)
	}
	return child
}

func isList(e *entry) bool { return e != nil && e.kind == listEntry }

// childOf takes a step that [cutItem] or [cutName] has returned.
func childOf(parent *entry, step string) *entry {
	if parent.kind != listEntry {
		return parent.get(step)
	}
	position, _ := strconv.Atoi(step)
	return parent.items[position]
}

// cutName takes the first name off a key. As names may hold dots, that is a quoted one, or else the longest of the
// known ones that fits, or else the text up to the first dot or bracket.
func cutName(known []string, key string) (name, rest string, err error) {
	if quoted, ok := strings.CutPrefix(key, `"`); ok {
		name, rest, ok = strings.Cut(quoted, `"`)
		if !ok {
			return "", "", errors.New("lacks a closing quote")
		}
		return name, strings.TrimPrefix(rest, "."), nil
	}
	end := 0
	for i, r := range key + "." {
		if r != '.' && r != '[' {
			continue
		}
		if end == 0 || indexOfName(known, key[:i]) >= 0 {
			end = i
		}
	}
	if end == 0 || strings.HasPrefix(key, ".") {
		return "", "", errors.New("is not a key such as http.listen")
	}
	return key[:end], strings.TrimPrefix(key[end:], "."), nil
}

func indexOfName(names []string, name string) int {
	key := ingest.ChannelKey(name)
	return slices.IndexFunc(names, func(other string) bool { return ingest.ChannelKey(other) == key })
}

// cutItem takes an item of a list off a key, and returns its position. The item is written as [0], as its name, or
// as a bare number that is no item's name.
func cutItem(list *entry, key string) (position, rest string, err error) {
	names := make([]string, len(list.items))
	for i, item := range list.items {
		if name := item.get("name"); name != nil {
			names[i] = name.text
		}
	}
	var label string
	if bracketed, ok := strings.CutPrefix(key, "["); ok {
		label, rest, _ = strings.Cut(bracketed, "]")
		rest = strings.TrimPrefix(rest, ".")
	} else {
		label, rest, err = cutName(names, key)
		if err != nil {
			return "", "", err
		}
		if i := indexOfName(names, label); i >= 0 {
			return strconv.Itoa(i), rest, nil
		}
	}
	i, err := strconv.Atoi(label)
	if err != nil || i < 0 || i >= len(list.items) {
		const format = "%q is not an item of that list, which has %d; give a name, or a position counting from 0"
		return "", "", fmt.Errorf(format, label, len(list.items))
	}
	return strconv.Itoa(i), rest, nil
}

// unreadFlagFaults refuses the flags that had no effect. Unlike a variable, a flag cannot be meant for another program.
func (d *document) unreadFlagFaults() Faults {
	var faults Faults
	for _, path := range slices.Sorted(maps.Keys(d.unreadFlags)) {
		faults = append(faults, d.flags[path].fault("is not a value that this configuration uses"))
	}
	return faults
}
