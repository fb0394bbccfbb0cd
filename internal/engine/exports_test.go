package engine_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const exportedHeader = `
materials:
  steel:
    youngs_modulus: 180 GPa
    poisson: 0.3
    expansion: 13 microstrain/K
    diffusivity: 5.5 mm2/s
    alpha_np: 0.6
    fatigue: {model: universal-slope, a: 0.007, b: 0.45}
channels:
  p: {unit: MPa, %[1]s}
  t: {unit: degC, %[1]s}
components:
  - name: header
    material: steel
    pipe: {outer_diameter: 356 mm, wall: 55 mm}
    pressure: p
    points: [{name: bore, surface: inner, temperature: t, indices: {pressure: 2.8, thermal: 2}, striping: none}]
`

var twoShifting = sync.OnceValue(func() testkit.TwoShifting { return testkit.NewTwoShifting(2, 0) })

func headerConfig(t *testing.T, keys string) *configs.Config {
	t.Helper()
	path := testkit.WriteFile(t, t.TempDir(), "plant.yaml", fmt.Sprintf(exportedHeader, keys))
	config, err := configs.Load(path, configs.Offline)
	testkit.Must(t, err)
	return config
}

// merged gives the samples of a pressure and a temperature in time order.
func merged(pressure, temperature testkit.Series) (samples []ingest.Sample) {
	for _, r := range pressure {
		samples = append(samples, row(r.Second, []string{"p"}, r.Value)...)
	}
	for _, r := range temperature {
		samples = append(samples, row(r.Second, []string{"t"}, r.Value)...)
	}
	slices.SortStableFunc(samples, func(a, b ingest.Sample) int { return cmp.Compare(a.Time, b.Time) })
	return samples
}

// An export turns a channel's scans into what a historian gives. Its tolerances are in units that stand for 1 K.
type export func(s testkit.Series, kelvin float64) testkit.Series

func asScanned(s testkit.Series, _ float64) testkit.Series { return s }

func heldIn(row float64) export {
	return func(s testkit.Series, _ float64) testkit.Series { return s.Held(row) }
}

func drawnIn(row float64) export {
	return func(s testkit.Series, _ float64) testkit.Series { return s.Interpolated(row).Rounded(0.01) }
}

func roundedTo(step float64) export {
	return func(s testkit.Series, kelvin float64) testkit.Series { return s.Rounded(step * kelvin) }
}

func banded(band, hours float64) export {
	return func(s testkit.Series, kelvin float64) testkit.Series { return s.DeadBand(band*kelvin, hours*3600) }
}

func door(deviation, hours float64) export {
	return func(s testkit.Series, kelvin float64) testkit.Series {
		return s.SwingingDoor(deviation*kelvin, hours*3600)
	}
}

func (first export) then(second export) export {
	return func(s testkit.Series, kelvin float64) testkit.Series { return second(first(s, kelvin), kelvin) }
}

// exported scans the header, each channel at a phase of its own, and exports it.
func exported(h testkit.TwoShifting, scan int, e export, seed uint64) []ingest.Sample {
	random := rand.New(rand.NewPCG(seed, 0))
	pressure := testkit.Measure(h.Pressure, scan, random.IntN(scan), 0.01, random)
	temperature := testkit.Measure(h.Outer, scan, random.IntN(scan), 0.05, random)
	// Both begin together, or the time between their first readings would go unmonitored.
	pressure[0].Second, temperature[0].Second = 0, 0
	pressure, temperature = e(pressure, 0.1), e(temperature, 1)
	end := max(pressure[len(pressure)-1].Second, temperature[len(temperature)-1].Second)
	extend := func(s testkit.Series) testkit.Series {
		for last, row := s[len(s)-1], s[len(s)-1].Second-s[len(s)-2].Second; last.Second+row <= end; {
			last.Second += row
			s = append(s, last)
		}
		return s
	}
	return merged(extend(pressure), extend(temperature))
}

// dataWarnings lists the warnings about a channel, or about none in particular, that do not follow from the settings.
func dataWarnings(r result.Result, without string) string {
	var codes []string
	for _, w := range r.Warnings {
		if w.Code != "creep_not_assessed" && !strings.HasPrefix(w.Message, without+" ") {
			codes = append(codes, w.Code)
		}
	}
	return strings.Join(codes, " ")
}

const (
	gapOf8h    = "max_gap: 8.1 h"
	onChange8h = "on_change: true, max_gap: 8.1 h"
)

var historians = []struct {
	name     string
	scan     int
	export   export
	keys     string
	warnings string // on the temperature
}{
	{"as scanned", 10, asScanned, "", ""},
	{"as scanned", 30, asScanned, "", ""},
	{"as scanned", 60, asScanned, "", ""},
	{"as scanned", 120, asScanned, "", "undersampled"},
	{"as scanned", 180, asScanned, "", "undersampled"},
	{"as scanned", 300, asScanned, "", "undersampled"},
	{"as scanned", 900, asScanned, "", "undersampled"},
	{"as scanned, with on_change", 60, asScanned, onChange8h, ""},
	{"rounded to 0.1 K", 10, roundedTo(0.1), "", ""},
	{"rounded to 0.1 K", 60, roundedTo(0.1), "", ""},
	{"held in rows of 1 s", 60, heldIn(1), "", "held"},
	{"held in rows of 10 s", 60, heldIn(10), "", "held"},
	{"held in rows of 10 s", 25, heldIn(10), "", "held"},
	{"held in rows of 10 s", 37, heldIn(10), "", "held"},
	{"held in rows of 30 s", 60, heldIn(30), "", "held"},
	{"held in rows of 45 s", 60, heldIn(45), "", "held"},
	{"held in rows of 60 s", 73, heldIn(60), "", "held"},
	{"held in rows of 60 s", 90, heldIn(60), "", "held"},
	{"held in rows of 60 s", 120, heldIn(60), "", "held undersampled"},
	{"held in rows of 60 s", 300, heldIn(60), "", "held undersampled"},
	{"held in rows of 60 s", 900, heldIn(60), "", "held undersampled"},
	{"rounded to 0.1 K, held in rows of 10 s", 60, roundedTo(0.1).then(heldIn(10)), "", "held"},
	{"interpolated in rows of 10 s", 60, drawnIn(10), "", "interpolated"},
	{"interpolated in rows of 10 s", 90, drawnIn(10), "", "interpolated"},
	{"interpolated in rows of 30 s", 180, drawnIn(30), "", "interpolated undersampled"},
	{"interpolated in rows of 10 s", 300, drawnIn(10), "", "interpolated undersampled"},
	{"interpolated in rows of 60 s", 300, drawnIn(60), "", "interpolated undersampled"},
	{"interpolated in rows of 60 s", 900, drawnIn(60), "", "interpolated undersampled"},
	{"dead band of 0.2 K, in rows", 10, banded(0.2, 1).then(heldIn(10)), "", "dead_band"},
	{"dead band of 0.5 K, in rows", 30, banded(0.5, 1).then(heldIn(30)), "", "dead_band"},
	{"dead band of 2 K, in rows", 10, banded(2, 8).then(heldIn(10)), "", "dead_band"},
	{"dead band of 5 K, in rows", 10, banded(5, 8).then(heldIn(10)), "", "dead_band"},
	{"dead band of 1 K, held in rows of 10 s", 60, banded(1, 8).then(heldIn(10)), "", "held dead_band"},
	{"dead band of 0.5 K, with max_gap", 10, banded(0.5, 8), gapOf8h, "dead_band"},
	{"dead band of 0.5 K, with on_change", 10, banded(0.5, 8), onChange8h, "dead_band"},
	{"dead band of 2 K, with on_change", 60, banded(2, 8), onChange8h, "dead_band"},
	{"swinging door of 0.25 K", 10, door(0.25, 8), "", "compressed"},
	{"swinging door of 0.5 K", 10, door(0.5, 8), "", "compressed"},
	{"swinging door of 0.5 K", 60, door(0.5, 1), "", "compressed"},
	{"swinging door of 0.5 K, with max_gap", 10, door(0.5, 8), gapOf8h, "compressed"},
	{"swinging door of 2 K, with max_gap", 10, door(2, 8), gapOf8h, "compressed undersampled"},
	{"swinging door of 0.5 K, with on_change", 10, door(0.5, 8), onChange8h, "compressed"},
	{"swinging door of 2 K, with on_change", 30, door(2, 8), onChange8h, "compressed undersampled"},
	{"swinging door of 0.5 K, in rows", 10, door(0.5, 8).then(drawnIn(10)), "", "interpolated"},
	{"swinging door of 1 K, in rows", 30, door(1, 8).then(drawnIn(30)), "", "interpolated"},
	{"swinging door of 1 K, in rows of 60 s", 10, door(1, 8).then(drawnIn(60)), "", "interpolated"},
}

// The reference is the same header as scanned each 10 s, which [TestFastScansGiveTheConductionsRange] checks.
// With -v this prints the figures of docs/historians.md.
func TestAnExportIsRecognisedAndRecovered(t *testing.T) {
	header := twoShifting()
	reference := assess(t, headerConfig(t, ""), exported(header, 10, asScanned, 1)).FatigueDamage
	for _, h := range historians {
		r := assess(t, headerConfig(t, h.keys), exported(header, h.scan, h.export, 0))
		ratio, warnings := r.FatigueDamage/reference, dataWarnings(r, "p")
		t.Logf("a scan each %3d s, %-40s ×%.2f %s", h.scan, h.name, ratio, warnings)
		tooLow := ratio < 1/1.5 && !warns(r, "undersampled")
		if tooLow || ratio > 1.3 || warnings != h.warnings || r.FaultCount > 0 {
			t.Errorf("%s, each %d s: ×%.2f with %q and %v; want %q",
				h.name, h.scan, ratio, warnings, r.Faults, h.warnings)
		}
	}
}

// With no pressure, the bore's Mises strain is its index times α (mean − bore)/(1 − ν).
func TestFastScansGiveTheConductionsRange(t *testing.T) {
	header := twoShifting()
	header.Pressure = make([]float64, len(header.Pressure))
	var lowest, highest float64
	for i, bore := range header.Bore {
		lowest, highest = min(lowest, header.Mean[i]-bore), max(highest, header.Mean[i]-bore)
	}
	r := assess(t, headerConfig(t, ""), exported(header, 10, asScanned, 1))
	testkit.Within(t, "the largest range", r.MaxRange, 2*13e-6*(highest-lowest)/0.7, 0.05)
}

func TestUndersampledNamesAnIntervalThatDoes(t *testing.T) {
	r := assess(t, headerConfig(t, ""), exported(twoShifting(), 900, asScanned, 0))
	text := fmt.Sprint(r.Warnings)
	// An eighth of 55² mm² / 5.5 mm²/s is 69 s.
	for _, want := range []string{"t has a measurement each 15 min", "a sample each 60 s would do"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %q", text, want)
		}
	}
}
