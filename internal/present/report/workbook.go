package report

import (
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/pipewarden/pipewarden/internal/result"
)

// workbook writes numbers as numbers and text as text, so that no name can become a formula.
type workbook struct {
	file *excelize.File
	err  error // the first

	boldStyle, shareStyle, minuteStyle, dateStyle int
}

// share is a cell that shows a fraction in per cent.
type share float64

// forecastDate is a cell that shows one of a forecast's dates, or why there is none.
type forecastDate struct {
	life result.Life
	date *time.Time
}

func newWorkbook(firstSheet string) *workbook {
	w := &workbook{file: excelize.NewFile()}
	w.boldStyle = w.style(excelize.Style{Font: &excelize.Font{Bold: true}})
	w.shareStyle = w.style(excelize.Style{CustomNumFmt: new("0.0000%")})
	w.minuteStyle = w.style(excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm")})
	w.dateStyle = w.style(excelize.Style{CustomNumFmt: new("yyyy-mm-dd")})
	w.check(w.file.SetSheetName("Sheet1", firstSheet))
	return w
}

// check keeps the first error, which [workbook.finish] returns.
func (w *workbook) check(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *workbook) style(s excelize.Style) int {
	id, err := w.file.NewStyle(&s)
	w.check(err)
	return id
}

func (w *workbook) finish(out io.Writer) error {
	if w.err == nil {
		w.check(w.file.Write(out))
	}
	return errors.Join(w.err, w.file.Close())
}

func (w *workbook) cell(value any) any {
	switch v := value.(type) {
	case share:
		if math.IsNaN(float64(v)) {
			return "unknown"
		}
		return excelize.Cell{StyleID: w.shareStyle, Value: float64(v)}
	case time.Time:
		return excelize.Cell{StyleID: w.minuteStyle, Value: v}
	case forecastDate:
		if v.date == nil {
			return v.life.Date(nil)
		}
		return excelize.Cell{StyleID: w.dateStyle, Value: *v.date}
	}
	return value
}

// worksheet streams rows under a header. When a sheet is full, the rows go on in another with a number in its name.
type worksheet struct {
	book   *workbook
	name   string
	widths []float64 // of the columns; the last is also that of any further ones
	header []string

	stream *excelize.StreamWriter
	sheets int // begun so far
	rows   int // in the current sheet
}

// sheet begins a worksheet, which must be closed before the next is begun.
func (w *workbook) sheet(name string, widths []float64, header ...string) *worksheet {
	s := &worksheet{book: w, name: name, widths: widths, header: header}
	s.begin()
	return s
}

func (s *worksheet) begin() {
	w := s.book
	s.sheets++
	name := s.name
	if s.sheets > 1 {
		name = fmt.Sprint(s.name, " ", s.sheets)
	}
	_, err := w.file.NewSheet(name)
	w.check(err)
	s.stream, err = w.file.NewStreamWriter(name)
	w.check(err)
	if w.err != nil {
		return
	}
	w.check(s.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	cells := make([]any, len(s.header))
	for i, title := range s.header {
		w.check(s.stream.SetColWidth(i+1, i+1, s.widths[min(i, len(s.widths)-1)]))
		cells[i] = excelize.Cell{StyleID: w.boldStyle, Value: title}
	}
	w.check(s.stream.SetRow("A1", cells))
	s.rows = 1
}

func (s *worksheet) add(values ...any) {
	if s.rows == excelize.TotalRows {
		s.close()
		s.begin()
	}
	if s.book.err != nil {
		return
	}
	for i, value := range values {
		values[i] = s.book.cell(value)
	}
	s.rows++
	s.book.check(s.stream.SetRow(fmt.Sprint("A", s.rows), values))
}

func (s *worksheet) close() {
	if s.book.err == nil {
		s.book.check(s.stream.Flush())
	}
}
