package plantyear

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Usage must be within a factor of tolerance of the truth, at both points, in requiredPercent of the years.
const (
	tolerance       = 1.5
	requiredPercent = 95
)

// Outcome is what the program made of one year.
type Outcome struct {
	Seed   uint64
	Kinds  []string // of disturbance; a clean year has none
	Notes  []string // on the disturbances' sizes and times
	Points []Point
}

// Point compares one point's result with the truth.
type Point struct {
	Name         string
	Truth, Found Damage
	Warnings     []string // the codes of those about the data
	Causes       []Cause  // of a miss
}

// Cause is a kind of disturbance that made a point miss the truth.
type Cause struct {
	Kind  string
	Named bool // by one of the point's warnings
}

// errorFactor is the factor between the usage and the truth, either way.
func (p Point) errorFactor() float64 {
	return max(p.Found.Usage/p.Truth.Usage, p.Truth.Usage/p.Found.Usage)
}

func (p Point) within() bool { return p.errorFactor() <= tolerance }

// unnamed reports a miss with a cause that no warning names, or with no cause.
func (p Point) unnamed() bool {
	return !p.within() && (len(p.Causes) == 0 || slices.ContainsFunc(p.Causes, func(c Cause) bool { return !c.Named }))
}

// Within reports whether every point is near enough to the truth.
func (o Outcome) Within() bool {
	return !slices.ContainsFunc(o.Points, func(p Point) bool { return !p.within() })
}

func (o Outcome) falselyWarned(p Point) bool { return len(o.Kinds) == 0 && len(p.Warnings) > 0 }

func (o Outcome) verdict(p Point) string {
	var causes []string
	for _, c := range p.Causes {
		if c.Named {
			causes = append(causes, c.Kind+":named")
		} else {
			causes = append(causes, c.Kind+":UNNAMED")
		}
	}
	switch {
	case !p.within():
		return "MISS(" + list(causes) + ")"
	case o.falselyWarned(p):
		return "FALSE-WARNING"
	}
	return "ok"
}

// String gives a line for each point. Each ratio is to the truth, which follows it in brackets.
func (o Outcome) String() string {
	var lines []string
	for _, p := range o.Points {
		lines = append(lines, fmt.Sprintf(
			"seed %-4d %-8s  usage %-8.3f  fatigue %.3f (%.1e)  creep %.3f (%.1e)  %s  disturbances %s  warnings %s",
			o.Seed, p.Name, p.Found.Usage/p.Truth.Usage, p.Found.Fatigue/p.Truth.Fatigue, p.Truth.Fatigue,
			p.Found.Creep/p.Truth.Creep, p.Truth.Creep, o.verdict(p), list(o.Kinds), list(p.Warnings)))
	}
	return strings.Join(lines, "\n")
}

func list(words []string) string { return cmp.Or(strings.Join(words, ","), "none") }

// Summary counts years.
type Summary struct {
	Years, Within        int
	Unnamed              int // missed the truth without a warning that names the cause
	Clean, FalselyWarned int
}

// Add counts one more.
func (s *Summary) Add(o Outcome) {
	s.Years++
	if o.Within() {
		s.Within++
	}
	if slices.ContainsFunc(o.Points, Point.unnamed) {
		s.Unnamed++
	}
	if len(o.Kinds) == 0 {
		s.Clean++
	}
	if slices.ContainsFunc(o.Points, o.falselyWarned) {
		s.FalselyWarned++
	}
}

// Passed reports whether enough years are near the truth, the others say why not, and no clean year warns.
func (s Summary) Passed() bool {
	return 100*s.Within >= requiredPercent*s.Years && s.Unnamed == 0 && s.FalselyWarned == 0
}

func (s Summary) String() string {
	return fmt.Sprintf("%d of %d years (%.1f%%) are within a factor of %v at both points; %d%% must be.\n",
		s.Within, s.Years, 100*float64(s.Within)/float64(s.Years), tolerance, requiredPercent) +
		fmt.Sprintf("%d of the other %d lack a warning that names the cause.\n", s.Unnamed, s.Years-s.Within) +
		fmt.Sprintf("%d of %d clean years carry a warning about their data.", s.FalselyWarned, s.Clean)
}
