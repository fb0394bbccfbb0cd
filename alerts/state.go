package alerts

import (
	"math"
	"slices"
	"time"
)

// State is where an alert stands, or what has just happened to it.
type State string

// The states. A pending alert is shown, but not announced.
const (
	Pending      State = "pending"
	Firing       State = "firing"
	Acknowledged State = "acknowledged" // only as a change: the alert goes on firing
	Resolved     State = "resolved"
)

// Reading is what a rule sees of a point.
type Reading struct {
	Value  float64 // NaN if unknown, which changes nothing
	Time   time.Time
	Detail string
	// Blind is true if the value may be too mild, as from a dead sensor. It can raise an alert, but never resolves one.
	Blind bool
	// Doubt is a sentence that opens the alert's message, if the value rests on doubted readings or on gaps.
	Doubt string
}

// Alert is a change of state or, in a [Watch], a standing one.
type Alert struct {
	Time      time.Time `json:"time"` // of the change
	Component string    `json:"component"`
	Point     string    `json:"point"`
	Rule      Kind      `json:"rule"`
	Level     Level     `json:"level"`
	State     State     `json:"state"`
	Value     float64   `json:"value"`
	Threshold float64   `json:"threshold"`
	Message   string    `json:"message"`
}

// Standing is an alert that is pending or firing.
type Standing struct {
	Alert
	LastMet      time.Time        `json:"last_met"` // when it was last not clear
	Acknowledged *Acknowledgement `json:"acknowledged,omitempty"`
}

// Acknowledgement says that someone has taken an alert in hand.
type Acknowledgement struct {
	Time time.Time `json:"time"`
	By   string    `json:"by"`
	Note string    `json:"note"`
}

// Watch is a point's standing alerts. Its methods leave it unchanged, and it can be saved as JSON.
type Watch []Standing

// Level is the highest that is firing, or "".
func (w Watch) Level() (level Level) {
	for _, s := range w {
		if s.State == Firing && level != Critical {
			level = s.Level
		}
	}
	return level
}

// Evaluate returns the watch after some readings, and the changes to announce. Each level fires on its own, so a
// jump past both reports both. It reads every kind, as an alert whose rule is off resolves at that reading's time.
func (w Watch) Evaluate(rules Rules, component, point string, read func(Kind) Reading) (next Watch, changes []Alert) {
	next = Watch{}
	for _, kind := range Kinds() {
		reading := read(kind)
		for _, level := range [...]Level{Warning, Critical} {
			s := w.find(kind, level)
			s.Component = component
			s.Point = point
			changed := s.step(rules[kind], rules.threshold(kind, level), reading)
			if changed {
				changes = append(changes, s.Alert)
			}
			if s.State == Pending || s.State == Firing {
				next = append(next, s)
			}
		}
	}
	return next, changes
}

// find returns the alert of a kind and level. It has no State if it is neither pending nor firing.
func (w Watch) find(kind Kind, level Level) Standing {
	for _, s := range w {
		if s.Rule == kind && s.Level == level {
			return s
		}
	}
	return Standing{Alert: Alert{Rule: kind, Level: level}}
}

// step applies a reading, and reports whether the alert has fired or resolved.
func (s *Standing) step(rule Rule, threshold float64, r Reading) bool {
	off := math.IsNaN(threshold)
	met := s.Rule.meets(r.Value, threshold)
	doubtful := !off && (r.Blind || math.IsNaN(r.Value))
	switch {
	case s.State == Firing:
		if !off && (doubtful || !s.Rule.clears(r.Value, threshold)) {
			s.LastMet = r.Time
		} else if off || r.Time.Sub(s.LastMet) >= rule.Keep {
			s.enter(Resolved, threshold, r)
		}
		return s.State == Resolved
	case met && s.State == "":
		s.enter(Pending, threshold, r)
	case !met && !doubtful:
		s.State = ""
	}
	if met && r.Time.Sub(s.Time) >= rule.For {
		s.enter(Firing, threshold, r)
	}
	return s.State == Firing
}

func (s *Standing) enter(state State, threshold float64, r Reading) {
	s.State = state
	s.Time = r.Time
	s.LastMet = r.Time
	if !math.IsNaN(r.Value) {
		s.Value = r.Value
	}
	if !math.IsNaN(threshold) {
		s.Threshold = threshold
	}
	if state == Resolved {
		s.Message = s.resolvedMessage(r)
	} else {
		s.Message = s.raisedMessage(r)
	}
}

// Acknowledge marks the levels of a rule that are firing now. A level that fires later needs its own.
func (w Watch) Acknowledge(kind Kind, ack Acknowledgement) (next Watch, changes []Alert) {
	next = slices.Clone(w)
	for i, s := range w {
		if s.Rule == kind && s.State == Firing && s.Acknowledged == nil {
			next[i].Acknowledged = &ack
			s.State = Acknowledged
			s.Time = ack.Time
			s.Message = ack.By + " has acknowledged: " + s.Message
			if ack.Note != "" {
				s.Message += " Note: " + ack.Note
			}
			changes = append(changes, s.Alert)
		}
	}
	return next, changes
}
