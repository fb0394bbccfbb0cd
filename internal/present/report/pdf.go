package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/pipewarden/pipewarden/internal/present/chart"
)

// The page, in mm.
const (
	margin    = 15
	textWidth = 180
	lastLine  = 280
	gutter    = 2.5
	leading   = 0.46 // per point of size
)

var (
	titleStyle   = style{17, true, chart.Ink}
	headingStyle = style{13, true, chart.Ink}
	captionStyle = style{9.5, true, chart.Ink}
	bodyStyle    = style{8.3, false, chart.Ink}
	quietStyle   = style{7.8, false, chart.Grey}
)

// sheet lays things out down the page.
type sheet struct {
	*typesetter
	y       float64
	running string // names the section at the foot of its pages
}

func (r *Report) writePDF(out io.Writer) (notes []string, err error) {
	t, err := newTypesetter(r.Font)
	if err != nil {
		return nil, err
	}
	s := &sheet{typesetter: t}
	s.SetAutoPageBreak(false, 0)
	s.SetTitle(strings.Map(func(letter rune) rune { return min(letter, 0xfffd) }, r.Title), true)
	s.SetCreator("Pipewarden "+r.Version, true)
	s.SetCreationDate(r.Made)
	s.SetLineJoinStyle("round")
	s.section(r.Title, titleStyle)
	s.table(r.About())
	for _, table := range r.Summary() {
		s.table(table)
	}
	s.y += 3
	s.paragraph(disclaimer, quietStyle)
	s.reserve(22)
	s.rule(s.y+15, 90, chart.Ink)
	s.put(margin, s.y+19, "Assessed by, date and signature", quietStyle)
	for _, p := range r.Points {
		s.section(fmt.Sprintf("%d. %s", p.Rank, p.Title()), headingStyle)
		s.table(p.Facts())
		s.figures(p.Figures())
		for _, table := range p.Tables() {
			s.table(table)
		}
	}
	s.section("Constants and their sources", headingStyle)
	for _, m := range r.Materials {
		s.table(m.Table())
	}
	if lacking := s.fonts.lacking(); len(lacking) > 0 {
		notes = append(notes, fmt.Sprintf("no font has %q, so such letters are printed as their codes; name a TrueType font that has them with --font or report.font", string(lacking[:min(len(lacking), 8)])))
		s.y += 3
		s.paragraph("Letters that no font had are printed as their Unicode numbers. Set report.font to a font that has them.", quietStyle)
	}
	return notes, s.Output(out)
}

func (s *sheet) turn() {
	s.AddPage()
	s.y = margin
	number := fmt.Sprint("page ", s.PageNo())
	s.put(margin, 289, s.wrap(s.running, textWidth-25, quietStyle)[0], quietStyle)
	s.put(margin+textWidth-s.width(number, quietStyle), 289, number, quietStyle)
}

func (s *sheet) reserve(height float64) {
	if s.y+height > lastLine {
		s.turn()
	}
}

func (s *sheet) section(title string, heading style) {
	s.running = title
	s.turn()
	s.Bookmark(s.printable(title), 0, 0)
	s.paragraph(title, heading)
	s.y += 2
}

func (s *sheet) paragraph(text string, in style) {
	for _, line := range s.wrap(text, textWidth, in) {
		s.reserve(leading * in.size)
		s.y += leading * in.size
		s.put(margin, s.y-1, line, in)
	}
}

func (s *sheet) pen(p chart.Pen, scale float64) {
	s.SetDrawColor(p.Colour.RGB())
	s.SetLineWidth(p.Width * scale)
	dash := make([]float64, len(p.Dash))
	for i, length := range p.Dash {
		dash[i] = length * scale
	}
	s.SetDashPattern(dash, 0)
}

func (s *sheet) rule(y, length float64, colour chart.Colour) {
	s.pen(chart.Pen{Colour: colour, Width: 0.2}, 1)
	s.Line(margin, y, margin+length, y)
}

func (s *sheet) table(t Table) {
	if t.Title != "" {
		s.y += 4
		s.reserve(22)
		s.paragraph(t.Title, captionStyle)
	}
	if t.Note != "" {
		s.paragraph(t.Note, quietStyle)
	}
	for i, row := range t.Rows {
		cells, height := s.cells(t, row, bodyStyle)
		if turns := s.y+min(height, 60) > lastLine; t.Header != nil && (i == 0 || turns) {
			s.reserve(min(height, 60) + 6)
			header, _ := s.cells(t, t.Header, quietStyle)
			s.row(t, header, quietStyle)
		} else if turns {
			s.turn()
		}
		s.row(t, cells, bodyStyle)
	}
}

func (t Table) width(column int) float64 {
	total := 0.0
	for _, w := range t.Widths {
		total += w
	}
	return textWidth * t.Widths[column] / total
}

func (s *sheet) cells(t Table, row []string, in style) (cells [][]string, height float64) {
	for i, text := range row {
		cells = append(cells, s.wrap(text, t.width(i)-gutter, in))
		height = max(height, float64(len(cells[i]))*leading*in.size+1.2)
	}
	return cells, height
}

// row goes line by line, so that a cell may be longer than a page.
func (s *sheet) row(t Table, cells [][]string, in style) {
	for line, more := 0, true; more; line++ {
		s.reserve(leading * in.size)
		s.y, more = s.y+leading*in.size, false
		x := float64(margin)
		for i, cell := range cells {
			if look := in; line < len(cell) {
				if t.Header == nil && i == 0 {
					look.colour = chart.Grey
				}
				s.put(x, s.y-0.3, cell[line], look)
			}
			x, more = x+t.width(i), more || line+1 < len(cell)
		}
	}
	if s.y += 1.2; t.Header != nil {
		s.rule(s.y, textWidth, chart.Grid)
	}
}

func (s *sheet) figures(figures []*chart.Figure) {
	const width, scale = textWidth/2 - 3, (textWidth/2 - 3.0) / chart.Width
	const height = chart.Height*scale + 17
	for i, f := range figures {
		if i%2 == 0 {
			s.reserve(height)
		}
		left, top := margin+float64(i%2)*(width+6), s.y+8.5
		s.put(left, s.y+7, f.Title, captionStyle)
		for _, shape := range f.Shapes {
			s.shape(shape, left, top, scale)
		}
		for _, label := range f.Labels {
			look, text := style{chart.TextSize * scale * 72 / 25.4, false, label.Colour}, s.printable(label.Text)
			s.put(left+label.X*scale-label.Anchor*s.width(text, look), top+label.Y*scale, text, look)
		}
		for k, line := range s.wrap(f.Caption, width, quietStyle) {
			s.put(left, top+chart.Height*scale+3.5+float64(k)*leading*quietStyle.size, line, quietStyle)
		}
		if i%2 == 1 || i == len(figures)-1 {
			s.y += height
		}
	}
}

func (s *sheet) shape(shape chart.Shape, left, top, scale float64) {
	operation := "D"
	if shape.Width == 0 {
		operation = "F"
		s.SetFillColor(shape.Colour.RGB())
	} else {
		s.pen(shape.Pen, scale)
	}
	s.MoveTo(left+shape.Points[0].X*scale, top+shape.Points[0].Y*scale)
	for _, p := range shape.Points[1:] {
		s.LineTo(left+p.X*scale, top+p.Y*scale)
	}
	s.DrawPath(operation)
}
