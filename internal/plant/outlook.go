package plant

import (
	"time"

	"github.com/pipewarden/pipewarden/alerts"
)

// Outlook says how a point is watched and forecast. None of it changes the damage.
type Outlook struct {
	Rules alerts.Rules
	// InspectAt is the usage by which the point is to be inspected.
	InspectAt float64
	// LeastHistory is the monitored time that a forecast needs, and Horizon how far it looks. Both are in hours.
	LeastHistory, Horizon float64
	Events                Events
}

// Events says how changes of temperature are told apart.
type Events struct {
	Start, Shock float64 // the least change, in K
	Fast         float64 // K/min
	Settle       time.Duration
}
