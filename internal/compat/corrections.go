package compat

import (
	"regexp"
	"slices"
)

// correction names some answers that a released binary had wrong, or that follow from such a one.
type correction struct {
	// values matches their names, as a failing test prints them: "header/weld life.due", for example.
	values *regexp.Regexp
	reason string
}

// corrections are the only way in which a later version may answer otherwise than a fixture does. They excuse what is
// counted anew, from a journal or from later messages. The stored values themselves must still be read back whole.
var corrections = map[Fixture][]correction{}

// beyondCorrection matches what a point can only have from its stored record, and no method of counting changes.
var beyondCorrection = regexp.MustCompile(`^retired| (component|name|prior|spans)\b`)

// Corrected reports whether a value among the fixture's answers has been corrected since they were given.
func (f Fixture) Corrected(name string) bool {
	matches := func(c correction) bool { return c.values.MatchString(name) }
	return !beyondCorrection.MatchString(name) && slices.ContainsFunc(corrections[f], matches)
}
