package report

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/result"
)

// signal is one line of a trend plot.
type signal struct {
	name  string
	pen   chart.Pen
	scale float64 // from the trace's unit to the plot's
	of    func(result.Bin) result.Extent
}

// Trends are the plots of the point's latest readings.
func (p *Point) Trends() []*chart.Figure {
	thinBlue := chart.Pen{Colour: chart.Blue, Width: 1}
	bore := signal{"bore", thinBlue, 1, func(b result.Bin) result.Extent { return b.Bore }}
	measured := signal{"measured", solidInk, 1, func(b result.Bin) result.Extent { return b.Temperature }}
	strain := signal{"Mises", thinBlue, 1e6, func(b result.Bin) result.Extent { return b.Strain }}
	return drawn(p.trendPlot("Temperature", "°C", bore, measured), p.trendPlot("Strain", "microstrain", strain))
}

func (p *Point) trendPlot(title, unit string, signals ...signal) *chart.Figure {
	x := dateScale("UTC")
	y := chart.EmptyScale(unit)
	lines := make([][][]chart.XY, len(signals))
	for i, s := range signals {
		lines[i] = s.lines(p.Trace)
		for _, line := range lines[i] {
			for _, v := range line {
				x.Cover(v.X)
				y.Cover(v.Y)
			}
		}
	}
	if x.Min > x.Max {
		return nil
	}
	plot := chart.NewPlot(title, x, y)
	for i, s := range signals {
		for _, line := range lines[i] {
			plot.Line(s.pen, line...)
		}
		if len(lines[i]) > 0 {
			plot.Key(s.pen, s.name)
		}
	}
	plot.Caption = fmt.Sprintf("From %.0f to %.0f %s, up to %s.", y.Min, y.Max, unit, Minute(*p.Result.LastTime))
	return plot.Figure
}

// lines pass through each bin's least and greatest value, so that no peak is hidden. A new line begins after a gap.
func (s signal) lines(trace []result.Bin) (lines [][]chart.XY) {
	const gapIntervals = 5
	var previous, interval float64 // seconds
	for _, bin := range trace {
		extent := s.of(bin)
		if extent.Min > extent.Max {
			continue
		}
		at := float64(bin.Time) / 1e9
		if len(lines) == 0 || interval > 0 && at-previous > gapIntervals*interval {
			lines = append(lines, nil)
			interval = 0
		} else {
			interval = at - previous
		}
		previous = at

		// The line goes first to the end that is nearer, so that a steady fall does not look like a saw.
		line := lines[len(lines)-1]
		near := xy(at, s.scale*float64(extent.Min))
		far := xy(at, s.scale*float64(extent.Max))
		if len(line) > 0 && line[len(line)-1].Y > (near.Y+far.Y)/2 {
			near, far = far, near
		}
		lines[len(lines)-1] = append(line, near, far)
	}
	return lines
}
