package result

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// Gap is a stretch in which a point lacked something that it needs, with nothing in its place.
type Gap struct {
	Start   int64  `json:"start"` // Unix nanoseconds
	End     int64  `json:"end"`
	Channel string `json:"channel"` // the first that was missed
}

// Action is what a point did about a fault.
type Action string

// The actions. docs/sensors.md explains them.
const (
	Interpolated Action = "interpolated"
	Substituted  Action = "substituted"
	OtherGauges  Action = "other_gauges"
	Kept         Action = "kept"
	Rejoined     Action = "rejoined"
	Unmonitored  Action = "unmonitored"
	NotNeeded    Action = "not_needed"
)

// Fault is a time in which a channel was rejected, doubted or substituted.
type Fault struct {
	Channel    string        `json:"channel"`
	Reason     ingest.Reason `json:"reason"`
	Action     Action        `json:"action"`
	Substitute string        `json:"substitute,omitempty"`
	Start      time.Time     `json:"start"`
	End        time.Time     `json:"end"`
	Open       bool          `json:"open"` // it may yet grow
}

// SortFaults orders stretches by their starts.
func SortFaults(stretches []Fault) []Fault {
	slices.SortStableFunc(stretches, func(a, b Fault) int { return a.Start.Compare(b.Start) })
	return stretches
}
