// Package specimen predicts the life of a laboratory test with the engine that monitors a plant.
package specimen

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Path is one cycle of a tube's axial strain and engineering shear strain, as fractions.
type Path [][2]float64

// Sine is a cycle of two amplitudes, in which the shear lags by a phase in degrees.
func Sine(axial, shear, phase float64) Path {
	const steps = 240
	path := make(Path, steps+1)
	for i := range path {
		angle := 2 * math.Pi * float64(i) / steps
		path[i] = [2]float64{axial * math.Sin(angle), shear * math.Sin(angle-phase*math.Pi/180)}
	}
	return path
}

// Rig is a tension-torsion tube, set up by pieces of configuration.
type Rig struct {
	Materials string // a whole `materials` section, or empty
	Material  string // the name of the tube's material
	Point     string // more keys of the point, on one line
}

// configFormat takes the fields of a [Rig] in order. Its channels set no reading of a test aside.
const configFormat = `%s
channels:
  "{n}": {for_each: {n: [axial, shear]}, unit: strain, min: -100 %%, max: 100 %%, stuck_after: never, max_gap: 3650 d}
components: [{name: rig, material: %q, points: [{name: tube, tube: {axial: axial, shear: shear}, %s}]}]
`

// Run returns the damage and the cycles of one cycle of a test that lasts a period.
func (r Rig) Run(path Path, period time.Duration) (result.Result, []result.Cycle, error) {
	text := fmt.Appendf(nil, configFormat, r.Materials, r.Material, r.Point)
	config, err := configs.Parse(text, "", configs.Isolated)
	if err != nil {
		return result.Result{}, nil, err
	}
	monitor, err := engine.New(config.Plant(), 0)
	if err != nil {
		return result.Result{}, nil, err
	}
	monitor.Repeat()
	for i, strains := range path {
		at := int64(float64(period) * float64(i) / float64(max(1, len(path)-1)))
		monitor.Add(ingest.Sample{Channel: "axial", Time: at, Value: strains[0]})
		monitor.Add(ingest.Sample{Channel: "shear", Time: at, Value: strains[1]})
	}
	monitor.Finish()
	assessed, cycles := outlook.Assess(monitor.Points[0])
	if len(assessed.SetAside) > 0 {
		err = fmt.Errorf("the engine set samples of the path aside (%s)", result.DescribeCounts(assessed.SetAside))
	} else if assessed.Error != "" {
		err = errors.New(assessed.Error)
	}
	return assessed, append(monitor.Points[0].Take().Cycles, cycles...), err
}

// Life is the number of cycles at which usage reaches 1.
func (r Rig) Life(path Path, period time.Duration) (float64, error) {
	assessed, _, err := r.Run(path, period)
	return 1 / assessed.Usage, err
}
