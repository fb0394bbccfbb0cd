package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/result"
)

func compact(n float64) string {
	switch {
	case n >= 1e6:
		return fmt.Sprintf("%.3gM", n/1e6)
	case n >= 1e4:
		return fmt.Sprintf("%.3gk", n/1e3)
	case n >= 100:
		return fmt.Sprintf("%.0f", n)
	}
	return fmt.Sprint(n)
}

func (p *Point) matrix() *chart.Figure {
	low, high, most := len(p.Matrix), -1, 0.0
	for i, row := range p.Matrix {
		if largest := slices.Max(row[:]); largest > 0 {
			low, high, most = min(low, i), i, max(most, largest)
		}
	}
	if high < 0 {
		return nil
	}
	low = max(0, min(low, high-4))
	f := &chart.Figure{Title: "Rainflow matrix", Caption: "Cycles of the whole history, on all three axes. A range is up to its label."}
	width, height := float64(chart.Right-chart.Left)/float64(len(result.MeanEdges)), float64(chart.Bottom-chart.Top)/float64(high-low+1)
	for i := low; i <= high; i++ {
		bottom := chart.Bottom - height*float64(i-low)
		f.Write(xy(chart.Left-5, bottom-height/2+3.5), 1, chart.Grey, map[bool]string{true: "more", false: fmt.Sprint(result.SpectrumEdges[i])}[i == len(p.Matrix)-1])
		for j, count := range p.Matrix[i] {
			left, shade, ink := chart.Left+width*float64(j), chart.Colour(0xf3f5f7), chart.Ink
			if count > 0 {
				if shade = [...]chart.Colour{0xdcecf7, chart.Pale, 0x7fbde0, chart.Blue}[int(3.99*math.Log1p(count)/math.Log1p(most))]; shade == chart.Blue {
					ink = chart.White
				}
				f.Write(xy(left+width/2, bottom-height/2+3.5), 0.5, ink, compact(count))
			}
			f.Box(chart.Pen{Colour: shade}, xy(left+0.4, bottom-0.4), xy(left+width-0.4, bottom-height+0.4))
		}
	}
	for j, edge := range result.MeanEdges[:len(result.MeanEdges)-1] {
		f.Write(xy(chart.Left+width*float64(j+1), chart.Bottom+13), 0.5, chart.Grey, fmt.Sprint(edge))
	}
	f.Write(xy((chart.Left+chart.Right)/2, chart.Height-4), 0.5, chart.Grey, "mean, microstrain")
	f.Write(xy(2, 12), 0, chart.Grey, "range, microstrain")
	return f
}

// path is drawn in the plane of the first two axes, turned so that the first keeps its angle to the shear.
func (p *Point) path() *chart.Figure {
	if p.Path == nil || len(p.Path.Points) < 2 {
		return nil
	}
	frame := p.Path.Frame
	sin := min(1, max(-1, frame.Axes[0].Y))
	cos := math.Sqrt(1 - sin*sin)
	flatten := func(v counting.Vector) chart.XY {
		project := func(axis counting.Vector) float64 {
			return 1e6 * ((v.X-frame.Centre.X)*axis.X + (v.Y-frame.Centre.Y)*axis.Y + (v.Z-frame.Centre.Z)*axis.Z)
		}
		along, across := project(frame.Axes[0]), project(frame.Axes[1])
		return xy(along*cos-across*sin, along*sin+across*cos)
	}
	const aspect = float64(chart.Right-chart.Left) / (chart.Bottom - chart.Top)
	var points []chart.XY
	reach := 1.0
	for _, v := range p.Path.Points {
		at := flatten(v)
		points, reach = append(points, at), max(reach, math.Abs(at.X)/aspect, math.Abs(at.Y))
	}
	reach *= 1.1
	plot := chart.NewPlot("Itoh-Sakane path", chart.Scale{Name: "microstrain from the centre of gravity", Min: -reach * aspect, Max: reach * aspect, Exact: true}, chart.Scale{Name: "microstrain", Min: -reach, Max: reach, Exact: true})
	plot.Line(chart.Pen{Colour: chart.Blue, Width: 0.8}, points...)
	length := min(plot.X.Max/cos, plot.Y.Max/math.Abs(sin))
	axis := chart.Pen{Colour: chart.Orange, Width: 1.2, Dash: blue.Dash}
	plot.Line(axis, xy(-length*cos, -length*sin), xy(length*cos, length*sin))
	plot.Mark(chart.Ink, xy(0, 0))
	plot.Key(axis, "axis I")
	plot.Caption = fmt.Sprintf("The latest %d corners, in the plane of axes I and II. The diamond is the centre of gravity, %.0f microstrain from zero; f_NP is %.2f.",
		len(points), 1e6*frame.Centre.Length(), frame.FNP)
	return plot.Figure
}
