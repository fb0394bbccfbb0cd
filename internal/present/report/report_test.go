package report

import (
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheConfigurationHashIsAsReleased(t *testing.T) {
	const settings = `
ingest: {lateness: 7 s}
life: {inspect_at: 0.4, least_history: 10 d, horizon: 50 y}
events: {start: 120 K, shock: 30 K, fast: 8 K/min, settle: 20 min}
channels: {a: {unit: microstrain}}
components: [{name: pipe, material: 316h, points: [{name: weld, gauge: a, kt: 2}]}]`
	const released = "71562370a197e145" // from the report of release 8295d63

	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", settings), configs.Offline)
	testkit.Must(t, err)
	if got := configHash(outlook.NewPointReports(config.Plant(), 0)); got != released {
		t.Errorf("got %s, want %s", got, released)
	}
}
