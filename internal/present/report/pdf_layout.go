package report

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/present/chart"
)

// The A4 page, in mm.
const (
	margin     = 15
	textWidth  = 180
	lastLine   = 280
	footerLine = 289
	gutter     = 2.5  // between the columns of a table
	rowPadding = 1.2  // under a row of a table
	leading    = 0.46 // the height of a line, for each point of its size
)

var (
	titleStyle   = style{17, true, chart.Ink}
	headingStyle = style{13, true, chart.Ink}
	captionStyle = style{9.5, true, chart.Ink}
	bodyStyle    = style{8.3, false, chart.Ink}
	noteStyle    = style{7.8, false, chart.Grey}
)

// layout places text, tables and figures down the pages of a PDF.
type layout struct {
	*typesetter
	y      float64 // how far down the page is filled, in mm
	footer string  // names the section at the foot of its pages
}

func (l *layout) newPage() {
	l.AddPage()
	l.y = margin
	number := fmt.Sprint("page ", l.PageNo())
	l.put(margin, footerLine, l.wrap(l.footer, textWidth-25, noteStyle)[0], noteStyle)
	l.put(margin+textWidth-l.width(number, noteStyle), footerLine, number, noteStyle)
}

func (l *layout) fits(height float64) bool { return l.y+height <= lastLine }

// reserve begins a new page unless a height fits on this one.
func (l *layout) reserve(height float64) {
	if !l.fits(height) {
		l.newPage()
	}
}

// nextLine moves down by one line of text.
func (l *layout) nextLine(in style) {
	l.reserve(leading * in.size)
	l.y += leading * in.size
}

func (l *layout) section(title string, heading style) {
	l.footer = title
	l.newPage()
	l.Bookmark(l.printable(title), 0, 0)
	l.paragraph(title, heading)
	l.y += 2
}

func (l *layout) paragraph(text string, in style) {
	for _, line := range l.wrap(text, textWidth, in) {
		l.nextLine(in)
		l.put(margin, l.y-1, line, in)
	}
}

// usePen takes a pen whose lengths are in units of scale mm.
func (l *layout) usePen(p chart.Pen, scale float64) {
	l.SetDrawColor(p.Colour.RGB())
	l.SetLineWidth(p.Width * scale)
	dash := make([]float64, len(p.Dash))
	for i, length := range p.Dash {
		dash[i] = length * scale
	}
	l.SetDashPattern(dash, 0)
}

func (l *layout) rule(y, length float64, colour chart.Colour) {
	l.usePen(chart.Pen{Colour: colour, Width: 0.2}, 1)
	l.Line(margin, y, margin+length, y)
}

// table repeats the header on each page.
func (l *layout) table(t Table) {
	// A row that is taller than this, in mm, may begin on one page and end on the next.
	const unbrokenHeight = 60
	if t.Title != "" {
		l.y += 4
		l.reserve(22)
		l.paragraph(t.Title, captionStyle)
	}
	if t.Note != "" {
		l.paragraph(t.Note, noteStyle)
	}
	for i, row := range t.Rows {
		cells := l.wrapCells(t, row, bodyStyle)
		height := min(float64(mostLines(cells))*leading*bodyStyle.size+rowPadding, unbrokenHeight)
		if t.Header != nil && (i == 0 || !l.fits(height)) {
			l.reserve(height + 6)
			l.row(t, l.wrapCells(t, t.Header, noteStyle), noteStyle)
		} else {
			l.reserve(height)
		}
		l.row(t, cells, bodyStyle)
	}
}

// columnWidth is in mm.
func columnWidth(t Table, column int) float64 {
	total := 0.0
	for _, w := range t.Widths {
		total += w
	}
	return textWidth * t.Widths[column] / total
}

// wrapCells returns the lines of each cell in a row.
func (l *layout) wrapCells(t Table, row []string, in style) (cells [][]string) {
	for i, text := range row {
		cells = append(cells, l.wrap(text, columnWidth(t, i)-gutter, in))
	}
	return cells
}

func mostLines(cells [][]string) (lines int) {
	for _, cell := range cells {
		lines = max(lines, len(cell))
	}
	return lines
}

// row goes line by line, so that a cell may be longer than a page.
func (l *layout) row(t Table, cells [][]string, in style) {
	for line := range mostLines(cells) {
		l.nextLine(in)
		x := float64(margin)
		for i, cell := range cells {
			cellStyle := in
			if t.Header == nil && i == 0 {
				cellStyle.colour = chart.Grey // a label
			}
			if line < len(cell) {
				l.put(x, l.y-0.3, cell[line], cellStyle)
			}
			x += columnWidth(t, i)
		}
	}
	l.y += rowPadding
	if t.Header != nil {
		l.rule(l.y, textWidth, chart.Grid)
	}
}

// Figures stand two abreast. Lengths are in mm.
const (
	figureGap    = 6
	figureWidth  = (textWidth - figureGap) / 2.0
	figureScale  = figureWidth / chart.Width // for each of a figure's own units
	figureHeight = chart.Height*figureScale + 17
)

func (l *layout) figures(figures []*chart.Figure) {
	for i := 0; i < len(figures); i += 2 {
		l.reserve(figureHeight)
		l.figure(figures[i], margin)
		if i+1 < len(figures) {
			l.figure(figures[i+1], margin+figureWidth+figureGap)
		}
		l.y += figureHeight
	}
}

func (l *layout) figure(f *chart.Figure, left float64) {
	const labelPoints = chart.TextSize * figureScale * 72 / 25.4
	top := l.y + 8.5
	l.put(left, l.y+7, f.Title, captionStyle)
	for _, shape := range f.Shapes {
		l.shape(shape, left, top)
	}
	for _, label := range f.Labels {
		in := style{size: labelPoints, colour: label.Colour}
		text := l.printable(label.Text)
		l.put(left+label.X*figureScale-label.Anchor*l.width(text, in), top+label.Y*figureScale, text, in)
	}
	for i, line := range l.wrap(f.Caption, figureWidth, noteStyle) {
		l.put(left, top+chart.Height*figureScale+3.5+float64(i)*leading*noteStyle.size, line, noteStyle)
	}
}

func (l *layout) shape(shape chart.Shape, left, top float64) {
	const stroke, fill = "D", "F"
	operation := stroke
	if shape.Width == 0 {
		operation = fill
		l.SetFillColor(shape.Colour.RGB())
	} else {
		l.usePen(shape.Pen, figureScale)
	}
	l.MoveTo(left+shape.Points[0].X*figureScale, top+shape.Points[0].Y*figureScale)
	for _, p := range shape.Points[1:] {
		l.LineTo(left+p.X*figureScale, top+p.Y*figureScale)
	}
	l.DrawPath(operation)
}
