package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
)

// chartedPoints bounds the charts, each of which takes longer to add than the one before.
const chartedPoints = 20

func (r *Report) writeWorkbook(out io.Writer) error {
	w := newWorkbook("Ranking")
	r.addRankingSheet(w)
	r.addEventsSheet(w)
	r.addDaysSheet(w)
	r.addPlotsSheet(w)
	r.addDetailsSheet(w)
	r.addConstantsSheet(w)
	r.addAboutSheet(w)
	return w.finish(out)
}

// mechanismTitles heads a column for each mechanism.
func mechanismTitles(suffix string) (titles []string) {
	for _, m := range result.Mechanisms {
		titles = append(titles, m.Title+suffix)
	}
	return titles
}

// mechanismCells fills the columns of [mechanismTitles].
func mechanismCells(damage life.Damage) (cells []any) {
	for _, m := range result.Mechanisms {
		cells = append(cells, share(m.Of(damage)))
	}
	return cells
}

func (r *Report) addRankingSheet(w *workbook) {
	widths := slices.Concat([]float64{6, 24, 24, 12}, slices.Repeat([]float64{12}, len(result.Mechanisms)))
	sheet := w.sheet("Ranking", append(widths, 19), slices.Concat(
		[]string{"Rank", "Component", "Point", "Usage"},
		mechanismTitles(""),
		[]string{"Inspect by", "Inspection P10", "Inspection P50", "Inspection P90"},
		[]string{"Envelope P10", "Envelope P50", "Envelope P90", "Coverage"},
		mechanismTitles(" in the period"),
		[]string{"Warnings", "What to do"},
	)...)
	defer sheet.close()
	for _, p := range r.Points {
		sheet.add(p.rankingRow()...)
	}
}

func (p *Point) rankingRow() []any {
	r, l := p.Result, p.Result.Life
	var usage any = share(r.Usage)
	if r.Samples == 0 || l.Status == result.NotAssessed {
		usage = Usage(r)
	}
	var inspectBy any = forecastDate{l, l.Inspection.P10}
	if l.Due {
		inspectBy = l.InspectBy()
	}
	dates := func(d result.Dates) []any {
		return []any{forecastDate{l, d.P10}, forecastDate{l, d.P50}, forecastDate{l, d.P90}}
	}
	_, why := p.action()
	return slices.Concat(
		[]any{p.Rank, r.Component, r.Name, usage},
		mechanismCells(r.Damage()),
		[]any{inspectBy},
		dates(l.Inspection),
		dates(l.Envelope),
		[]any{share(r.Coverage)},
		mechanismCells(p.InPeriod.Damage),
		[]any{result.WarningCodes(r.Warnings), why},
	)
}

func (r *Report) addEventsSheet(w *workbook) {
	sheet := w.sheet("Events", []float64{36, 17, 17, 13}, slices.Concat(
		[]string{"Point", "Start", "End", "Kind", "From °C", "To °C", "Swing K", "Fastest K/min"},
		mechanismTitles(""),
		[]string{"Life it cost"},
	)...)
	defer sheet.close()
	for _, p := range r.Points {
		for _, e := range p.Ranked {
			row := []any{p.Title(), e.Start, e.End, string(e.Kind), e.From, e.To, e.Swing, e.Ramp}
			sheet.add(slices.Concat(row, mechanismCells(e.Damage), []any{share(e.Cost)})...)
		}
	}
}

func (r *Report) addDaysSheet(w *workbook) {
	sheet := w.sheet("Days", []float64{36, 17}, slices.Concat(
		[]string{"Point", "End", "Usage"},
		mechanismTitles(" that day"),
		[]string{"Monitored hours"},
	)...)
	defer sheet.close()
	for _, p := range r.Points {
		usage := p.usageOverTime() // its first value is from before the first day
		for i, day := range p.Daily {
			row := []any{p.Title(), day.End, share(usage[i+1].Y / 100)}
			sheet.add(slices.Concat(row, mechanismCells(day.Damage), []any{day.Monitored})...)
		}
	}
}

// addPlotsSheet charts the usage of the most urgent points, two abreast, from their rows in the sheet of days.
func (r *Report) addPlotsSheet(w *workbook) {
	const chartColumns, chartRows = "AI", 15
	_, err := w.file.NewSheet("Plots")
	w.check(err)
	firstRow := 2
	for i, p := range r.Points[:min(len(r.Points), chartedPoints)] {
		lastRow := firstRow + len(p.Daily) - 1
		if len(p.Daily) > 0 && lastRow <= excelize.TotalRows {
			corner := fmt.Sprintf("%c%d", chartColumns[i%2], 1+chartRows*(i/2))
			w.check(w.file.AddChart("Plots", corner, usageChart(p.Title(), firstRow, lastRow)))
		}
		firstRow = lastRow + 1
	}
}

func usageChart(point string, firstRow, lastRow int) *excelize.Chart {
	column := func(name string) string { return fmt.Sprintf("Days!$%s$%d:$%s$%d", name, firstRow, name, lastRow) }
	return &excelize.Chart{
		Type:   excelize.Line,
		Title:  excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: "Usage of " + point}}},
		Legend: excelize.ChartLegend{Position: "none"},
		Series: []excelize.ChartSeries{{
			Name:       "Days!$C$1",
			Categories: column("B"),
			Values:     column("C"),
			Marker:     excelize.ChartMarker{Symbol: "none"},
		}},
		XAxis: excelize.ChartAxis{NumFmt: excelize.ChartNumFmt{CustomNumFmt: "yyyy-mm-dd"}},
		YAxis: excelize.ChartAxis{MajorGridLines: true, NumFmt: excelize.ChartNumFmt{CustomNumFmt: "0.00%"}},
	}
}

func (r *Report) addDetailsSheet(w *workbook) {
	sheet := w.sheet("Details", []float64{36, 22, 26, 110}, "Point", "Section", "Item", "Text")
	defer sheet.close()
	for _, p := range r.Points {
		facts := p.Facts()
		facts.Title = "Figures"
		for _, t := range []Table{facts, p.firingAlerts(), p.Warnings(), p.Method()} {
			for _, row := range t.Rows {
				sheet.add(p.Title(), t.Title, row[0], row[1])
			}
		}
	}
}

func (r *Report) addConstantsSheet(w *workbook) {
	sheet := w.sheet("Constants", []float64{16, 18, 70, 110}, "Material", "Constant", "Value", "Source")
	defer sheet.close()
	for _, m := range r.Materials {
		for _, c := range m.Constants {
			sheet.add(m.Name, c.Key, c.Value, c.Source)
		}
	}
}

func (r *Report) addAboutSheet(w *workbook) {
	sheet := w.sheet("About", []float64{24, 120}, "Report", r.Title)
	defer sheet.close()
	for _, row := range r.About().Rows {
		sheet.add(row[0], row[1])
	}
	for _, retired := range r.Retired {
		sheet.add("No longer monitored", Name(retired)+": "+Usage(retired))
	}
	sheet.add("Note", disclaimer)
}
