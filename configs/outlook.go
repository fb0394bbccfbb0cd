package configs

import "github.com/pipewarden/pipewarden/internal/text/units"

// outlookKeys may stand at the top, on a component and on a point. The nearest counts.
var outlookKeys = []string{"alerts", "life", "events"}

// outlookDraft is an outlook that a component or a point may still change.
type outlookDraft struct {
	settings Outlook // without its rules
	rules    ruleDrafts
}

func (d outlookDraft) resolve() Outlook {
	outlook := d.settings
	outlook.Rules = d.rules.resolve()
	return outlook
}

// readTopOutlook reads the top level, which alone has defaults and notifiers.
func readTopOutlook(root node) outlookDraft {
	root.field("life").setDefaults(defaults{"inspect_at": "0.5", "least_history": "28 d", "horizon": "100 y"})
	root.field("events").setDefaults(defaults{
		"start":  "100 K",
		"shock":  "40 K",
		"fast":   "10 K/min",
		"settle": "45 min",
	})
	return readOutlook(root, outlookDraft{rules: defaultRules()}, "notify")
}

// readOutlook returns the inherited outlook with the changes that one level makes.
func readOutlook(level node, outlook outlookDraft, otherAlertKeys ...string) outlookDraft {
	outlook.rules = readRules(level.field("alerts"), outlook.rules, otherAlertKeys...)
	readLife(level.field("life"), &outlook.settings)
	readEvents(level.field("events"), &outlook.settings.Events)
	return outlook
}

func readLife(n node, outlook *Outlook) {
	const secondsPerHour = 3600
	n.only("inspect_at", "least_history", "horizon")
	if usage := n.field("inspect_at"); usage.hasValue() {
		outlook.InspectAt = usage.share()
	}
	if history := n.field("least_history"); history.hasValue() {
		outlook.LeastHistory = history.between(units.Duration, "10 d", "250 y") / secondsPerHour
	}
	if horizon := n.field("horizon"); horizon.hasValue() {
		outlook.Horizon = horizon.between(units.Duration, "1 y", "250 y") / secondsPerHour
	}
}

func readEvents(n node, events *Events) {
	n.only("start", "shock", "fast", "settle")
	if start := n.field("start"); start.hasValue() {
		events.Start = readTemperatureChange(start)
	}
	if shock := n.field("shock"); shock.hasValue() {
		events.Shock = readTemperatureChange(shock)
	}
	if fast := n.field("fast"); fast.hasValue() {
		events.Fast = fast.rampRate()
	}
	events.Settle = n.field("settle").durationOr(events.Settle, day)
}

func readTemperatureChange(n node) float64 {
	change := n.difference(units.Temperature)
	n.expect(change >= 20, "must be 20 K or more")
	return change
}
