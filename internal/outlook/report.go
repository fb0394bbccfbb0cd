package outlook

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// agentWarnings are the codes that only a running agent can raise, so a preview of the point lacks them.
var agentWarnings = []string{"silent", "offsets_lost", "partition_remade"}

// PointReport is all that is known of a point, from all of its origins.
type PointReport struct {
	Plant    *plant.Plant
	Settings *plant.Point
	Limit    int // on Cycles and Faults

	result.History
	// Unlisted sums up the events that an outline leaves out of Events.
	Unlisted result.EventSums

	parts map[string]result.History // by origin
}

// NewPointReport returns a report that has no part yet.
func NewPointReport(monitored *plant.Plant, settings *plant.Point, limit int) *PointReport {
	return &PointReport{Plant: monitored, Settings: settings, Limit: limit, parts: map[string]result.History{}}
}

// NewPointReports returns one for each point of a plant, in order.
func NewPointReports(monitored *plant.Plant, limit int) (reports []*PointReport) {
	for i := range monitored.Points {
		reports = append(reports, NewPointReport(monitored, &monitored.Points[i], limit))
	}
	return reports
}

// Add takes in one origin's part: a preview of the point, what the point had booked before, and
// the result that its agent last showed, if any.
func (p *PointReport) Add(origin string, preview *engine.Point, booked result.Booking, shown result.Result) {
	part := preview.Part()
	part.Result.Life = forecast(p.Settings, &part.Result, part.Result.Life.Pace)
	if shown.Name != "" {
		copyAgentFields(&part.Result, &shown)
	}
	p.parts[origin] = part.History(booked, p.Limit)

	whole, origins := result.MergeHistories(p.parts, p.Limit)
	completeMerge(p.Settings, &whole.Result, origins)
	p.History = whole
}

// copyAgentFields copies what the running agent adds to the engine's result.
func copyAgentFields(to, shown *result.Result) {
	to.Agent = shown.Agent
	to.Alerts = shown.Alerts
	to.Alert = shown.Alert
	for _, w := range shown.Warnings {
		if slices.Contains(agentWarnings, w.Code) {
			to.Warnings = append(to.Warnings, w)
		}
	}
}
