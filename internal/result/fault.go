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

const (
	// FaultQuiet is how long a fault must stay away before it counts as ended.
	FaultQuiet = time.Minute
	// EndedFaultsShown is how many ended faults a result lists beside the open ones.
	EndedFaultsShown = 20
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

// SortFaults orders faults by their starts, in place, and returns them.
func SortFaults(faults []Fault) []Fault {
	slices.SortStableFunc(faults, func(a, b Fault) int { return a.Start.Compare(b.Start) })
	return faults
}
