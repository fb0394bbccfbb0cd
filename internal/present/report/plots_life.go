package report

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/result"
)

// mechanismPens are taken in the order of [result.Mechanisms].
var mechanismPens = []chart.Pen{dashedBlue, dottedOrange, thinGrey}

// runningTotal is a point's damage up to some time.
type runningTotal struct {
	time   time.Time
	damage life.Damage
}

// runningTotals are those at the start of the period, and at the end of each of its days.
func (p *Point) runningTotals() []runningTotal {
	if len(p.Daily) == 0 {
		return nil
	}
	sum := p.before
	totals := []runningTotal{{p.Daily[0].Start, sum}}
	for _, day := range p.Daily {
		sum = result.AddDamage(sum, day.Damage)
		totals = append(totals, runningTotal{day.End, sum})
	}
	return totals
}

// overTime gives a share of life in per cent, against Unix seconds.
func overTime(totals []runningTotal, share func(life.Damage) float64) (curve []chart.XY) {
	for _, total := range totals {
		curve = append(curve, xy(unix(total.time), 100*share(total.damage)))
	}
	return curve
}

func (p *Point) usageOverTime() []chart.XY {
	envelope := plant.Envelope(p.Settings)
	return overTime(p.runningTotals(), func(d life.Damage) float64 { return envelope.Usage(d.Fatigue, d.Creep) })
}

func (p *Point) damagePlot() *chart.Figure {
	usage := p.usageOverTime()
	if len(usage) == 0 {
		return nil
	}
	x := dateScale("UTC")
	y := chart.EmptyScale("% of life")
	for _, v := range usage {
		x.Cover(v.X)
		y.Cover(0, v.Y)
	}
	plot := chart.NewPlot("Damage over time", x, y)
	plot.Line(solidInk, usage...)
	totals := p.runningTotals()
	pen := func(mechanism int) chart.Pen { return mechanismPens[mechanism%len(mechanismPens)] }
	for i, m := range result.Mechanisms {
		plot.Line(pen(i), overTime(totals, m.Of)...)
	}
	for i, m := range slices.Backward(result.Mechanisms) { // the legend grows from the right
		plot.Key(pen(i), m.Name)
	}
	plot.Key(solidInk, "usage")
	first, last := usage[0], usage[len(usage)-1]
	plot.Caption = fmt.Sprintf("Usage went from %s to %s.", Percent(first.Y/100), Percent(last.Y/100))
	return plot.Figure
}

func (p *Point) forecastPlot() *chart.Figure {
	r, l := p.Result, p.Result.Life
	if l.Status != result.Forecast {
		return nil
	}
	now := xy(unix(*r.LastTime), 100*r.Usage)
	dateOrHorizon := func(t *time.Time) float64 {
		if t == nil {
			return now.X + 3600*p.Settings.Horizon
		}
		return unix(*t)
	}
	x := dateScale("")
	x.Cover(unix(*r.FirstTime), now.X, dateOrHorizon(l.Envelope.P90))
	x.Cover(x.Max + 0.03*(x.Max-x.Min))
	plot := chart.NewPlot("Forecast", x, chart.Scale{Name: "usage, %", Max: max(120, now.Y)})
	plot.Line(solidInk, p.usageOverTime()...)

	bandPen := chart.Pen{Colour: chart.Blue, Width: 5}
	expected := []chart.XY{now}
	drawLimit := func(name string, usage float64, dates result.Dates) {
		plot.Line(thinGrey, xy(x.Min, usage), xy(x.Max, usage))
		plot.Write(xy(chart.Left+4, plot.At(xy(0, usage)).Y-6), chart.AlignLeft, chart.Ink, name)
		if dates.P10 != nil {
			plot.Line(bandPen, xy(unix(*dates.P10), usage), xy(dateOrHorizon(dates.P90), usage))
		}
		if dates.P50 != nil && usage > now.Y {
			median := xy(unix(*dates.P50), usage)
			expected = append(expected, median)
			plot.Mark(chart.Ink, median)
		}
	}
	drawLimit("inspection", 100*l.InspectAt, l.Inspection)
	drawLimit("envelope", 100, l.Envelope)
	plot.Line(chart.Pen{Colour: chart.Ink, Width: 1, Dash: dashes}, expected...)
	plot.Key(bandPen, "P10 to P90")
	plot.Caption = "Diamonds mark P50."
	if l.Envelope.P90 == nil {
		plot.Caption += " The band runs on beyond the horizon."
	}
	return plot.Figure
}

// envelopePlot is the creep-fatigue interaction diagram, which has those two mechanisms by its nature.
func (p *Point) envelopePlot() *chart.Figure {
	r := p.Result
	corner := plant.Envelope(p.Settings)
	if corner == (damage.Envelope{}) {
		corner = damage.Envelope{Fatigue: 0.5, Creep: 0.5} // the linear sum
	}
	now := xy(100*r.FatigueDamage, 100*r.CreepDamage)
	x := chart.Scale{Name: "fatigue, %", Max: 100}
	y := chart.Scale{Name: "creep, %", Max: 100}
	x.Cover(now.X)
	y.Cover(now.Y)
	plot := chart.NewPlot("Creep-fatigue diagram", x, y)

	drawLimit := func(name string, pen chart.Pen, usage float64) {
		plot.Line(pen, xy(0, usage), xy(usage*corner.Fatigue, usage*corner.Creep), xy(usage, 0))
		plot.Key(pen, name)
	}
	drawLimit("inspection", dottedOrange, 100*r.Life.InspectAt)
	drawLimit("envelope", solidInk, 100)

	var track []chart.XY
	for _, total := range p.runningTotals() {
		track = append(track, xy(100*total.damage.Fatigue, 100*total.damage.Creep))
	}
	plot.Line(chart.Pen{Colour: chart.Blue, Width: 1.8}, track...)
	plot.Mark(chart.Blue, now)
	plot.Caption = fmt.Sprintf("The diamond is now: fatigue %s, creep %s.",
		Percent(r.FatigueDamage), Percent(r.CreepDamage))
	return plot.Figure
}

func (p *Point) coveragePlot() *chart.Figure {
	if p.InPeriod.Hours == 0 {
		return nil
	}
	x := dateScale("UTC")
	var steps []chart.XY
	for _, day := range p.Daily {
		start, end := unix(day.Start), unix(day.End)
		x.Cover(start, end)
		percent := 100 * day.Monitored / max(day.Period().Hours, math.SmallestNonzeroFloat64)
		if last := len(steps) - 1; last >= 0 && math.Abs(steps[last].Y-percent) < 0.01 {
			steps[last].X = end
		} else {
			steps = append(steps, xy(start, percent), xy(end, percent))
		}
	}
	area := append(slices.Clip(steps), xy(x.Max, 0), xy(x.Min, 0))
	plot := chart.NewPlot("Coverage", x, chart.Scale{Name: "% monitored", Max: 100})
	plot.Line(chart.Pen{Colour: chart.Pale}, area...)
	plot.Line(chart.Pen{Colour: chart.Blue, Width: 1.2}, steps...)
	plot.Caption = Coverage(p.InPeriod.Monitored/p.InPeriod.Hours) + " of this time was monitored."
	return plot.Figure
}
