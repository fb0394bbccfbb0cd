package engine

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
)

// Dossier is all that is known of a point, open parts included. Days are oldest first, and the other lists newest first.
type Dossier struct {
	Config   *configs.Config
	Settings *configs.Point
	Limit    int // on Cycles and Faults

	Result Result
	Cycles []Cycle
	Faults []sensors.Stretch
	Spans  []Span
	Days   []Day
	Events []Event
	// Unlisted stands for the events that an outline leaves out of Events.
	Unlisted EventSums
	Matrix   Matrix
	// These two are of the latest part alone.
	Path  *counting.Drawing
	Trace []Bin

	parts map[string]Result
}

// NewDossier returns one that has no part yet.
func NewDossier(config *configs.Config, settings *configs.Point, limit int) *Dossier {
	return &Dossier{Config: config, Settings: settings, Limit: limit, parts: map[string]Result{}}
}

// NewDossiers returns one for each point.
func NewDossiers(config *configs.Config, limit int) (dossiers []*Dossier) {
	for i := range config.Points {
		dossiers = append(dossiers, NewDossier(config, &config.Points[i], limit))
	}
	return dossiers
}

// Add takes in one origin's part: a preview of the point, what the point had booked before, and
// the result that its agent last showed, if any.
func (d *Dossier) Add(origin string, preview *Point, booked Booking, shown Result) {
	s := preview.standing(0)
	result, open := preview.resultOf(&s)
	output := preview.Take()
	if shown.Name != "" {
		result.Agent, result.Alerts, result.Alert = shown.Agent, shown.Alerts, shown.Alert
		for _, w := range shown.Warnings {
			if slices.Contains([]string{"silent", "offsets_lost", "partition_remade"}, w.Code) { // only an agent knows these
				result.Warnings = append(result.Warnings, w)
			}
		}
	}
	d.parts[origin] = result
	d.Result = Join(d.Settings, d.parts)

	output.Cycles = AppendOpen(open, output.Cycles, result.Angle)
	output.Faults = append(output.Faults, preview.history.Faults.Open...)
	if e, ok := preview.event(&s); ok {
		e.Open = true
		output.Events = append(output.Events, e)
	}
	if preview.history.Started {
		output.Days = append(output.Days, preview.openDay(&s))
	}
	output.Add(booked)
	output.Trim(result.Angle, d.Limit)
	output.Add(Booking{Cycles: d.Cycles, Faults: d.Faults, Days: d.Days, Events: d.Events})
	output.Trim(nil, d.Limit)
	d.Cycles, d.Faults, d.Days, d.Events, d.Spans = output.Cycles, output.Faults, output.Days, output.Events, slices.Concat(d.Spans, preview.history.Spans)
	slices.SortStableFunc(d.Spans, func(a, b Span) int { return b.Start.Compare(a.Start) })
	slices.SortStableFunc(d.Events, func(a, b Event) int { return b.Start.Compare(a.Start) })
	slices.SortStableFunc(d.Days, func(a, b Day) int { return a.End.Compare(b.End) })
	for i, row := range s.spots[s.worst].Matrix {
		for j, count := range row {
			d.Matrix[i][j] += count
		}
	}
	if Origins(d.parts)[0] == origin {
		if d.Trace = preview.history.Trace.all(); len(preview.spots) > 0 {
			d.Path = preview.accounts[0][s.worst].Drawing()
		}
	}
}

// Trim keeps up to limit of the latest faults, and of the latest cycles at an angle, newest first. It drops the gaps.
func (b *Booking) Trim(angle *float64, limit int) {
	b.Cycles = slices.DeleteFunc(b.Cycles, func(c Cycle) bool { return limit == 0 || !c.At(angle) })
	slices.SortStableFunc(b.Cycles, func(a, b Cycle) int { return b.End.Compare(a.End) })
	b.Faults = sensors.Sorted(b.Faults)
	slices.Reverse(b.Faults)
	b.Cycles, b.Faults, b.Gaps = b.Cycles[:min(len(b.Cycles), limit)], b.Faults[:min(len(b.Faults), limit)], nil
}

// AppendOpen adds the cycles that only a preview has booked, which a late sample may yet change.
func AppendOpen(open, previewed []Cycle, angle *float64) []Cycle {
	for _, cycle := range previewed {
		if cycle.Open = true; cycle.At(angle) {
			open = append(open, cycle)
		}
	}
	return open
}

// Costliest returns up to limit of some events, by the life that each cost.
func Costliest(events []Event, limit int) []Event {
	ranked := append([]Event{}, events...)
	slices.SortStableFunc(ranked, func(a, b Event) int { return cmp.Compare(b.Cost, a.Cost) })
	return ranked[:min(len(ranked), limit)]
}
