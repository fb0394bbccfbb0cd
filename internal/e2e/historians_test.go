package e2e

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

const historiansHeader = `
materials:
  steel:
    youngs_modulus: 180 GPa
    poisson: 0.3
    expansion: 13 microstrain/K
    diffusivity: 5.5 mm2/s
    alpha_np: 0.6
    fatigue: {model: universal-slope, a: 0.007, b: 0.45}
channels: {p: {unit: MPa}, t: {unit: degC}}
components:
  - name: header
    material: steel
    pipe: {outer_diameter: 356 mm, wall: 55 mm}
    pressure: p
    points: [{name: bore, surface: inner, temperature: t, indices: {pressure: 2.8, thermal: 2}, striping: none}]
`

// scannedHeader is a day of a two-shifting header's pressure and temperature, which opens before its shut-down.
func scannedHeader(scan int) (pressure, temperature testkit.Series) {
	header := testkit.NewTwoShifting(1, 10)
	random := rand.New(rand.NewPCG(1, 0))
	return testkit.Measure(header.Pressure, scan, 0, 0.01, random), testkit.Measure(header.Outer, scan, 0, 0.05, random)
}

// longExport writes the readings from one second up to another, with one tag to a row.
func longExport(t *testing.T, pressure, temperature testkit.Series, from, to float64) string {
	type row struct {
		testkit.Reading
		tag, unit string
	}
	var rows []row
	for _, r := range pressure {
		rows = append(rows, row{r, "p", "MPa"})
	}
	for _, r := range temperature {
		rows = append(rows, row{r, "t", "degC"})
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.Second, b.Second) })
	var text strings.Builder
	text.WriteString("Tag,Time,Value,Unit\n")
	for _, r := range rows {
		if r.Second >= from && r.Second < to {
			fmt.Fprintf(&text, "%s,%.0f,%.2f,%s\n", r.tag, 1767225600+r.Second, r.Value, r.unit)
		}
	}
	return testkit.WriteFile(t, t.TempDir(), "export.csv", text.String())
}

func TestInitCheckAndAssessSayTheSameOfAnExport(t *testing.T) {
	t.Parallel()
	config := newSite(t, historiansHeader).config
	pressure, temperature := scannedHeader(60)
	slowPressure, slowTemperature := scannedHeader(300)
	for code, test := range map[string]struct {
		pressure, temperature testkit.Series
		says                  string
	}{
		"held":         {slowPressure.Held(60), slowTemperature.Held(60), "t is measured each 5 min"},
		"interpolated": {pressure, temperature.Interpolated(10), "t is drawn on straight lines"},
		"dead_band":    {pressure, temperature.DeadBand(1, 3600).Held(60), "t is stored only when it has changed by"},
		"compressed":   {pressure, temperature.SwingingDoor(0.5, 3600), "so set max_gap"},
	} {
		file := longExport(t, test.pressure, test.temperature, 0, 86400)
		warnings := assess(t, config, file).Warnings
		var message string
		for _, w := range warnings {
			if w.Code == code && strings.HasPrefix(w.Message, "t ") {
				message = w.Message
			}
		}
		mustContain(t, message, test.says)
		first, checked := succeed(t, "init", file), succeed(t, "check", "-c", config, file)
		mustContain(t, first, "# "+code+": "+message)
		mustContain(t, checked, code+": "+message)
		if strings.Contains(first+checked, "on_change") || strings.Contains(checked, "unmonitored") {
			t.Errorf("%s:\n%s\n%s", code, first, checked)
		}
		if code == "held" {
			mustContain(t, first, "undersampled: t has a measurement each 5 min")
			mustContain(t, checked, "undersampled: t has a measurement each 5 min", "a sample each 60 s would do")
		}
	}
	clean := longExport(t, pressure, temperature, 0, 86400)
	mustContain(t, succeed(t, "check", "-c", config, clean), "No channel is seen to be held", "have no gap")
}

func TestAnExportGivesInRunWhatItDoesInAssess(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, historiansHeader+source(broker.Address))
	pressure, temperature := scannedHeader(90)
	pressure, temperature = pressure.SwingingDoor(0.05, 3600), temperature.Held(60)
	const inTheQuench = 11.1 * 3600
	before := longExport(t, pressure, temperature, 0, inTheQuench)
	after := longExport(t, pressure, temperature, inTheQuench, 86400)

	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", before)
	s.awaitResult(t, assess(t, s.config, before))
	s.process.Signal(t, syscall.SIGTERM)
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", after)
	got := s.awaitResult(t, assess(t, s.config, before, after)).Points[0]
	mustContain(t, warningOf(got, "held"), "t is measured each 90 s")
	mustContain(t, warningOf(got, "compressed"), "p is compressed")
}
