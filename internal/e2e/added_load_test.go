package e2e

import (
	"math"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

const addedLoadPlant = `
materials:
  steel:
    youngs_modulus: 200 GPa
    poisson: 0.3
    alpha_np: 0.6
    fatigue: {model: universal-slope, a: 0.007, b: 0.45}
channels:
  "{g}": {for_each: {g: [a, b, c]}, unit: microstrain}
components:
  - name: pipe
    material: steel
    points:
      - name: weld
        rosette: {layout: rectangular, channels: [a, b, c]}
`

// tubeCycles appends cycles of a tube's axial strain and, a quarter of a cycle later, its shear. Both are Mises
// amplitudes in microstrain.
func tubeCycles(table [][5]float64, cycles int, axial, shear float64) [][5]float64 {
	const poisson, rowsPerCycle = 0.3, 36
	for i := range cycles * rowsPerCycle {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / rowsPerCycle)
		along, around := axial*sin, -poisson*axial*sin
		gamma := shear * cos * 2 * (1 + poisson) / math.Sqrt(3)
		table = append(table, [5]float64{float64(len(table)), along, (along + around + gamma) / 2, around, 20})
	}
	return table
}

func TestLaterTensionAddsItsOwnDamageToThatOfLoops(t *testing.T) {
	t.Parallel()
	local := testkit.WriteFile(t, t.TempDir(), "plant.yaml", addedLoadPlant)
	byBlock := testkit.WriteFile(t, t.TempDir(), "plant.yaml", addedLoadPlant+"        model: {f_np: block}\n")
	loops := tubeCycles(nil, 100, 1500, 1500)
	both := writeRecord(t, tubeCycles(slices.Clone(loops), 100, 1800, 0))

	ofLoops := 100 / testkit.SlopeLife(0.007, 0.45, 1.6*3000e-6) // a circle's f_NP is 1
	ofTension := 100 / testkit.SlopeLife(0.007, 0.45, 3600e-6)
	testkit.Within(t, "the loops", assess(t, local, writeRecord(t, loops)).FatigueDamage, ofLoops, 0.06)
	testkit.Within(t, "both", assess(t, local, both).FatigueDamage, ofLoops+ofTension, 0.06)
	testkit.Near(t, "both, repeated",
		assess(t, local, "--repeat", both).FatigueDamage, assess(t, byBlock, "--repeat", both).FatigueDamage, 0)
}
