package chart

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

var svgAnchors = map[float64]string{AlignLeft: "start", AlignCentre: "middle", AlignRight: "end"}

// SVG is the figure for a page.
func (f *Figure) SVG() template.HTML {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg viewBox="0 0 %d %d" role="img" aria-label="%s" font-size="%g" stroke-linejoin="round">`,
		Width, Height, html.EscapeString(f.Title), TextSize)
	for _, s := range f.Shapes {
		s.writeSVG(&svg)
	}
	for _, l := range f.Labels {
		fmt.Fprintf(&svg, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="#%06x">%s</text>`,
			l.X, l.Y, svgAnchors[l.Anchor], l.Colour, html.EscapeString(l.Text))
	}
	svg.WriteString("</svg>")
	return template.HTML(svg.String()) //nolint:gosec // every text in it is escaped above
}

func (s Shape) writeSVG(svg *strings.Builder) {
	svg.WriteString(`<polyline points="`)
	for _, p := range s.Points {
		fmt.Fprintf(svg, "%.1f,%.1f ", p.X, p.Y)
	}
	if s.Width == 0 {
		fmt.Fprintf(svg, `" fill="#%06x"/>`, s.Colour)
		return
	}
	fmt.Fprintf(svg, `" fill="none" stroke="#%06x" stroke-width="%g"`, s.Colour, s.Width)
	if s.Dash != nil {
		fmt.Fprintf(svg, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(s.Dash), "[]"))
	}
	svg.WriteString("/>")
}
