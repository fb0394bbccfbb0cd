package report

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/result"
)

const disclaimer = "This report informs an engineer's assessment, and is certified to no code. " +
	"Usage is the way to the creep-fatigue envelope: 100% is on it. " +
	"P10 is the date with a 1 in 10 chance of being too late; 'inspect by' is the P10 of the inspection threshold. " +
	"Times are UTC."

// listedActions is how many points the first table names.
const listedActions = 12

// About says how to reproduce the report.
func (r *Report) About() Table {
	period := r.Period.String()
	if r.Period.chosen() {
		period += "; usage and forecasts are those of the whole history"
	}
	t := Table{Widths: []float64{1, 5}}
	t.add("Made", Minute(r.Made)+" UTC, from "+r.Source)
	t.add("Period", period)
	t.add("Reproduce with", "Pipewarden "+r.Version+", configuration "+r.ConfigHash)
	if r.Simulated {
		t.add("SIMULATED", "All data in this report is simulated, and describes no real plant.")
	}
	return t
}

// Summary is the first page's tables.
func (r *Report) Summary() []Table {
	tables := []Table{r.actions(), r.ranking()}
	if len(r.Retired) > 0 {
		tables = append(tables, Retired(r.Retired))
	}
	return tables
}

func (r *Report) actions() Table {
	t := Table{
		Title:  "What to inspect, and by when",
		Header: []string{"When", "Point", "Why"},
		Widths: []float64{1, 2.6, 4.4},
	}
	for _, p := range r.Points {
		if when, why := p.action(); why != "" {
			t.add(when, p.Title(), why)
		}
	}
	if more := len(t.Rows) - listedActions; more > 0 {
		t.Rows = t.Rows[:listedActions]
		t.Note = fmt.Sprintf("The %d most urgent. The table below has the other %d.", listedActions, more)
	} else if len(t.Rows) == 0 {
		t.Note = "No point reaches its inspection threshold within the horizon."
	}
	return t
}

// action says when to inspect the point and why, or nothing if that lies beyond the horizon.
func (p *Point) action() (when, why string) {
	r, l := &p.Result, &p.Result.Life
	used := fmt.Sprintf("It has used %s, mostly in %s", Percent(r.Usage), r.MainMechanism().Name)
	switch {
	case r.Usage >= l.InspectAt:
		return "now", used + ", and its threshold is " + Percent(l.InspectAt) + "."
	case l.Due:
		return "now", used + ". With the material's scatter it may have passed its threshold."
	case l.Inspection.P10 != nil:
		return l.InspectBy(), used + ", and may reach its threshold by then."
	case l.Status == result.BeyondHorizon:
		return "", ""
	}
	return "unknown", l.Covers
}

func (r *Report) ranking() Table {
	t := Table{
		Title:  "All points, most urgent first",
		Header: []string{"#", "Point", "Usage", "Inspect by", "Envelope P10", "P50", "P90", "Coverage", "Warnings"},
		Widths: []float64{0.5, 3.4, 1.1, 1.5, 1.6, 1.5, 1.5, 1.25, 1.25},
	}
	for _, p := range r.Points {
		l := p.Result.Life
		t.add(fmt.Sprint(p.Rank), p.Title(), Usage(p.Result),
			l.InspectBy(), l.Date(l.Envelope.P10), l.Date(l.Envelope.P50), l.Date(l.Envelope.P90),
			Coverage(p.Result.Coverage), fmt.Sprint(len(p.Result.Warnings)))
	}
	return t
}

// Retired lists the points that are no longer configured.
func Retired(results []result.Result) Table {
	t := Table{
		Title:  "No longer monitored",
		Note:   "These points have a record, but are not in the configuration.",
		Header: []string{"Point", "Usage", "Data to"},
		Widths: []float64{4, 1, 1},
	}
	for _, r := range results {
		t.add(Name(r), Usage(r), date(r.LastTime, "none"))
	}
	return t
}

// Table lists the material's constants with their sources.
func (m Material) Table() Table {
	t := Table{
		Title:  "Material " + m.Name,
		Note:   m.Title,
		Header: []string{"Constant", "Value", "Source"},
		Widths: []float64{1.1, 3, 3},
	}
	for _, c := range m.Constants {
		t.add(c.Key, c.Value, c.Source)
	}
	return t
}
