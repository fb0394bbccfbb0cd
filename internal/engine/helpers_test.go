package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// Rupture takes 10^(25000/T − 20) h at 100 MPa, and ten times less per decade of stress at 1000 K.
const common = `
materials:
  steel:
    poisson: 0.3
    alpha_np: 0.8
    fatigue: {a: 0.01, b: 0.6}
    creep: {c: 20, polynomial: [27000, -1000]}
  rubbery: {poisson: 0.5, alpha_np: 0.8, fatigue: {a: 0.01, b: 0.6}}
channels:
  a: {unit: microstrain}
  b: {unit: microstrain}
  c: {unit: microstrain}
  d: {unit: microstrain}
  tc: {unit: K}
  p: {unit: MPa}
components:
`

func configure(t *testing.T, component string) *configs.Config {
	t.Helper()
	path := testkit.WriteFile(t, t.TempDir(), "plant.yaml", common+"  - {name: pipe, "+component+"}")
	config, err := configs.Load(path, configs.Offline)
	testkit.Must(t, err)
	return config
}

// row is one reading per channel at a time.
func row(second float64, channels []string, values ...float64) (samples []ingest.Sample) {
	for i, value := range values {
		samples = append(samples, ingest.Sample{Channel: channels[i], Time: int64(second * 1e9), Value: value})
	}
	return samples
}

var gauges = []string{"a", "b", "c", "d", "e"}

// rosette reads a strain, in microstrain, with gauges at the given angles.
func rosette(second float64, angles []float64, axial, hoop, shear float64) []ingest.Sample {
	var readings []float64
	for _, angle := range angles {
		sin, cos := math.Sincos(angle * math.Pi / 90)
		readings = append(readings, (axial+hoop)/2+(axial-hoop)/2*cos+shear/2*sin)
	}
	return row(second, gauges, readings...)
}

func start(t testkit.T, config *configs.Config) *engine.Engine {
	e, err := engine.New(config.Plant(), 0)
	testkit.Must(t, err)
	return e
}

// restart looks ahead as the agent does, and returns a new engine with the first point's saved state.
func restart(t testkit.T, config *configs.Config, e *engine.Engine) *engine.Engine {
	e.Points[0].Preview(math.MaxInt64).Result()
	state, err := e.Points[0].Save()
	testkit.Must(t, err)
	e = start(t, config)
	_, err = e.Points[0].Restore(state)
	testkit.Must(t, err)
	return e
}

func run(t testkit.T, config *configs.Config, samples []ingest.Sample) *engine.Point {
	return feed(start(t, config), samples)
}

func feed(e *engine.Engine, samples []ingest.Sample) *engine.Point {
	for _, s := range samples {
		e.Add(s)
	}
	e.Finish()
	return e.Points[0]
}

func assess(t testkit.T, config *configs.Config, samples []ingest.Sample) result.Result {
	r, _ := run(t, config, samples).Result()
	return r
}

func repeat(t testkit.T, config *configs.Config, samples []ingest.Sample) result.Result {
	e := start(t, config)
	e.Repeat()
	r, _ := feed(e, samples).Result()
	return r
}

func warns(r result.Result, code string) bool {
	return slices.ContainsFunc(r.Warnings, func(w result.Warning) bool { return w.Code == code })
}
