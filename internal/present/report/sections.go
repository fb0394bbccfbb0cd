package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/result"
)

const disclaimer = "This report informs an engineer's assessment, and is certified to no code. Usage is the way to the creep-fatigue envelope: 100% is on it. " +
	"P10 is the date with a 1 in 10 chance of being too late; 'inspect by' is the P10 of the inspection threshold. Times are UTC."

// Table is text for people. With no Header, each row is a label and its value.
type Table struct {
	Title  string
	Note   string // under the title; all there is if there are no rows
	Header []string
	Widths []float64 // relative
	Rows   [][]string
}

// Percent writes a share of life, to three digits.
func Percent(share float64) string {
	switch size := math.Abs(share); {
	case math.IsNaN(share):
		return "unknown"
	case size == 0:
		return "0%"
	case size < 1e-7:
		return "<0.00001%"
	case size >= 1e3:
		return ">100000%"
	}
	return fmt.Sprintf("%.*f%%", max(0, 2-int(math.Floor(math.Log10(100*math.Abs(share))))), 100*share)
}

// Usage never passes a point with no data for an unused one.
func Usage(r result.Result) string {
	switch {
	case r.Samples == 0 && r.Prior == nil:
		return "no data"
	case r.Life.Status == result.NotAssessed && r.Usage == 0:
		return string(result.NotAssessed)
	case r.Samples == 0 || r.Error != "":
		return "over " + Percent(r.Usage)
	}
	return Percent(r.Usage)
}

// Coverage is rounded down, so that 100% means no gap at all.
func Coverage(share float64) string { return fmt.Sprintf("%.1f%%", math.Floor(1000*share+1e-9)/10) }

func band(l result.Life, d result.Dates) string {
	if d.P10 == nil {
		return l.Date(nil)
	}
	return fmt.Sprintf("P10 %s, P50 %s, P90 %s", l.Date(d.P10), l.Date(d.P50), l.Date(d.P90))
}

// About says how to reproduce the report.
func (r *Report) About() Table {
	t := Table{Widths: []float64{1, 5}, Rows: [][]string{
		{"Made", Minute(r.Made) + " UTC, from " + r.Source},
		{"Period", r.Period.String() + map[bool]string{true: "; usage and forecasts are those of the whole history"}[r.Period.chosen()]},
		{"Reproduce with", "Pipewarden " + r.Version + ", configuration " + r.ConfigHash},
	}}
	if r.Simulated {
		t.Rows = append(t.Rows, []string{"SIMULATED", "All data in this report is simulated, and describes no real plant."})
	}
	return t
}

// Summary is the first page's tables.
func (r *Report) Summary() []Table {
	const listed = 12
	actions := Table{Title: "What to inspect, and by when", Header: []string{"When", "Point", "Why"}, Widths: []float64{1, 2.6, 4.4}}
	ranking := Table{
		Title: "All points, most urgent first", Header: []string{"#", "Point", "Usage", "Inspect by", "Envelope P10", "P50", "P90", "Coverage", "Warnings"},
		Widths: []float64{0.5, 3.4, 1.1, 1.5, 1.6, 1.5, 1.5, 1.25, 1.25},
	}
	for _, p := range r.Points {
		result, l := p.Result, p.Result.Life
		ranking.Rows = append(ranking.Rows, []string{
			fmt.Sprint(p.Rank), p.Title(), Usage(result), l.InspectBy(), l.Date(l.Envelope.P10), l.Date(l.Envelope.P50), l.Date(l.Envelope.P90),
			Coverage(result.Coverage), fmt.Sprint(len(result.Warnings)),
		})
		if when, why := p.action(); why != "" {
			actions.Rows = append(actions.Rows, []string{when, p.Title(), why})
		}
	}
	if more := len(actions.Rows) - listed; more > 0 {
		actions.Rows, actions.Note = actions.Rows[:listed], fmt.Sprintf("The %d most urgent. The table below has the other %d.", listed, more)
	} else if len(actions.Rows) == 0 {
		actions.Note = "No point reaches its inspection threshold within the horizon."
	}
	tables := []Table{actions, ranking}
	if len(r.Retired) > 0 {
		tables = append(tables, Retired(r.Retired))
	}
	return tables
}

// Retired lists the points that are no longer configured.
func Retired(results []result.Result) Table {
	t := Table{Title: "No longer monitored", Note: "These points have a record, but are not in the configuration.", Header: []string{"Point", "Usage", "Data to"}, Widths: []float64{4, 1, 1}}
	for _, r := range results {
		t.Rows = append(t.Rows, []string{Name(r), Usage(r), date(r.LastTime, "none")})
	}
	return t
}

func (p *Point) action() (when, why string) {
	r, l := p.Result, p.Result.Life
	cause := map[bool]string{true: "creep", false: "fatigue"}[r.CreepDamage > r.FatigueDamage]
	switch {
	case r.Usage >= l.InspectAt:
		return "now", fmt.Sprintf("It has used %s, mostly in %s, and its threshold is %s.", Percent(r.Usage), cause, Percent(l.InspectAt))
	case l.Due:
		return "now", fmt.Sprintf("It has used %s, mostly in %s. With the material's scatter it may have passed its threshold.", Percent(r.Usage), cause)
	case l.Inspection.P10 != nil:
		return l.InspectBy(), fmt.Sprintf("It has used %s, mostly in %s, and may reach its threshold by then.", Percent(r.Usage), cause)
	case l.Status == result.BeyondHorizon:
		return "", ""
	}
	return "unknown", l.Covers
}

// Facts are the point's figures.
func (p *Point) Facts() Table {
	r, l := p.Result, p.Result.Life
	t := Table{Widths: []float64{1.5, 5}}
	add := func(applies bool, label, format string, args ...any) {
		if applies {
			t.Rows = append(t.Rows, []string{label, fmt.Sprintf(format, args...)})
		}
	}
	add(r.Error != "", "NOT ASSESSED", "%s", r.Error)
	part := func(assessed bool, damage float64) string {
		if !assessed && damage == 0 {
			return "not assessed"
		}
		return Percent(damage)
	}
	add(true, "Usage", "%s: fatigue %s, creep %s", Usage(r), part(len(p.Settings.Spots) > 0, r.FatigueDamage), part(plant.AssessesCreep(p.Settings), r.CreepDamage))
	if r.Prior != nil {
		add(true, "Earlier service", "fatigue %s and creep %s of that: %s", Percent(r.Prior.Fatigue), Percent(r.Prior.Creep), r.Prior.Reason)
	}
	add(true, "Inspect by", "%s", l.InspectBy())
	add(true, "Reaches "+Percent(l.InspectAt), "%s", band(l, l.Inspection))
	add(true, "Reaches the envelope", "%s", band(l, l.Envelope))
	add(true, "The forecast", "%s", l.Covers)
	if r.LastTime != nil {
		add(true, "Data", "%s to %s", Minute(*r.FirstTime), Minute(*r.LastTime))
		add(true, "Coverage", "%s; %.1f h unmonitored in %s, and %.1f h degraded", Coverage(r.Coverage), r.UnmonitoredHours, describe.Count(r.Gaps, "gap"), r.DegradedHours)
		add(r.CycleCount > 0, "Cycles", "%.1f; the largest range is %.0f microstrain, and f_NP is %.2f", r.CycleCount, r.MaxRange*1e6, r.FNP)
	}
	if r.Angle != nil {
		add(true, "Worst angle", "%g°", *r.Angle)
	}
	in := p.InPeriod
	add(p.period.chosen() && in.Hours > 0, "In the period", "fatigue %s, creep %s; coverage %s", Percent(in.Fatigue), Percent(in.Creep), Coverage(in.Monitored/in.Hours))
	add(p.period.chosen() && in.Hours == 0, "In the period", "no data")
	for _, c := range r.Comparisons {
		add(true, "By "+c.Model, "usage %s, for comparison", Percent(c.Usage))
	}
	return t
}

// Practices sums the events by kind, so that it shows which practice hurts.
func (p *Point) Practices() Table {
	t := Table{Title: "What each practice cost", Header: []string{"Kind", "Number", "In all", "Each, on average", "Share of the damage"}, Widths: []float64{1, 1, 1, 1, 1}}
	sums := result.EventSums{}
	maps.Copy(sums, p.Unlisted)
	for _, e := range p.events() {
		sum := sums[e.Kind]
		sums[e.Kind] = result.EventSum{Count: sum.Count + 1, Cost: sum.Cost + e.Cost}
	}
	kinds := slices.Sorted(maps.Keys(sums))
	slices.SortStableFunc(kinds, func(a, b result.EventKind) int { return cmp.Compare(sums[b].Cost, sums[a].Cost) })
	for _, kind := range kinds {
		sum := sums[kind]
		share := min(1, sum.Cost/max(p.InPeriod.Fatigue+p.InPeriod.Creep, math.SmallestNonzeroFloat64))
		t.Rows = append(t.Rows, []string{string(kind), fmt.Sprint(sum.Count), Percent(sum.Cost), Percent(sum.Cost / float64(sum.Count)), fmt.Sprintf("%.0f%%", 100*share)})
	}
	return t
}

// CostliestEvents lists them.
func (p *Point) CostliestEvents() Table {
	t := Table{Title: "Costliest events", Header: []string{"Start", "Kind", "Lasted", "From °C", "To °C", "Swing K", "Fastest K/min", "Life it cost"}, Widths: []float64{1.7, 1, 1, 1, 1, 1, 1.3, 1.3}}
	for _, e := range p.Ranked {
		t.Rows = append(t.Rows, []string{
			Minute(e.Start), string(e.Kind), lasted(e.End.Sub(e.Start)), fmt.Sprintf("%.0f", e.From), fmt.Sprintf("%.0f", e.To),
			fmt.Sprintf("%.0f", e.Swing), fmt.Sprintf("%.1f", e.Ramp), Percent(e.Cost),
		})
	}
	if len(p.Settings.Thermometers) == 0 {
		t.Note = "Events are found from temperature, which this point does not measure."
	} else if len(t.Rows) == 0 {
		t.Note = "No start, stop, trip or shock was found."
	}
	return t
}

func lasted(d time.Duration) string {
	if d < 100*time.Minute {
		return fmt.Sprintf("%.0f min", math.Ceil(d.Minutes()))
	}
	return fmt.Sprintf("%.1f h", d.Hours())
}

// Warnings lists the reasons to doubt the result.
func (p *Point) Warnings() Table {
	t := Table{Title: "Warnings", Widths: []float64{1.5, 5}}
	for _, w := range p.Result.Warnings {
		t.Rows = append(t.Rows, []string{strings.ReplaceAll(w.Code, "_", " "), sentence(w.Message)})
	}
	if len(t.Rows) == 0 {
		t.Note = "None."
	}
	return t
}

// SensorFaults lists the latest.
func (p *Point) SensorFaults() Table {
	t := Table{Title: "Latest sensor faults", Header: []string{"From", "To", "Channel", "Fault", "What was done"}, Widths: []float64{1.3, 1.3, 2, 1, 1.3}}
	for _, f := range p.Faults {
		t.Rows = append(t.Rows, []string{Minute(f.Start), Minute(f.End), f.Channel, strings.ReplaceAll(string(f.Reason), "_", " "), strings.TrimSpace(strings.ReplaceAll(string(f.Action), "_", " ") + " " + f.Substitute)})
	}
	return t
}

// Method says how the point was computed, and under which settings.
func (p *Point) Method() Table {
	t := Table{Title: "Methods", Widths: []float64{1.5, 5}, Rows: [][]string{{"place", describe.Place(p.Settings)}}}
	for _, line := range p.Methods {
		t.Rows = append(t.Rows, []string{line.Label, line.Text})
	}
	for _, span := range slices.Backward(p.Spans) {
		t.Rows = append(t.Rows, []string{"since " + Minute(span.Start), "settings " + span.Hash + ", Pipewarden " + span.Version})
	}
	return t
}

func (p *Point) standingAlerts() Table {
	t := Table{Title: "Alerts", Widths: []float64{1.5, 5}}
	for _, a := range p.Result.Alerts {
		if a.State != alerts.Firing {
			continue
		}
		if t.Rows = append(t.Rows, []string{string(a.Level) + ", " + date(&a.Time, ""), a.Message}); a.Acknowledged != nil {
			t.Rows[len(t.Rows)-1][1] += " Acknowledged by " + a.Acknowledged.By + "."
		}
	}
	return t
}

// Tables are those that follow a point's figures in a report.
func (p *Point) Tables() []Table {
	method := p.Method()
	method.Rows = append(method.Rows, []string{"constants", "see the material " + p.Material + " at the end of this report"})
	return slices.DeleteFunc([]Table{p.CostliestEvents(), p.Practices(), p.standingAlerts(), p.Warnings(), p.SensorFaults(), method}, Table.Empty)
}

// Empty reports whether the table has nothing to say.
func (t Table) Empty() bool { return len(t.Rows) == 0 && t.Note == "" }

// Table lists the material's constants with their sources.
func (m Material) Table() Table {
	t := Table{Title: "Material " + m.Name, Note: m.Title, Header: []string{"Constant", "Value", "Source"}, Widths: []float64{1.1, 3, 3}}
	for _, c := range m.Constants {
		t.Rows = append(t.Rows, []string{c.Key, c.Value, c.Source})
	}
	return t
}

// Outcome sets a forecast under a scenario beside the usual one.
func Outcome(o outlook.Outcome) Table {
	t := Table{Header: []string{"", "Inspect by", "Envelope P10", "P50", "P90"}, Note: fmt.Sprintf("It has had %.0f starts a year.", o.StartsPerYear)}
	if s := o.Before.Status; s == result.NotEnoughHistory || s == result.NotAssessed {
		t.Note = o.Before.Covers
	}
	for i, l := range []result.Life{o.Before, o.After} {
		t.Rows = append(t.Rows, []string{[...]string{"As so far", "What if"}[i], l.InspectBy(), l.Date(l.Envelope.P10), l.Date(l.Envelope.P50), l.Date(l.Envelope.P90)})
	}
	for _, note := range o.Notes {
		t.Note += " " + sentence(note)
	}
	return t
}
