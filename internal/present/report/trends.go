package report

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/result"
)

type signal struct {
	name  string
	pen   chart.Pen
	scale float64
	of    func(result.Bin) result.Extent
}

// Trends are the plots of the point's latest readings.
func (p *Point) Trends() (figures []*chart.Figure) {
	thin := chart.Pen{Colour: chart.Blue, Width: 1}
	for _, f := range []*chart.Figure{
		p.trend("Temperature", "°C",
			signal{"bore", thin, 1, func(b result.Bin) result.Extent { return b.Bore }},
			signal{"measured", solid, 1, func(b result.Bin) result.Extent { return b.Temperature }}),
		p.trend("Strain", "microstrain", signal{"Mises", thin, 1e6, func(b result.Bin) result.Extent { return b.Strain }}),
	} {
		if f != nil {
			figures = append(figures, f)
		}
	}
	return figures
}

// trend draws each bin from its least to its greatest value, so that no peak is hidden, and breaks the line at a gap.
func (p *Point) trend(title, unit string, signals ...signal) *chart.Figure {
	x, y := dates("UTC"), chart.Over(unit)
	runs := make([][][]chart.XY, len(signals))
	for i, s := range signals {
		var last, usual float64
		for _, bin := range p.Trace {
			e, at := s.of(bin), float64(bin.Time)/1e9
			if e.Min > e.Max {
				continue
			}
			if len(runs[i]) == 0 || usual > 0 && at-last > 5*usual {
				runs[i], usual = append(runs[i], nil), 0
			} else {
				usual = at - last
			}
			run, ends := &runs[i][len(runs[i])-1], []chart.XY{xy(at, s.scale*float64(e.Min)), xy(at, s.scale*float64(e.Max))}
			if n := len(*run); n > 0 && (*run)[n-1].Y > (ends[0].Y+ends[1].Y)/2 {
				ends[0], ends[1] = ends[1], ends[0]
			}
			*run, last = append(*run, ends...), at
			x.Cover(at)
			y.Cover(ends[0].Y, ends[1].Y)
		}
	}
	if x.Min > x.Max {
		return nil
	}
	plot := chart.NewPlot(title, x, y)
	for i, s := range signals {
		for _, run := range runs[i] {
			plot.Line(s.pen, run...)
		}
		if len(runs[i]) > 0 {
			plot.Key(s.pen, s.name)
		}
	}
	plot.Caption = fmt.Sprintf("From %.0f to %.0f %s, up to %s.", y.Min, y.Max, unit, Minute(*p.Result.LastTime))
	return plot.Figure
}
