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

// chartedPoints bounds the charts, each of which takes longer to add than the one before.
const chartedPoints = 20

// workbook writes numbers as numbers and text as text, so that no name can become a formula. It remembers its first error.
type workbook struct {
	file                *excelize.File
	bold, share, minute int
	err                 error
}

// The types of cell that need a number format.
type (
	share float64
	day   struct {
		life result.Life
		date *time.Time
	}
)

func (w *workbook) note(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *workbook) style(s excelize.Style) int {
	id, err := w.file.NewStyle(&s)
	w.note(err)
	return id
}

// sheet writes a header, and the rows that fill gives. A sheet that is full goes on in another.
func (w *workbook) sheet(name string, widths []float64, header []string, fill func(add func(...any))) {
	var stream *excelize.StreamWriter
	dateStyle, row, part := w.style(excelize.Style{CustomNumFmt: new("yyyy-mm-dd")}), 0, 1
	begin := func(name string) {
		_, err := w.file.NewSheet(name)
		w.note(err)
		if stream, err = w.file.NewStreamWriter(name); err != nil {
			w.note(err)
			return
		}
		w.note(stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
		cells := make([]any, len(header))
		for i, title := range header {
			w.note(stream.SetColWidth(i+1, i+1, widths[min(i, len(widths)-1)]))
			cells[i] = excelize.Cell{StyleID: w.bold, Value: title}
		}
		w.note(stream.SetRow("A1", cells))
		row = 1
	}
	begin(name)
	fill(func(values ...any) {
		if row == excelize.TotalRows && w.err == nil {
			w.note(stream.Flush())
			part++
			begin(fmt.Sprint(name, " ", part))
		}
		for i := range values {
			values[i] = w.cell(values[i], dateStyle)
		}
		if row++; w.err == nil {
			w.note(stream.SetRow(fmt.Sprint("A", row), values))
		}
	})
	if w.err == nil {
		w.note(stream.Flush())
	}
}

func (w *workbook) cell(value any, dateStyle int) any {
	switch v := value.(type) {
	case share:
		if math.IsNaN(float64(v)) {
			return "unknown"
		}
		return excelize.Cell{StyleID: w.share, Value: float64(v)}
	case time.Time:
		return excelize.Cell{StyleID: w.minute, Value: v}
	case day:
		if v.date == nil {
			return v.life.Date(nil)
		}
		return excelize.Cell{StyleID: dateStyle, Value: *v.date}
	}
	return value
}

func (r *Report) writeWorkbook(out io.Writer) error {
	w := &workbook{file: excelize.NewFile()}
	w.bold, w.share = w.style(excelize.Style{Font: &excelize.Font{Bold: true}}), w.style(excelize.Style{CustomNumFmt: new("0.0000%")})
	w.minute = w.style(excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm")})
	w.note(w.file.SetSheetName("Sheet1", "Ranking"))
	r.addRanking(w)
	r.addHistory(w)
	w.sheet("Details", []float64{36, 22, 26, 110}, []string{"Point", "Section", "Item", "Text"}, func(add func(...any)) {
		for _, p := range r.Points {
			facts := p.Facts()
			facts.Title = "Figures"
			for _, t := range []Table{facts, p.standingAlerts(), p.Warnings(), p.Method()} {
				for _, row := range t.Rows {
					add(p.Title(), t.Title, row[0], row[1])
				}
			}
		}
	})
	w.sheet("Constants", []float64{16, 18, 70, 110}, []string{"Material", "Constant", "Value", "Source"}, func(add func(...any)) {
		for _, m := range r.Materials {
			for _, c := range m.Constants {
				add(m.Name, c.Key, c.Value, c.Source)
			}
		}
	})
	w.sheet("About", []float64{24, 120}, []string{"Report", r.Title}, func(add func(...any)) {
		for _, row := range r.About().Rows {
			add(row[0], row[1])
		}
		for _, retired := range r.Retired {
			add("No longer monitored", Name(retired)+": "+Usage(retired))
		}
		add("Note", disclaimer)
	})
	if w.err == nil {
		w.note(w.file.Write(out))
	}
	return errors.Join(w.err, w.file.Close())
}

func (r *Report) addRanking(w *workbook) {
	w.sheet("Ranking", []float64{6, 24, 24, 12, 12, 12, 19}, []string{
		"Rank", "Component", "Point", "Usage", "Fatigue", "Creep", "Inspect by", "Inspection P10", "Inspection P50", "Inspection P90",
		"Envelope P10", "Envelope P50", "Envelope P90", "Coverage", "Fatigue in the period", "Creep in the period", "Warnings", "What to do",
	}, func(add func(...any)) {
		for _, p := range r.Points {
			res, l := p.Result, p.Result.Life
			var usage, by any = share(res.Usage), day{l, l.Inspection.P10}
			if l.Due {
				by = l.InspectBy()
			}
			if res.Samples == 0 || l.Status == result.NotAssessed {
				usage = Usage(res)
			}
			_, why := p.action()
			add(p.Rank, res.Component, res.Name, usage, share(res.FatigueDamage), share(res.CreepDamage), by,
				day{l, l.Inspection.P10}, day{l, l.Inspection.P50}, day{l, l.Inspection.P90}, day{l, l.Envelope.P10}, day{l, l.Envelope.P50}, day{l, l.Envelope.P90},
				share(res.Coverage), share(p.InPeriod.Fatigue), share(p.InPeriod.Creep), result.WarningCodes(res.Warnings), why)
		}
	})
}

func (r *Report) addHistory(w *workbook) {
	w.sheet("Events", []float64{36, 17, 17, 13}, []string{"Point", "Start", "End", "Kind", "From °C", "To °C", "Swing K", "Fastest K/min", "Fatigue", "Creep", "Life it cost"}, func(add func(...any)) {
		for _, p := range r.Points {
			for _, e := range p.Ranked {
				add(p.Title(), e.Start, e.End, string(e.Kind), e.From, e.To, e.Swing, e.Ramp, share(e.Fatigue), share(e.Creep), share(e.Cost))
			}
		}
	})
	w.sheet("Days", []float64{36, 17}, []string{"Point", "End", "Usage", "Fatigue that day", "Creep that day", "Monitored hours"}, func(add func(...any)) {
		for _, p := range r.Points {
			_, _, usage := p.totals()
			for i, d := range p.Daily {
				add(p.Title(), d.End, share(usage[i+1].Y/100), share(d.Fatigue), share(d.Creep), d.Monitored)
			}
		}
	})
	_, err := w.file.NewSheet("Plots")
	w.note(err)
	first := 2
	for i, p := range r.Points[:min(len(r.Points), chartedPoints)] {
		if last := first + len(p.Daily) - 1; last >= first && last <= excelize.TotalRows {
			column := func(name string) string { return fmt.Sprintf("Days!$%s$%d:$%[1]s$%[3]d", name, first, last) }
			w.note(w.file.AddChart("Plots", fmt.Sprintf("%c%d", "AI"[i%2], 1+15*(i/2)), &excelize.Chart{
				Type: excelize.Line, Title: excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: "Usage of " + p.Title()}}}, Legend: excelize.ChartLegend{Position: "none"},
				Series: []excelize.ChartSeries{{Name: "Days!$C$1", Categories: column("B"), Values: column("C"), Marker: excelize.ChartMarker{Symbol: "none"}}},
				XAxis:  excelize.ChartAxis{NumFmt: excelize.ChartNumFmt{CustomNumFmt: "yyyy-mm-dd"}}, YAxis: excelize.ChartAxis{MajorGridLines: true, NumFmt: excelize.ChartNumFmt{CustomNumFmt: "0.00%"}},
			}))
		}
		first += len(p.Daily)
	}
}
