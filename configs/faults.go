package configs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/pipewarden/pipewarden/ingest"
)

// Fault is one thing wrong with a configuration.
type Fault struct {
	Key     string // such as components[0].pipe.wall
	Line    int    // 0 if the value came from the environment or a flag
	Message string
}

// Faults is everything wrong with a configuration.
type Faults []Fault

func (faults Faults) Error() string {
	lines := make([]string, len(faults))
	for i, f := range faults {
		lines[i] = f.Message
		if f.Key != "" {
			lines[i] = f.Key + ": " + f.Message
		}
		if f.Line > 0 {
			lines[i] = fmt.Sprintf("line %d: %s", f.Line, lines[i])
		}
	}
	return strings.Join(lines, "\n")
}

// distinct sorts faults by line, and reports one in a template once, not once for each use.
func distinct(faults Faults) Faults {
	slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Line, b.Line) })
	seen := map[Fault]bool{}
	return slices.DeleteFunc(faults, func(f Fault) bool {
		f.Key = f.Key[strings.LastIndex(f.Key, ".")+1:]
		repeated := seen[f] && f.Line > 0
		seen[f] = true
		return repeated
	})
}

// fault records what is wrong at this place. Only a key's first fault is kept, because a value that cannot be read
// would also fail every later check on it.
func (n node) fault(format string, args ...any) {
	if n.doc.hasFault[n.key] {
		return
	}
	f := Fault{Key: n.key, Line: n.line, Message: fmt.Sprintf(format, args...)}
	if n.overridden() {
		f.Line = 0
		f.Message += " (set by " + n.value.origin + ")"
	} else if origins := n.doc.originsInside(n.key); len(origins) > 0 {
		f.Message += " (with " + strings.Join(origins, " and ") + ")"
	}
	n.doc.faults = append(n.doc.faults, f)
	n.doc.hasFault[n.key] = true
	for i, r := range n.key {
		if r == '.' || r == '[' {
			n.doc.containsFault[n.key[:i]] = true
		}
	}
}

// expect records a fault unless ok.
func (n node) expect(ok bool, format string, args ...any) {
	if !ok {
		n.fault(format, args...)
	}
}

// check records an error, if there is one, as a fault.
func (n node) check(err error) {
	if err != nil {
		n.fault("%v", err)
	}
}

// faulty reports whether this place, or one inside it, already has a fault.
func (n node) faulty() bool { return n.doc.hasFault[n.key] || n.doc.containsFault[n.key] }

// nearest returns the known name that is spelled most like the given one.
func nearest(name string, known []string) string {
	if len(known) == 0 {
		return ""
	}
	name = ingest.ChannelKey(name)
	distance := func(other string) int { return levenshtein.ComputeDistance(name, ingest.ChannelKey(other)) }
	return slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
}
