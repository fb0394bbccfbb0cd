package wall_test

import (
	"math"
	"os"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// Each file in testdata is one of these walls as commit 8295d63 saved it, after savedAfter steps of swingBetween.
const savedAfter = 90

func releasedWalls() map[string]wall.Model {
	pair := model(usual, wall.Sensor{Depth: 6, Lag: time.Second}, wall.Sensor{})
	pair.Diffusivity = strainrecon.Property{{Temperature: 20, Value: 3.5}, {Temperature: 700, Value: 5.2}}
	pair.Conductivity = strainrecon.Property{{Temperature: 20, Value: 14}, {Temperature: 700, Value: 24}}
	fluid := model(usual, wall.Sensor{Lag: 2 * time.Second})
	fluid.Film = 10_000
	return map[string]wall.Model{"pair": pair, "fluid": fluid}
}

// swingBetween gives every sensor a slow swing, rounded as a logger would, from one step up to another.
func swingBetween(e *wall.Estimator, sensors, from, to int) {
	for step := from; step < to; step++ {
		for sensor := range sensors {
			temperature := 300 + 20*math.Sin(float64(step)/20-float64(sensor))
			e.Add(sensor, int64(step+1)*1e9, math.Round(4*temperature)/4)
		}
	}
}

func TestAReleasedWallGoesOnAsIfItWereNeverSaved(t *testing.T) {
	for name, m := range releasedWalls() {
		saved, err := os.ReadFile("testdata/" + name + ".gob")
		testkit.Must(t, err)
		restored := newRig(t, m, 0).Estimator
		testkit.Must(t, restored.UnmarshalBinary(saved))
		swingBetween(restored, len(m.Sensors), savedAfter, 2*savedAfter)

		unbroken := newRig(t, m, 0).Estimator
		swingBetween(unbroken, len(m.Sensors), 0, 2*savedAfter)

		got, want := restored.Take(), unbroken.Take()
		if len(got) != len(want) || len(want) < savedAfter {
			t.Fatalf("%s: got %d profiles, want %d", name, len(got), len(want))
		}
		for i := range want {
			testkit.Near(t, name+": time", float64(got[i].Time), float64(want[i].Time), 0)
			testkit.Near(t, name+": bore", got[i].Bore, want[i].Bore, 1e-4)
			testkit.Near(t, name+": mean", got[i].Mean, want[i].Mean, 1e-4)
			testkit.Near(t, name+": outer face", got[i].Outer, want[i].Outer, 1e-4)
		}
	}
}
