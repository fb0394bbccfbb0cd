package chart

import "math"

// The edges of a figure's plotting area.
const (
	Left   = 50
	Top    = 24
	Right  = Width - 16
	Bottom = Height - 32
)

// Plot is a figure with axes.
type Plot struct {
	*Figure
	X, Y Scale

	legendLeft float64 // where the keys so far begin
}

// NewPlot draws the axes.
func NewPlot(title string, x, y Scale) *Plot {
	p := &Plot{Figure: &Figure{Title: title}, X: x, Y: y, legendLeft: Right}
	xTicks := p.X.layOut()
	yTicks := p.Y.layOut()
	grid := Pen{Colour: Grid, Width: 0.6}
	for _, t := range xTicks {
		at := p.At(XY{t.at, p.Y.Min})
		p.Draw(grid, at, XY{at.X, Top})
		centre := min(at.X, Width-3*float64(len(t.label))) // the last label must not run off the figure
		p.Write(XY{centre, Bottom + 13}, AlignCentre, Grey, t.label)
	}
	for _, t := range yTicks {
		at := p.At(XY{p.X.Min, t.at})
		p.Draw(grid, at, XY{Right, at.Y})
		p.Write(XY{Left - 5, at.Y + 3.5}, AlignRight, Grey, t.label)
	}
	p.NameAxes(x.Name, y.Name)
	return p
}

// At places values in the plotting area, or at its edge.
func (p *Plot) At(v XY) XY {
	return XY{Left + (Right-Left)*p.X.share(v.X), Bottom - (Bottom-Top)*p.Y.share(v.Y)}
}

// Line draws values, leaving out those that are not numbers or too close together to see.
func (p *Plot) Line(pen Pen, values ...XY) {
	var points []XY
	for i, v := range values {
		at := p.At(v)
		if at.isNaN() {
			continue
		}
		if len(points) == 0 || i == len(values)-1 || at.visiblyApartFrom(points[len(points)-1]) {
			points = append(points, at)
		}
	}
	if len(points) > 1 {
		p.Draw(pen, points...)
	}
}

func (v XY) isNaN() bool { return math.IsNaN(v.X + v.Y) }

func (v XY) visiblyApartFrom(other XY) bool { return math.Abs(v.X-other.X)+math.Abs(v.Y-other.Y) > 0.7 }

// Mark draws a diamond.
func (p *Plot) Mark(colour Colour, v XY) {
	const r = 4.5
	if at := p.At(v); !at.isNaN() {
		p.Draw(Pen{Colour: colour}, XY{at.X - r, at.Y}, XY{at.X, at.Y - r}, XY{at.X + r, at.Y}, XY{at.X, at.Y + r})
	}
}

// Key adds to the legend, from the right.
func (p *Plot) Key(pen Pen, name string) {
	const letterWidth = 6.2
	start := p.legendLeft - letterWidth*float64(len([]rune(name)))
	p.Write(XY{start, 12}, AlignLeft, Ink, name)
	p.Draw(pen, XY{start - 20, 8.5}, XY{start - 4, 8.5})
	p.legendLeft = start - 28
}
