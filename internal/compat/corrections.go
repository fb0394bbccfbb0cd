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

		of(loopFNP, fatigue):                                   "f_NP is found on each cycle's own loop",
		of(`header/weld|models/planes`, `comparisons`):         "a compared model finds f_NP likewise",
		of(`edge/weld|live/on-change`, `costliest_cycle|skew`): "cycles that cost alike change places with their f_NP",
		of(`header/(bore|spent)`, `events`):                    "the costliest events follow their fatigue",
		of(`models/compared`, `alert`):                         "its alerts follow its fatigue",
		regexp.MustCompile(`^alerts| rank$`):                   "the log of alerts and the ranking follow all of these",
	},
}

// These match a figure, and what is worked out from it.
const (
	creepRate     = `life\.pace\.(per_hour\.creep|skew|spread)`
	creep         = `creep|usage|cost$|` + creepRate
	monitoredTime = `monitored_hours|coverage|degraded|fault`
	fatigue       = `open_cycles|costliest_cycle|cycle_count|f_np|max_range|fatigue|usage|life\.pace\.(skew|spread)`
)

// loopFNP matches the points of format 1 whose open cycles are rated otherwise by the default f_np.
const loopFNP = `header/(bore|spent)|hot/(interrupted|never-seen)|leaping/weld|models/compared|nozzle/corner|` +
	`shaken/section|thick/.*|voting/split`

// of matches some figures of some points.
func of(points string, figures ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + points + `) .*(` + strings.Join(figures, "|") + `)`)
}

// beyondCorrection matches what a point can only have from its stored record, such as its booked cycles.
var beyondCorrection = regexp.MustCompile(`^retired| (component|name|prior|spans|cycles)\b`)

// Corrected reports whether a value among the fixture's answers has been corrected since they were given.
func (f Fixture) Corrected(name string) bool {
	for pattern := range corrections[f] {
		if pattern.MatchString(name) {
			return !beyondCorrection.MatchString(name)
		}
	}
	return false
}
