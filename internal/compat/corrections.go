package compat

import (
	"regexp"
	"strings"
)

// corrections has, for each fixture, the answers that its binary had wrong, and those that follow from them. Each entry
// is a pattern for their names as a failing test prints them, such as `^header/weld life\.`, and the reason.
//
// They are the only way in which a later version may answer otherwise than a fixture does. They excuse what is counted
// anew, from a journal or from later messages. The stored values themselves must still be read back whole.
var corrections = map[Fixture]map[*regexp.Regexp]string{
	Format1: {
		of(`hot/(blind|interrupted|never-seen)`, creep):           "a gap is charged at the settled states on its two sides",
		of(`header/(weld|bore)`, creep, `holds|life\.`):           "local creep in a gap is charged likewise",
		of(`hot/beyond-the-data|thick/stratified`, creep):         "local creep in a gap is charged likewise",
		of(`nozzle/corner|thick/fluid`, creep):                    "no creep is booked below the material's threshold",
		of(`header/.*|models/.*|thick/.*`, creepRate):             "what happens once is not a rate",
		of(`header/.*|stalled/.*|hot/interrupted`, monitoredTime): "a wall that is not seen is not monitored",
		of(`hot/interrupted`, `holds|life\.pace`):                 "a wall that is not seen is not monitored",
		of(`header/.*`, `(samples|fatigue_damage)\.new`):          "what a historian left out is recovered",
	},
}

// These match a figure, and what is worked out from it.
const (
	creepRate     = `life\.pace\.(per_hour\.creep|skew|spread)`
	creep         = `creep|usage|cost$|` + creepRate
	monitoredTime = `monitored_hours|coverage|degraded|fault`
)

// of matches some figures of some points.
func of(points string, figures ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + points + `) .*(` + strings.Join(figures, "|") + `)`)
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
