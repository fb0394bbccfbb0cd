package web

import (
	"slices"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/result"
)

// condition is a point's state in a word.
type condition struct {
	Word  string
	Class string // of the style sheet, which gives it a colour and a shape
	rank  int    // the worst is 0
}

func conditionOf(r result.Result) condition {
	switch {
	case r.Alert == alerts.Critical:
		return condition{"Critical", "critical", 0}
	case r.Alert == alerts.Warning:
		return condition{"Warning", "warning", 1}
	case r.Samples == 0:
		return condition{"No data", "unknown", 2}
	case result.HasWarning(r.Warnings, "silent"):
		return condition{"Silent", "unknown", 2}
	case r.OpenFaults() > 0:
		return condition{"Sensor fault", "unknown", 2}
	case r.Life.Due:
		return condition{"Inspect", "warning", 2}
	}
	return condition{"Normal", "normal", 3}
}

// card shows one of a point's alerts on a page.
type card struct {
	alerts.Standing
	From string // the page that shows it: "fleet" or "point"
}

// cardsOf lists a point's alerts. A level that fires hides the milder level of its rule, which comes just before it.
// Only the point's own page shows the alerts that are pending.
func cardsOf(r result.Result, page string) (cards []card) {
	for _, a := range r.Alerts {
		firing := a.State == alerts.Firing
		if last := len(cards) - 1; firing && last >= 0 && cards[last].Rule == a.Rule {
			cards = cards[:last]
		}
		if firing || page == "point" {
			cards = append(cards, card{a, page})
		}
	}
	return cards
}

// Open reports whether the alert waits for someone to acknowledge it.
func (c card) Open() bool { return c.State == alerts.Firing && c.Acknowledged == nil }

// rank is 0 for the most urgent.
func (c card) rank() int {
	switch {
	case c.Open() && c.Level == alerts.Critical:
		return 0
	case c.Open():
		return 1
	case c.State == alerts.Firing:
		return 2
	}
	return 3
}

func sortCards(cards []card) {
	slices.SortStableFunc(cards, func(a, b card) int { return a.rank() - b.rank() })
}
