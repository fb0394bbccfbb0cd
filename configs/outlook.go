package configs

import (
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// Report holds the settings of the reports.
type Report struct {
	Title string
	Font  string // a TrueType file, or empty
}

// outlookKeys may stand at the top, on a component and on a point. The nearest counts.
var outlookKeys = []string{"alerts", "life", "events"}

func defaultOutlook() Outlook {
	return Outlook{
		Rules: alerts.DefaultRules(), InspectAt: 0.5, LeastHistory: 28 * 24, Horizon: 100 * units.Year / 3600,
		Events: Events{Start: 100, Shock: 40, Fast: 10, Settle: 45 * time.Minute},
	}
}

func readOutlook(parent node, o Outlook, otherAlertKeys ...string) Outlook {
	o.Rules = readRules(parent.field("alerts"), o.Rules, otherAlertKeys...)
	set := func(n node, into *float64, read func(node) float64) {
		if n.given() {
			*into = read(n)
		}
	}
	hours := func(least string) func(node) float64 {
		return func(n node) float64 { return n.between(units.Duration, least, "250 y") / 3600 }
	}
	life := parent.field("life")
	life.only("inspect_at", "least_history", "horizon")
	set(life.field("inspect_at"), &o.InspectAt, func(n node) float64 { return n.threshold(alerts.Usage) })
	set(life.field("least_history"), &o.LeastHistory, hours("10 d"))
	set(life.field("horizon"), &o.Horizon, hours("1 y"))

	events := parent.field("events")
	events.only("start", "shock", "fast", "settle")
	change := func(n node) float64 {
		value := n.difference(units.Temperature)
		n.expect(value >= 20, "must be 20 K or more")
		return value
	}
	set(events.field("start"), &o.Events.Start, change)
	set(events.field("shock"), &o.Events.Shock, change)
	set(events.field("fast"), &o.Events.Fast, func(n node) float64 { return n.threshold(alerts.RampRate) })
	o.Events.Settle = events.field("settle").duration(o.Events.Settle, day)
	return o
}

func readReport(n node) Report {
	n.only("title", "font")
	report := Report{Title: n.field("title").text("Remaining-life report")}
	if n.field("font").given() {
		report.Font = n.field("font").filePath("")
	}
	return report
}
