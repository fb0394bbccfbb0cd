package outlook

import (
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// PointReport is all that is known of a point, open parts included. Days are oldest first, and the other lists newest first.
type PointReport struct {
	Plant    *plant.Plant
	Settings *plant.Point
	Limit    int // on Cycles and Faults

	Result result.Result
	Cycles []result.Cycle
	Faults []result.Fault
	Spans  []result.Span
	Days   []result.Day
	Events []result.Event
	// Unlisted stands for the events that an outline leaves out of Events.
	Unlisted result.EventSums
	Matrix   result.Matrix
	// These two are of the latest part alone.
	Path  *counting.Drawing
	Trace []result.Bin

	parts map[string]result.Result
}

// NewPointReport returns one that has no part yet.
func NewPointReport(monitored *plant.Plant, settings *plant.Point, limit int) *PointReport {
	return &PointReport{Plant: monitored, Settings: settings, Limit: limit, parts: map[string]result.Result{}}
}

// NewPointReports returns one for each point.
func NewPointReports(monitored *plant.Plant, limit int) (dossiers []*PointReport) {
	for i := range monitored.Points {
		dossiers = append(dossiers, NewPointReport(monitored, &monitored.Points[i], limit))
	}
	return dossiers
}

// Add takes in one origin's part: a preview of the point, what the point had booked before, and
// the result that its agent last showed, if any.
func (d *PointReport) Add(origin string, preview *engine.Point, booked result.Booking, shown result.Result) {
	part := preview.Part()
	res, output := part.Result, part.Latest
	res.Life = forecast(d.Settings, &res, res.Life.Pace)
	if shown.Name != "" {
		res.Agent, res.Alerts, res.Alert = shown.Agent, shown.Alerts, shown.Alert
		for _, w := range shown.Warnings {
			if slices.Contains([]string{"silent", "offsets_lost", "partition_remade"}, w.Code) { // only an agent knows these
				res.Warnings = append(res.Warnings, w)
			}
		}
	}
	d.parts[origin] = res
	d.Result = Join(d.Settings, d.parts)

	output.Add(booked)
	output.Trim(res.Angle, d.Limit)
	output.Add(result.Booking{Cycles: d.Cycles, Faults: d.Faults, Days: d.Days, Events: d.Events})
	output.Trim(nil, d.Limit)
	d.Cycles, d.Faults, d.Days, d.Events, d.Spans = output.Cycles, output.Faults, output.Days, output.Events, slices.Concat(d.Spans, part.Spans)
	slices.SortStableFunc(d.Spans, func(a, b result.Span) int { return b.Start.Compare(a.Start) })
	slices.SortStableFunc(d.Events, func(a, b result.Event) int { return b.Start.Compare(a.Start) })
	slices.SortStableFunc(d.Days, func(a, b result.Day) int { return a.End.Compare(b.End) })
	for i, row := range part.Matrix {
		for j, count := range row {
			d.Matrix[i][j] += count
		}
	}
	if result.Origins(d.parts)[0] == origin {
		d.Trace, d.Path = part.Trace, part.Path
	}
}
