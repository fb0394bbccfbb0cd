package agent

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var quiet = slog.New(slog.DiscardHandler)

// plant is an agent of many points on a simulated clock. Only its last point gets samples.
type testPlant struct {
	*Agent
	t      *testing.T
	epoch  time.Time
	second int
}

func newPlant(t *testing.T, points int, settings string) *testPlant {
	var text strings.Builder
	text.WriteString(settings + `
ingest: {lateness: 2 s}
sources: [mqtt: {url: "tcp://127.0.0.1:1", topics: plant}] # never dialled: these tests call the core
channels: {a: {unit: microstrain}, tc: {unit: degC}, idle: {unit: microstrain}}
components:
  - name: tee
    material: 316h
    points:
`)
	for i := range points - 1 {
		fmt.Fprintf(&text, "      - {name: idle-%d, gauge: idle}\n", i)
	}
	text.WriteString("      - {name: weld, gauge: a, temperature: tc}\n")
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", text.String()), configs.Isolated)
	testkit.Must(t, err)
	p := &testPlant{t: t, epoch: noon}
	p.Agent, err = Start(config, quiet)
	testkit.Must(t, err)
	t.Cleanup(func() { p.Close() })
	return p
}

func (p *testPlant) now() time.Time { return p.epoch.Add(time.Duration(p.second) * time.Second) }

// send makes a second's readings durable.
func (p *testPlant) send(strain, temperature float64) {
	p.second++
	body := fmt.Appendf(nil, `{"time": %d, "a": %g, "tc": %g}`, p.now().Unix(), strain, temperature)
	take(p.t, p.Agent, p.now(), delivery{received: receive("plant", body, p.now())})
}

func (p *testPlant) tick() { testkit.Must(p.t, p.session.core.tick(p.now())) }

func (p *testPlant) shown() result.Result {
	results, _ := p.Points()
	return results[len(results)-1]
}

// crash starts again with nothing but the ledger.
func (p *testPlant) crash() {
	testkit.Must(p.t, p.Close())
	var err error
	p.Agent, err = Start(p.config, quiet)
	testkit.Must(p.t, err)
}

func (p *testPlant) firing(rule alerts.Kind) bool {
	for _, a := range p.shown().Alerts {
		if a.Rule == rule && a.State == alerts.Firing {
			return true
		}
	}
	return false
}
