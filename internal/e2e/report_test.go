package e2e

import (
	"encoding/json"
	"fmt"
	"html"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var worldNames = []string{"主蒸気管 溶接部", "Ґратка: зварний шов їх", "Größe Überhitzer", "=1+1", "<b>bold</b>"}

// season writes 60 days of a line that runs hot for 20 hours of each, from 2026-01-01, with a point of each name.
func season(t *testing.T) (settings, file string) {
	settings = "channels: {a: {unit: microstrain}, tc: {unit: degC}}\n" +
		"components:\n  - name: line\n    material: 316h\n    points:\n"
	for i, name := range worldNames {
		settings += fmt.Sprintf(
			"      - {name: %q, gauge: a, temperature: tc, kt: 1.%d, sustained_stress: 70 MPa}\n", name, i)
	}
	var text strings.Builder
	text.WriteString("time,a,tc\n")
	for step := range 60 * 144 {
		hour := float64(step%144) / 6
		load := max(0, min(1, hour/2, (23-hour)/2))
		strain := load*(2200+300*math.Sin(float64(step/144))) + float64(step%3)
		celsius := 100 + 480*load + float64(step%2)/10
		fmt.Fprintf(&text, "%d,%.1f,%.2f\n", 1767225600+600*step, strain, celsius)
	}
	return settings, testkit.WriteFile(t, t.TempDir(), "season.csv", text.String())
}

type written struct {
	ConfigHash string `json:"config_hash"`
	Points     []struct {
		result.Result
		InPeriod struct{ Fatigue, Creep, Hours float64 } `json:"in_period"`
		Events   []result.Event
		Days     []result.Day
	}
}

func writeReport(t *testing.T, config, format string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report."+format)
	succeed(t, append([]string{"report", "--config", config, "--out", path}, args...)...)
	return path
}

func readReport(t *testing.T, config string, args ...string) (r written) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(testkit.ReadFile(t, writeReport(t, config, "json", args...))), &r))
	return r
}

func standing(r result.Result) string {
	return fmt.Sprint(figures(r), r.Usage, r.Coverage, r.Life.Envelope, r.Life.Inspection)
}

func TestThePageInfluxDBAndAllReportsGiveTheSameFigures(t *testing.T) {
	t.Parallel()
	settings, file := season(t)
	influx := testkit.InfluxDB(t)
	s, _ := newBrokerSite(t, "embedded", settings+output(influx))
	succeed(t, "import", "--config", s.config, file)
	s.start(t)
	points := s.points(t)
	stored := readReport(t, s.config)
	assessed := readReport(t, s.config, file)
	testkit.Eventually(t, "the outbox to empty", func() bool {
		return s.metric(`outbox_waiting_bytes{target="influxdb"}`) == 0
	})
	_, page := s.get("/")
	pdf := testkit.PDFText(t, writeReport(t, s.config, "pdf"))
	document := testkit.ReadFile(t, writeReport(t, s.config, "html"))
	workbook, err := excelize.OpenFile(writeReport(t, s.config, "xlsx"))
	testkit.Must(t, err)
	defer workbook.Close()
	cell := func(column string, row int) string {
		value, err := workbook.GetCellValue("Ranking", fmt.Sprint(column, row), excelize.Options{RawCellValue: column == "D"})
		testkit.Must(t, err)
		return value
	}
	slices.SortStableFunc(points, func(a, b point) int { return result.Urgency(a.Result, b.Result) })
	for rank, p := range points {
		if p.Life.Envelope.P10 == nil || standing(stored.Points[rank].Result) != standing(p.Result) ||
			standing(assessed.Points[rank].Result) != standing(p.Result) {
			t.Fatalf("the API has    %s\nthe ledger has %s\nthe file has   %s",
				standing(p.Result), standing(stored.Points[rank].Result), standing(assessed.Points[rank].Result))
		}
		end := p.Life.Envelope.P10.Format("2006-01-02")
		usage := fmt.Sprintf("%#.3g%%", 100*p.Usage)
		for name, text := range map[string]string{
			"page": html.UnescapeString(page), "html": html.UnescapeString(document), "pdf": pdf,
		} {
			heading := map[bool]string{true: "worst first", false: "most urgent first"}[name == "page"]
			_, after, _ := strings.Cut(text[max(0, strings.Index(text, heading)):], "line/"+p.Name)
			if row := after[:min(len(after), 300)]; !strings.Contains(row, usage) || !strings.Contains(row, end) {
				t.Errorf("the %s lacks %s and %s for %s: %s", name, usage, end, p.Name, row)
			}
		}
		formula, _ := workbook.GetCellFormula("Ranking", fmt.Sprint("C", rank+2))
		value, _ := strconv.ParseFloat(cell("D", rank+2), 64)
		if cell("C", rank+2) != p.Name || formula != "" ||
			math.Abs(value/p.Usage-1) > 1e-14 || cell("K", rank+2) != end {
			t.Errorf("the workbook has %q, %v, %s", cell("C", rank+2), value, cell("K", rank+2))
		}
		row := influx.Query(t, fmt.Sprintf("SELECT * FROM damage WHERE point = '%s' ORDER BY time DESC LIMIT 1", p.Name))[0]
		if row["usage"] != p.Usage || row["end_p10"] != end {
			t.Errorf("InfluxDB has %v", row)
		}
	}
	if strings.Contains(page+document, "<b>bold") || strings.Contains(document, "http://") ||
		strings.Contains(pdf, "[U+") {
		t.Error("a name has become markup or a code, or the HTML is not self-contained")
	}
	mustContain(t, pdf, stored.ConfigHash, "Costliest events", "Itoh-Sakane path", "srlife",
		"itoh-sakane, improved method")
}

func TestAPeriodAndAScenario(t *testing.T) {
	t.Parallel()
	settings, file := season(t)
	s := newSite(t, settings)
	whole := readReport(t, s.config, file).Points[0]
	january := readReport(t, s.config, "--to", "2026-01-31", file).Points[0]
	rest := readReport(t, s.config, "--from", "2026-02-01", file).Points[0]
	if len(january.Days) != 31 || len(rest.Events) != 10 || rest.Events[0].Start.Month() == 1 ||
		january.Usage != whole.Usage {
		t.Errorf("January has %d days, and the rest %v", len(january.Days), rest.Events)
	}
	testkit.Within(t, "the two periods' fatigue", january.InPeriod.Fatigue+rest.InPeriod.Fatigue,
		whole.FatigueDamage, 1e-12)
	out := filepath.Join(s.dir, "r.pdf")
	mustContain(t, refuse(t, "report", "--config", s.config, "--out", out), "holds no ledger")
	mustContain(t, refuse(t, "report", "--config", s.config, "--out", out, "--font", s.config, file),
		"not a TrueType font")
	mustContain(t, refuse(t, "report", "--config", s.config, "--out", "r.doc", file), "must end in")

	var r struct{ Points []outlook.Outcome }
	output := succeed(t, "what-if", "--config", s.config, "--json", "--hotter", "18 degF", file)
	testkit.Must(t, json.Unmarshal([]byte(output), &r))
	// Larson-Miller with 316H's constants, at 70 MPa, from 580 to 590 °C.
	x := math.Log10(70)
	parameter := 35684.60143173 - 16642.64925881*x + 7289.41927821*x*x - 1475.23899811*x*x*x
	rise := r.Points[0].After.Pace.Rate.Creep / r.Points[0].Before.Pace.Rate.Creep
	testkit.Within(t, "the creep rate's rise", rise, math.Pow(10, parameter*(1/853.15-1/863.15)), 0.01)
}

func TestAFleetIsReportedFromAnyMachine(t *testing.T) {
	t.Parallel()
	plant := steam{3, record(3000)}
	k := testkit.AnyKafka(t, 2)
	settings := plant.settings() + kafkaSource(k, "") + onlyUsage
	s := newSite(t, settings)
	k.Kcat(t, plant.keyed(0, 300))
	s.start(t)
	want := plant.unbroken(t, s.config)
	s.awaitUnbroken(t, want)
	acknowledgement := `{"component": "tee-1", "point": "weld", "rule": "usage", "by": "shift B"}`
	if code := s.post(t, "/api/v1/acknowledge", acknowledgement); code != 200 {
		t.Errorf("the acknowledgement gave %d", code)
	}
	s.process.Signal(t, syscall.SIGKILL)
	for _, p := range readReport(t, newSite(t, settings).config).Points {
		if !slices.ContainsFunc(want, func(w point) bool { return standing(w.Result) == standing(p.Result) }) {
			t.Errorf("the report has %s", standing(p.Result))
		}
		if p.Name == "weld" && (p.Alerts[0].Acknowledged != nil) != (p.Component == "tee-1") {
			t.Errorf("%s has %+v", p.Component, p.Alerts)
		}
	}
}
