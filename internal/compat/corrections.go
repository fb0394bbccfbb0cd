package compat

import "regexp"

// corrections has, for each fixture, the answers that its binary had wrong, and those that follow from them. Each entry
// is a pattern for their names as a failing test prints them, such as `^header/weld life\.`, and the reason.
//
// They are the only way in which a later version may answer otherwise than a fixture does. They excuse what is counted
// anew, from a journal or from later messages. The stored values themselves must still be read back whole.
var corrections = map[Fixture]map[*regexp.Regexp]string{
	Format1: {
		creepOf(`hot/(blind|interrupted|never-seen)`): "a gap is charged at the settled states on its two sides",
		creepOf(`nozzle/corner|thick/fluid`):          "no creep is booked below the material's threshold",
	},
}

// creepOf matches the creep of some points, and what is worked out from it.
func creepOf(points string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + points + `) .*(creep|usage|life\.pace\.(skew|spread))`)
}

// beyondCorrection matches what a point can only have from its stored record, and no method of counting changes.
var beyondCorrection = regexp.MustCompile(`^retired| (component|name|prior|spans)\b`)

// Corrected reports whether a value among the fixture's answers has been corrected since they were given.
func (f Fixture) Corrected(name string) bool {
	for pattern := range corrections[f] {
		if pattern.MatchString(name) {
			return !beyondCorrection.MatchString(name)
		}
	}
	return false
}
