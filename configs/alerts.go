package configs

import (
	"maps"
	"math"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// ruleDraft is a rule with what the user has said about it, at this level or a wider one.
type ruleDraft struct {
	alerts.Rule
	ownWarning bool // the warning was set or turned off, so no default may replace it
	off        bool // the whole rule was turned off
}

// ruleDrafts pass from the top level to a component, and on to its points.
type ruleDrafts map[alerts.Kind]ruleDraft

func defaultRules() ruleDrafts {
	drafts := ruleDrafts{}
	for kind, rule := range alerts.DefaultRules() {
		drafts[kind] = ruleDraft{Rule: rule}
	}
	return drafts
}

// readRules returns the inherited rules with the changes that a section makes.
func readRules(section node, inherited ruleDrafts, otherKeys ...string) ruleDrafts {
	keys := otherKeys
	rules := maps.Clone(inherited)
	for _, kind := range alerts.Kinds() {
		if kind == alerts.Assessment { // A point that cannot be assessed always says so.
			continue
		}
		keys = append(keys, string(kind))
		if n := section.field(string(kind)); n.givenAsSection("warning", "critical") {
			rules[kind] = readRule(n, kind, rules[kind])
		}
	}
	section.only(keys...)
	return rules
}

func readRule(n node, kind alerts.Kind, rule ruleDraft) ruleDraft {
	rule.off = n.is("off")
	if rule.off { // The times stay, for a component or a point that turns the rule on again.
		rule.Warning = math.NaN()
		rule.Critical = math.NaN()
		rule.ownWarning = true
		return rule
	}
	n.only("warning", "critical", "for", "keep")
	rule.For = n.field("for").durationOr(rule.For, 365*day)
	rule.Keep = n.field("keep").durationOr(rule.Keep, 365*day)
	if warning := n.field("warning"); warning.given() {
		rule.Warning = readThreshold(warning, kind)
		rule.ownWarning = true
	}
	if critical := n.field("critical"); critical.given() {
		rule.Critical = readThreshold(critical, kind)
	}
	// A level that is off is NaN, for which both comparisons are false.
	switch {
	case kind == alerts.RemainingLife && rule.Warning <= rule.Critical:
		n.fault("warning (%g years) must be above critical (%g years)", rule.Warning, rule.Critical)
	case kind != alerts.RemainingLife && rule.Warning >= rule.Critical:
		n.fault("warning (%g) must be below critical (%g)", rule.Warning, rule.Critical)
	}
	return rule
}

// readThreshold returns a level in the unit of its kind of rule, or NaN if it is off.
func readThreshold(n node, kind alerts.Kind) float64 {
	if n.is("off") {
		return math.NaN()
	}
	switch kind {
	case alerts.Temperature:
		return n.temperature()
	case alerts.RampRate:
		return n.rampRate()
	case alerts.RemainingLife:
		return n.between(units.Duration, "1 d", "1000 y") / units.Year
	case alerts.Silence:
		return n.between(units.Duration, "1 s", "1 y") / 60
	case alerts.Sensor:
		return n.within(1, 1000)
	case alerts.DamageRate:
		return n.positive()
	}
	return n.share()
}

// resolve returns the rules in force. One that is off has no times, so that its alert resolves at once.
func (drafts ruleDrafts) resolve() alerts.Rules {
	rules := alerts.Rules{}
	for kind, draft := range drafts {
		if draft.off {
			draft.For = 0
			draft.Keep = 0
		}
		rules[kind] = draft.Rule
	}
	return rules
}

// withMaterialLimit adds the default warning on temperature, at the hottest that the material's creep or fatigue
// data cover. It adds none if the user has chosen the warning, or a critical level that would be met first.
func (drafts ruleDrafts) withMaterialLimit(m *Material) ruleDrafts {
	limit := m.MaxTemperature()
	rule := drafts[alerts.Temperature]
	if limit == nil || rule.ownWarning || rule.Critical <= *limit {
		return drafts
	}
	rule.Warning = *limit
	drafts = maps.Clone(drafts)
	drafts[alerts.Temperature] = rule
	return drafts
}
