// Package chart draws plots.
package chart

// Width and Height are those of every figure, in its own units. Y grows downwards.
const (
	Width  = 380
	Height = 210
	// TextSize is that of all text.
	TextSize = 10.5
)

// Colour is 0xRRGGBB.
type Colour uint32

// The colours of lines are from Okabe and Ito's palette. No figure relies on them alone.
const (
	Ink    Colour = 0x1c2730
	Grey   Colour = 0x56636e
	Grid   Colour = 0xdde2e6
	White  Colour = 0xffffff
	Blue   Colour = 0x0072b2
	Pale   Colour = 0xb9dcf0
	Orange Colour = 0xc25400
)

// RGB splits a colour.
func (c Colour) RGB() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xff), int(c & 0xff) }

// XY is a place in a figure, or a pair of values.
type XY struct{ X, Y float64 }

// Pen draws a line. With no Width it fills the shape instead.
type Pen struct {
	Colour Colour
	Width  float64
	Dash   []float64
}

// Shape is a line or an area.
type Shape struct {
	Points []XY
	Pen
}

// The anchors of a [Label].
const (
	AlignLeft   = 0
	AlignCentre = 0.5
	AlignRight  = 1
)

// Label is text on a baseline. Anchor is the share of it that lies to the left of its place.
type Label struct {
	XY
	Text   string
	Anchor float64
	Colour Colour
}

// Figure is a drawing that the page, the HTML report and the PDF all show alike. Plain
// shapes keep it fast enough for the thousand in a large report.
type Figure struct {
	Title string
	// Caption says in words what it shows.
	Caption string
	Shapes  []Shape
	Labels  []Label
}

// Draw adds a shape.
func (f *Figure) Draw(pen Pen, points ...XY) { f.Shapes = append(f.Shapes, Shape{points, pen}) }

// Box adds a rectangle between two corners.
func (f *Figure) Box(pen Pen, a, b XY) { f.Draw(pen, a, XY{b.X, a.Y}, b, XY{a.X, b.Y}, a) }

// Write adds a label.
func (f *Figure) Write(at XY, anchor float64, colour Colour, text string) {
	f.Labels = append(f.Labels, Label{at, text, anchor, colour})
}

// NameAxes writes the names below and above the plotting area.
func (f *Figure) NameAxes(x, y string) {
	f.Write(XY{(Left + Right) / 2, Height - 4}, AlignCentre, Grey, x)
	f.Write(XY{2, 12}, AlignLeft, Grey, y)
}
