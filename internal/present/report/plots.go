package report

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/present/chart"
)

var (
	dashes = []float64{5, 2.5}
	dots   = []float64{1.5, 2}

	solidInk     = chart.Pen{Colour: chart.Ink, Width: 1.8}
	dashedBlue   = chart.Pen{Colour: chart.Blue, Width: 1.4, Dash: dashes}
	dottedOrange = chart.Pen{Colour: chart.Orange, Width: 1.6, Dash: dots}
	thinGrey     = chart.Pen{Colour: chart.Grey, Width: 1}
)

// Figures are the plots of the point's history. A point with no data has none.
func (p *Point) Figures() []*chart.Figure {
	if p.Result.LastTime == nil {
		return nil
	}
	return drawn(p.damagePlot(), p.forecastPlot(), p.envelopePlot(), p.matrixPlot(), p.pathPlot(), p.coveragePlot())
}

// drawn leaves out the figures that are nil, as they had nothing to show.
func drawn(figures ...*chart.Figure) []*chart.Figure {
	return slices.DeleteFunc(figures, func(f *chart.Figure) bool { return f == nil })
}

func unix(t time.Time) float64 { return float64(t.Unix()) }

func xy(x, y float64) chart.XY { return chart.XY{X: x, Y: y} }

// dateScale returns an empty scale of Unix seconds.
func dateScale(name string) chart.Scale {
	s := chart.EmptyScale(name)
	s.Dated = true
	return s
}
