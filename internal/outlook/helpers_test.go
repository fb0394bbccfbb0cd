package outlook_test

import (
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// Rupture takes 10^(25000/T − 20) h at 100 MPa, and ten times less per decade of stress at 1000 K.
const steelPipe = `
materials:
  steel:
    poisson: 0.3
    alpha_np: 0.8
    fatigue: {a: 0.01, b: 0.6}
    creep: {c: 20, polynomial: [27000, -1000]}
channels:
  a: {unit: microstrain}
  tc: {unit: K}
components:
  - name: pipe
    material: steel
    points:
      - `

const thickHeader = `
channels: {tc: {unit: degC, interval: 1 min}, p: {unit: MPa}}
components:
  - name: header
    material: 316h
    pipe: {outer_diameter: 355.6 mm, wall: 40 mm}
    pressure: p
    points: [{name: bore, surface: inner, temperature: tc, kt: 2.5}]`

func load(t *testing.T, text string) *plant.Plant {
	t.Helper()
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", text), configs.Offline)
	testkit.Must(t, err)
	return config.Plant()
}

func newEngine(t *testing.T, monitored *plant.Plant) *engine.Engine {
	t.Helper()
	counter, err := engine.New(monitored, 0)
	testkit.Must(t, err)
	return counter
}

// count returns the plant's first point after a whole record.
func count(t *testing.T, monitored *plant.Plant, samples []ingest.Sample) *engine.Point {
	counter := newEngine(t, monitored)
	for _, s := range samples {
		counter.Add(s)
	}
	counter.Finish()
	return counter.Points[0]
}

// reportOn counts each origin's samples apart.
func reportOn(t *testing.T, monitored *plant.Plant, byOrigin map[string][]ingest.Sample) *outlook.PointReport {
	report := outlook.NewPointReport(monitored, &monitored.Points[0], 0)
	for origin, samples := range byOrigin {
		point := count(t, monitored, samples)
		booked := point.Take().Booking
		report.Add(origin, point.Preview(math.MaxInt64), booked, result.Result{})
	}
	return report
}

// leg is a smooth change of the steam's temperature.
type leg struct{ minutes, toCelsius float64 }

// steam runs through the wall of [thickHeader], and returns the outer temperature and the pressure of each minute.
func steam(legs []leg) (samples []ingest.Sample) {
	wall := simulate.Steel316(355.6, 40, 8000)
	from := legs[0].toCelsius
	wall.Soak(from)
	var now int64
	for _, l := range legs {
		for step := 1.0; step <= l.minutes; step++ {
			share := step / l.minutes
			celsius := from + (l.toCelsius-from)*share*share*(3-2*share)
			wall.Step(60, celsius)
			now += 60e9
			samples = append(samples,
				ingest.Sample{Channel: "tc", Time: now, Value: wall.At(0)},
				ingest.Sample{Channel: "p", Time: now, Value: max(0, celsius-150) / 420 * 20})
		}
		from = l.toCelsius
	}
	return samples
}

func operate(t *testing.T, legs []leg) *outlook.PointReport {
	return reportOn(t, load(t, thickHeader), map[string][]ingest.Sample{"test": steam(legs)})
}
