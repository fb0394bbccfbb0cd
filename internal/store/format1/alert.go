package format1

import "time"

// Alert is a change of an alert's state. The outbox holds one JSON object to a line for each notifier.
type Alert struct {
	Time      time.Time `json:"time"` // of the change
	Component string    `json:"component"`
	Point     string    `json:"point"`
	Rule      string    `json:"rule"`      // such as "usage"
	Level     string    `json:"level"`     // "warning" or "critical"
	State     string    `json:"state"`     // "pending", "firing", "acknowledged" or "resolved"
	Value     float64   `json:"value"`     // in the rule's unit
	Threshold float64   `json:"threshold"` // in the rule's unit
	Message   string    `json:"message"`
}

// AlertStanding is an alert that is pending or firing, as a [Result] holds it.
type AlertStanding struct {
	Alert
	LastMet      time.Time             `json:"last_met"` // when the value was last not clear of the threshold
	Acknowledged *AlertAcknowledgement `json:"acknowledged,omitempty"`
}

// AlertAcknowledgement says who has taken an alert in hand, and when.
type AlertAcknowledgement struct {
	Time time.Time `json:"time"`
	By   string    `json:"by"`
	Note string    `json:"note"`
}
