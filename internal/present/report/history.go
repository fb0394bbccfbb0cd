package report

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/result"
)

var (
	solid  = chart.Pen{Colour: chart.Ink, Width: 1.8}
	blue   = chart.Pen{Colour: chart.Blue, Width: 1.4, Dash: []float64{5, 2.5}}
	orange = chart.Pen{Colour: chart.Orange, Width: 1.6, Dash: []float64{1.5, 2}}
	limit  = chart.Pen{Colour: chart.Grey, Width: 1}
)

func unix(t time.Time) float64 { return float64(t.Unix()) }

func xy(x, y float64) chart.XY { return chart.XY{X: x, Y: y} }

func dates(name string) chart.Scale {
	s := chart.Over(name)
	s.Dated = true
	return s
}

// Figures are the plots of the point's history. One with no data has none.
func (p *Point) Figures() (figures []*chart.Figure) {
	if p.Result.LastTime == nil {
		return nil
	}
	for _, f := range []*chart.Figure{p.growth(), p.outlook(), p.interaction(), p.matrix(), p.path(), p.coverage()} {
		if f != nil {
			figures = append(figures, f)
		}
	}
	return figures
}

// totals are in per cent, at the start of the period and the end of each of its days.
func (p *Point) totals() (fatigue, creep, usage []chart.XY) {
	sum, envelope := p.before, plant.Envelope(p.Settings)
	add := func(t time.Time) {
		fatigue, creep = append(fatigue, xy(unix(t), 100*sum.Fatigue)), append(creep, xy(unix(t), 100*sum.Creep))
		usage = append(usage, xy(unix(t), 100*envelope.Usage(sum.Fatigue, sum.Creep)))
	}
	for i, day := range p.Daily {
		if i == 0 {
			add(day.Start)
		}
		sum.Fatigue, sum.Creep = sum.Fatigue+day.Fatigue, sum.Creep+day.Creep
		add(day.End)
	}
	return fatigue, creep, usage
}

func (p *Point) growth() *chart.Figure {
	fatigue, creep, usage := p.totals()
	if len(usage) == 0 {
		return nil
	}
	x, y := dates("UTC"), chart.Over("% of life")
	for _, v := range usage {
		x.Cover(v.X)
		y.Cover(0, v.Y)
	}
	plot := chart.NewPlot("Damage over time", x, y)
	plot.Line(solid, usage...)
	plot.Line(blue, fatigue...)
	plot.Line(orange, creep...)
	plot.Key(orange, "creep")
	plot.Key(blue, "fatigue")
	plot.Key(solid, "usage")
	plot.Caption = fmt.Sprintf("Usage went from %s to %s.", Percent(usage[0].Y/100), Percent(usage[len(usage)-1].Y/100))
	return plot.Figure
}

func (p *Point) outlook() *chart.Figure {
	r, l := p.Result, p.Result.Life
	if l.Status != result.Forecast {
		return nil
	}
	now, horizon := xy(unix(*r.LastTime), 100*r.Usage), unix(*r.LastTime)+3600*p.Settings.Horizon
	at := func(t *time.Time) float64 {
		if t == nil {
			return horizon
		}
		return unix(*t)
	}
	x := dates("")
	x.Cover(unix(*r.FirstTime), now.X, at(l.Envelope.P90))
	x.Cover(x.Max + 0.03*(x.Max-x.Min))
	plot := chart.NewPlot("Forecast", x, chart.Scale{Name: "usage, %", Max: max(120, now.Y)})
	_, _, usage := p.totals()
	plot.Line(solid, usage...)
	expected := []chart.XY{now}
	for _, target := range []struct {
		name  string
		usage float64
		dates result.Dates
	}{{"inspection", 100 * l.InspectAt, l.Inspection}, {"envelope", 100, l.Envelope}} {
		plot.Line(limit, xy(x.Min, target.usage), xy(x.Max, target.usage))
		plot.Write(xy(chart.Left+4, plot.At(xy(0, target.usage)).Y-6), 0, chart.Ink, target.name)
		if target.dates.P10 != nil {
			plot.Line(chart.Pen{Colour: chart.Blue, Width: 5}, xy(at(target.dates.P10), target.usage), xy(at(target.dates.P90), target.usage))
		}
		if middle := xy(at(target.dates.P50), target.usage); target.dates.P50 != nil && target.usage > now.Y {
			expected = append(expected, middle)
			plot.Mark(chart.Ink, middle)
		}
	}
	plot.Line(chart.Pen{Colour: chart.Ink, Width: 1, Dash: blue.Dash}, expected...)
	plot.Key(chart.Pen{Colour: chart.Blue, Width: 5}, "P10 to P90")
	plot.Caption = "Diamonds mark P50."
	if l.Envelope.P90 == nil {
		plot.Caption += " The band runs on beyond the horizon."
	}
	return plot.Figure
}

func (p *Point) interaction() *chart.Figure {
	r, corner := p.Result, plant.Envelope(p.Settings)
	if corner == (damage.Envelope{}) {
		corner = damage.Envelope{Fatigue: 0.5, Creep: 0.5}
	}
	x, y := chart.Scale{Name: "fatigue, %", Max: 100}, chart.Scale{Name: "creep, %", Max: 100}
	x.Cover(100 * r.FatigueDamage)
	y.Cover(100 * r.CreepDamage)
	plot := chart.NewPlot("Creep-fatigue diagram", x, y)
	for i, scale := range []float64{100 * r.Life.InspectAt, 100} {
		pen := [...]chart.Pen{orange, solid}[i]
		plot.Line(pen, xy(0, scale), xy(scale*corner.Fatigue, scale*corner.Creep), xy(scale, 0))
		plot.Key(pen, [...]string{"inspection", "envelope"}[i])
	}
	fatigue, creep, _ := p.totals()
	for i := range fatigue {
		fatigue[i] = xy(fatigue[i].Y, creep[i].Y)
	}
	plot.Line(chart.Pen{Colour: chart.Blue, Width: 1.8}, fatigue...)
	plot.Mark(chart.Blue, xy(100*r.FatigueDamage, 100*r.CreepDamage))
	plot.Caption = fmt.Sprintf("The diamond is now: fatigue %s, creep %s.", Percent(r.FatigueDamage), Percent(r.CreepDamage))
	return plot.Figure
}

func (p *Point) coverage() *chart.Figure {
	if p.InPeriod.Hours == 0 {
		return nil
	}
	x := dates("UTC")
	var shares []chart.XY
	for _, day := range p.Daily {
		x.Cover(unix(day.Start), unix(day.End))
		share := 100 * day.Monitored / math.Max(day.End.Sub(day.Start).Hours(), math.SmallestNonzeroFloat64)
		if n := len(shares); n > 0 && math.Abs(shares[n-1].Y-share) < 0.01 {
			shares[n-1].X = unix(day.End)
		} else {
			shares = append(shares, xy(unix(day.Start), share), xy(unix(day.End), share))
		}
	}
	plot := chart.NewPlot("Coverage", x, chart.Scale{Name: "% monitored", Max: 100})
	plot.Line(chart.Pen{Colour: chart.Pale}, append(shares[:len(shares):len(shares)], xy(x.Max, 0), xy(x.Min, 0))...)
	plot.Line(chart.Pen{Colour: chart.Blue, Width: 1.2}, shares...)
	plot.Caption = Coverage(p.InPeriod.Monitored/p.InPeriod.Hours) + " of this time was monitored."
	return plot.Figure
}
