package alerts

import (
	"fmt"
	"math"
)

// wording is how the alerts of one kind read.
type wording struct {
	title string // names the kind, if its own name will not do
	// happened says what happened. If there is a format, it takes the formatted value.
	happened string
	format   func(float64) string // nil where the value says nothing
	// The advice at each level.
	warning, critical string
}

var wordings = map[Kind]wording{
	Assessment: {
		happened: "cannot be assessed",
		critical: "Mend its configuration; until then its damage is under-counted.",
	},
	Usage: {
		happened: "has used %s of its creep-fatigue life",
		format:   percent,
		warning:  "Plan an inspection.",
		critical: "Inspect at the next opportunity.",
	},
	RemainingLife: {
		title:    "remaining life",
		happened: "has a 1 in 10 chance of reaching its envelope within %s",
		format:   inUnit(" years"),
		warning:  "Plan an inspection.",
		critical: "Inspect at the next opportunity, and consider gentler service.",
	},
	DamageRate: {
		title:    "damage rate",
		happened: "has been using %s of its life a year over the last week",
		format:   percent,
		warning:  "Look at its costliest events for the cause.",
		critical: "Find the cause in its costliest events, and ease the service now.",
	},
	LargeCycle: {
		title:    "a large cycle",
		happened: "lost %s of its life to one cycle",
		format:   percent,
		warning:  "Find out what the plant did at that time.",
		critical: "Find out what the plant did at that time, and inspect at the next opportunity.",
	},
	Temperature: {
		happened: "reached %s",
		format:   inUnit(" °C"),
		warning:  "Lower the temperature, or check the thermocouple.",
		critical: "Lower the temperature now; creep grows steeply with it.",
	},
	RampRate: {
		title:    "ramp rate",
		happened: "changed temperature at %s",
		format:   inUnit(" K/min"),
		warning:  "Slow the ramp, and check sprays and drains.",
		critical: "Slow the ramp now, and check sprays and drains.",
	},
	FNP: {
		title:    "f_NP",
		happened: "is strained out of phase, with an f_NP of %s",
		format:   inUnit(""),
		warning:  "Check its supports for a new restraint.",
		critical: "Check its supports, and have the load path reviewed.",
	},
	Sensor: {
		title:    "sensor health",
		happened: "has a failing sensor",
		warning:  "Check the sensor and its wiring; meanwhile damage may be under-counted.",
		critical: "Repair the sensors; meanwhile damage may be under-counted.",
	},
	Silence: {
		happened: "has sent no usable sample for %s",
		format:   inUnit(" min"),
		warning:  "Check the gateway and the sensors; damage is not being counted.",
		critical: "Restore its data; damage is not being counted.",
	},
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

func inUnit(unit string) func(float64) string {
	return func(value float64) string { return fmt.Sprintf("%.3g%s", value, unit) }
}

// Title names a kind for people.
func (k Kind) Title() string {
	if title := wordings[k].title; title != "" {
		return title
	}
	return string(k)
}

// raisedMessage says what happened and what to do, for an alert that is pending or firing.
func (a *Alert) raisedMessage(r Reading) string {
	words := wordings[a.Rule]
	happened := words.happened
	switch {
	case a.Rule == RemainingLife && r.Value == 0:
		happened = "has a 1 in 10 chance, or more, of having reached its envelope already"
	case words.format != nil:
		happened = fmt.Sprintf(happened, words.format(r.Value))
		happened += fmt.Sprintf(", past the %s level of %s", a.Level, words.format(a.Threshold))
	}
	if r.Detail != "" {
		happened += " (" + r.Detail + ")"
	}
	advice := words.warning
	if a.Level == Critical {
		advice = words.critical
	}
	message := fmt.Sprintf("%s/%s %s. %s", a.Component, a.Point, happened, advice)
	if r.Doubt != "" {
		return r.Doubt + " " + message
	}
	return message
}

func (a *Alert) resolvedMessage(r Reading) string {
	noun := "warning"
	if a.Level == Critical {
		noun = "critical alert"
	}
	text := fmt.Sprintf("%s/%s: the %s on %s is over", a.Component, a.Point, noun, a.Rule.Title())
	if format := wordings[a.Rule].format; format != nil && !math.IsNaN(r.Value) {
		text += "; the value is now " + format(r.Value)
	}
	return text + ". No action is needed."
}
