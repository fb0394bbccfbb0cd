package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Facts gives the point's usage, forecast and coverage.
func (p *Point) Facts() Table {
	r, l := p.Result, p.Result.Life
	t := labelledTable("")
	if r.Error != "" {
		t.add("NOT ASSESSED", r.Error)
	}
	t.add("Usage", Usage(r)+": "+p.assessedDamage())
	if r.Prior != nil {
		t.add("Earlier service", byMechanism(r.PriorDamage(), " and ")+" of that: "+r.Prior.Reason)
	}
	t.add("Inspect by", l.InspectBy())
	t.add("Reaches "+Percent(l.InspectAt), band(l, l.Inspection))
	t.add("Reaches the envelope", band(l, l.Envelope))
	t.add("The forecast", l.Covers)
	if r.LastTime != nil {
		t.add("Data", Minute(*r.FirstTime)+" to "+Minute(*r.LastTime))
		t.add("Coverage", fmt.Sprintf("%s; %.1f h unmonitored in %s, and %.1f h degraded",
			Coverage(r.Coverage), r.UnmonitoredHours, describe.Count(r.Gaps, "gap"), r.DegradedHours))
		if on := r.RestsOn; on.Cause != "" {
			t.add("Resting on doubt", fmt.Sprintf("fatigue %s and creep %s on doubted readings; %s and %s on gaps",
				Percent(on.DoubtedFatigue), Percent(on.DoubtedCreep), Percent(on.GapFatigue), Percent(on.GapCreep)))
		}
		if r.CycleCount > 0 {
			t.add("Cycles", fmt.Sprintf("%.1f; the largest range is %.0f microstrain, and f_NP is %.2f",
				r.CycleCount, r.MaxRange*1e6, r.FNP))
		}
	}
	if r.Angle != nil {
		t.add("Worst angle", fmt.Sprintf("%g°", *r.Angle))
	}
	if p.period.chosen() {
		t.add("In the period", p.InPeriod.inWords())
	}
	for _, c := range r.Comparisons {
		t.add("By "+c.Model, "usage "+Percent(c.Usage)+", for comparison")
	}
	return t
}

// assessedDamage writes each mechanism's damage, in such a way that one that is not assessed does not look harmless.
func (p *Point) assessedDamage() string {
	var parts []string
	for _, m := range result.Mechanisms {
		damage := *m.Total(&p.Result)
		if damage == 0 && !m.Assessed(p.Settings) {
			parts = append(parts, m.Name+" not assessed")
		} else {
			parts = append(parts, m.Name+" "+Percent(damage))
		}
	}
	return strings.Join(parts, ", ")
}

func (a *Accrual) inWords() string {
	if a.Hours == 0 {
		return "no data"
	}
	return byMechanism(a.Damage, ", ") + "; coverage " + Coverage(a.Monitored/a.Hours)
}

// Tables are those that follow a point's figures in a report.
func (p *Point) Tables() []Table {
	method := p.Method()
	method.add("constants", "see the material "+p.Material+" at the end of this report")
	tables := []Table{p.CostliestEvents(), p.Practices(), p.firingAlerts(), p.Warnings(), p.SensorFaults(), method}
	return slices.DeleteFunc(tables, Table.Empty)
}

// CostliestEvents lists the events of the period that cost the most life.
func (p *Point) CostliestEvents() Table {
	t := Table{
		Title:  "Costliest events",
		Header: []string{"Start", "Kind", "Lasted", "From °C", "To °C", "Swing K", "Fastest K/min", "Life it cost"},
		Widths: []float64{1.7, 1, 1, 1, 1, 1, 1.3, 1.3},
	}
	for _, e := range p.Ranked {
		t.add(Minute(e.Start), string(e.Kind), duration(e.End.Sub(e.Start)),
			fmt.Sprintf("%.0f", e.From), fmt.Sprintf("%.0f", e.To), fmt.Sprintf("%.0f", e.Swing),
			fmt.Sprintf("%.1f", e.Ramp), Percent(e.Cost))
	}
	if len(p.Settings.Thermometers) == 0 {
		t.Note = "Events are found from temperature, which this point does not measure."
	} else if len(t.Rows) == 0 {
		t.Note = "No start, stop, trip or shock was found."
	}
	return t
}

// Practices sums the events by kind, so that it shows which way of running the plant costs most.
func (p *Point) Practices() Table {
	sums := result.EventSums{}
	maps.Copy(sums, p.Unlisted)
	for _, e := range p.eventsInPeriod() {
		sum := sums[e.Kind]
		sums[e.Kind] = result.EventSum{Count: sum.Count + 1, Cost: sum.Cost + e.Cost}
	}
	kinds := slices.Sorted(maps.Keys(sums))
	slices.SortStableFunc(kinds, func(a, b result.EventKind) int { return cmp.Compare(sums[b].Cost, sums[a].Cost) })

	t := Table{
		Title:  "What each practice cost",
		Header: []string{"Kind", "Number", "In all", "Each, on average", "Share of the damage"},
		Widths: []float64{1, 1, 1, 1, 1},
	}
	total := max(result.Cost(p.InPeriod.Damage), math.SmallestNonzeroFloat64)
	for _, kind := range kinds {
		sum := sums[kind]
		share := fmt.Sprintf("%.0f%%", 100*min(1, sum.Cost/total))
		t.add(string(kind), fmt.Sprint(sum.Count), Percent(sum.Cost), Percent(sum.Cost/float64(sum.Count)), share)
	}
	return t
}

func (p *Point) firingAlerts() Table {
	t := labelledTable("Alerts")
	for _, a := range p.Result.Alerts {
		if a.State != alerts.Firing {
			continue
		}
		text := a.Message
		if a.Acknowledged != nil {
			text += " Acknowledged by " + a.Acknowledged.By + "."
		}
		t.add(string(a.Level)+", "+date(&a.Time, ""), text)
	}
	return t
}

// Warnings lists the reasons to doubt the result.
func (p *Point) Warnings() Table {
	t := labelledTable("Warnings")
	for _, w := range p.Result.Warnings {
		t.add(inWords(w.Code), sentence(w.Message))
	}
	if len(t.Rows) == 0 {
		t.Note = "None."
	}
	return t
}

// SensorFaults lists the latest faults of the whole history.
func (p *Point) SensorFaults() Table {
	t := Table{
		Title:  "Latest sensor faults",
		Header: []string{"From", "To", "Channel", "Fault", "What was done"},
		Widths: []float64{1.3, 1.3, 2, 1, 1.3},
	}
	for _, f := range p.Faults {
		done := strings.TrimSpace(inWords(f.Action) + " " + f.Substitute)
		t.add(Minute(f.Start), Minute(f.End), f.Channel, inWords(f.Reason), done)
	}
	return t
}

// Method says how the point was computed, and under which settings.
func (p *Point) Method() Table {
	t := labelledTable("Methods")
	t.add("place", describe.Place(p.Settings))
	for _, line := range p.Methods {
		t.add(line.Label, line.Text)
	}
	for _, span := range slices.Backward(p.Spans) {
		t.add("since "+Minute(span.Start), "settings "+span.Hash+", Pipewarden "+span.Version)
	}
	return t
}

// Outcome sets a forecast under a scenario beside the usual one.
func Outcome(o outlook.Outcome) Table {
	t := Table{
		Note:   fmt.Sprintf("It has had %.0f starts a year.", o.StartsPerYear),
		Header: []string{"", "Inspect by", "Envelope P10", "P50", "P90"},
	}
	if status := o.Before.Status; status == result.NotEnoughHistory || status == result.NotAssessed {
		t.Note = o.Before.Covers
	}
	for _, note := range o.Notes {
		t.Note += " " + sentence(note)
	}
	addForecast := func(label string, l result.Life) {
		t.add(label, l.InspectBy(), l.Date(l.Envelope.P10), l.Date(l.Envelope.P50), l.Date(l.Envelope.P90))
	}
	addForecast("As so far", o.Before)
	addForecast("What if", o.After)
	return t
}
