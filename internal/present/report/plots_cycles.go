package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/present/chart"
	"github.com/pipewarden/pipewarden/internal/result"
)

// The shades of the rainflow matrix: of an empty class, and from few cycles to many.
var (
	emptyShade  = chart.Colour(0xf3f5f7)
	countShades = [...]chart.Colour{0xdcecf7, chart.Pale, 0x7fbde0, chart.Blue}
)

func (p *Point) matrixPlot() *chart.Figure {
	const leastRows = 5
	lowRow, highRow := len(p.Matrix), -1
	most := 0.0
	for i, row := range p.Matrix {
		if largest := slices.Max(row[:]); largest > 0 {
			lowRow = min(lowRow, i)
			highRow = i
			most = max(most, largest)
		}
	}
	if highRow < 0 {
		return nil
	}
	lowRow = max(0, min(lowRow, highRow+1-leastRows))

	f := &chart.Figure{
		Title:   "Rainflow matrix",
		Caption: "Cycles of the whole history, on all three axes. A range is up to its label.",
	}
	width := float64(chart.Right-chart.Left) / float64(len(result.MeanEdges))
	height := float64(chart.Bottom-chart.Top) / float64(highRow-lowRow+1)
	for i := lowRow; i <= highRow; i++ {
		bottom := chart.Bottom - height*float64(i-lowRow)
		baseline := bottom - height/2 + 3.5
		f.Write(xy(chart.Left-5, baseline), chart.AlignRight, chart.Grey, rangeLabel(result.SpectrumEdges[i]))
		for j, count := range p.Matrix[i] {
			left := chart.Left + width*float64(j)
			shade, ink := cellColours(count, most)
			if count > 0 {
				f.Write(xy(left+width/2, baseline), chart.AlignCentre, ink, compact(count))
			}
			f.Box(chart.Pen{Colour: shade}, xy(left+0.4, bottom-0.4), xy(left+width-0.4, bottom-height+0.4))
		}
	}
	for j, edge := range result.MeanEdges[:len(result.MeanEdges)-1] {
		f.Write(xy(chart.Left+width*float64(j+1), chart.Bottom+13), chart.AlignCentre, chart.Grey, fmt.Sprint(edge))
	}
	f.NameAxes("mean, microstrain", "range, microstrain")
	return f
}

func rangeLabel(edge float64) string {
	if math.IsInf(edge, 1) {
		return "more"
	}
	return fmt.Sprint(edge)
}

// cellColours shades a count on a logarithmic scale up to the largest, with an ink that can be read on that shade.
func cellColours(count, most float64) (shade, ink chart.Colour) {
	if count == 0 {
		return emptyShade, chart.Ink
	}
	shade = countShades[int(3.99*math.Log1p(count)/math.Log1p(most))]
	if shade == chart.Blue {
		return shade, chart.White
	}
	return shade, chart.Ink
}

// compact writes a count in few enough letters for a cell of the matrix.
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

// pathPlot is drawn in the plane of the first two axes, turned so that the first keeps its angle to the shear.
func (p *Point) pathPlot() *chart.Figure {
	if p.Path == nil || len(p.Path.Points) < 2 {
		return nil
	}
	frame := p.Path.Frame
	sin := min(1, max(-1, frame.Axes[0].Y))
	cos := math.Sqrt(1 - sin*sin)
	microstrainAlong := func(axis, v counting.Vector) float64 {
		return 1e6 * ((v.X-frame.Centre.X)*axis.X + (v.Y-frame.Centre.Y)*axis.Y + (v.Z-frame.Centre.Z)*axis.Z)
	}

	// Both scales have the same length for a microstrain, so that a circle looks like one.
	const aspect = float64(chart.Right-chart.Left) / (chart.Bottom - chart.Top)
	var points []chart.XY
	extent := 1.0
	for _, v := range p.Path.Points {
		first := microstrainAlong(frame.Axes[0], v)
		second := microstrainAlong(frame.Axes[1], v)
		at := xy(first*cos-second*sin, first*sin+second*cos)
		points = append(points, at)
		extent = max(extent, math.Abs(at.X)/aspect, math.Abs(at.Y))
	}
	extent *= 1.1
	plot := chart.NewPlot("Itoh-Sakane path",
		centredScale("microstrain from the centre of gravity", extent*aspect), centredScale("microstrain", extent))
	plot.Line(chart.Pen{Colour: chart.Blue, Width: 0.8}, points...)

	length := min(plot.X.Max/cos, plot.Y.Max/math.Abs(sin))
	axisPen := chart.Pen{Colour: chart.Orange, Width: 1.2, Dash: dashes}
	plot.Line(axisPen, xy(-length*cos, -length*sin), xy(length*cos, length*sin))
	plot.Mark(chart.Ink, xy(0, 0))
	plot.Key(axisPen, "axis I")
	plot.Caption = fmt.Sprintf("The latest %d corners, in the plane of axes I and II. "+
		"The diamond is the centre of gravity, %.0f microstrain from zero; f_NP is %.2f.",
		len(points), 1e6*frame.Centre.Length(), frame.FNP)
	return plot.Figure
}

func centredScale(name string, extent float64) chart.Scale {
	return chart.Scale{Name: name, Min: -extent, Max: extent, Exact: true}
}
