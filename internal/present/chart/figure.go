package chart

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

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

// SVG is the figure for a page.
func (f *Figure) SVG() template.HTML {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg viewBox="0 0 %d %d" role="img" aria-label="%s" font-size="%g" stroke-linejoin="round">`, Width, Height, html.EscapeString(f.Title), TextSize)
	for _, s := range f.Shapes {
		svg.WriteString(`<polyline points="`)
		for _, p := range s.Points {
			fmt.Fprintf(&svg, "%.1f,%.1f ", p.X, p.Y)
		}
		if s.Width == 0 {
			fmt.Fprintf(&svg, `" fill="#%06x"/>`, s.Colour)
			continue
		}
		if fmt.Fprintf(&svg, `" fill="none" stroke="#%06x" stroke-width="%g"`, s.Colour, s.Width); s.Dash != nil {
			fmt.Fprintf(&svg, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(s.Dash), "[]"))
		}
		svg.WriteString("/>")
	}
	for _, l := range f.Labels {
		fmt.Fprintf(&svg, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="#%06x">%s</text>`, l.X, l.Y, [...]string{"start", "middle", "end"}[int(2*l.Anchor)], l.Colour, html.EscapeString(l.Text))
	}
	return template.HTML(svg.String() + "</svg>") //nolint:gosec // every text in it is escaped above
}
