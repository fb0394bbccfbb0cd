package agent

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var (
	quiet = slog.New(slog.DiscardHandler)
	noon  = time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
)

// testConfig has some points, of which only the last reads the channels a and tc.
func testConfig(t *testing.T, points int, settings string) *configs.Config {
	var text strings.Builder
	text.WriteString(settings + `
sources: [mqtt: {url: "tcp://127.0.0.1:1", topics: plant}] # never dialled: no session is run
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
	return config
}

// testPlant is an agent on a simulated clock. Its methods do what the ledger's loop would, on one goroutine.
type testPlant struct {
	*Agent
	t      *testing.T
	epoch  time.Time
	second int
}

func newPlant(t *testing.T, points int, settings string) *testPlant {
	return startPlant(t, testConfig(t, points, settings+"\ningest: {lateness: 2 s}"))
}

func startPlant(t *testing.T, config *configs.Config) *testPlant {
	a, err := Start(config, quiet)
	testkit.Must(t, err)
	p := &testPlant{Agent: a, t: t, epoch: noon}
	t.Cleanup(func() { p.Close() })
	return p
}

func (p *testPlant) now() time.Time  { return p.epoch.Add(time.Duration(p.second) * time.Second) }
func (p *testPlant) origin() *origin { return p.session.ledgerLoop.origin }

// send makes the next second's readings durable.
func (p *testPlant) send(strain, temperature float64) {
	p.second++
	p.receive(fmt.Sprintf(`{"time": %d, "a": %g, "tc": %g}`, p.now().Unix(), strain, temperature))
}

// receive counts and stores messages as one batch.
func (p *testPlant) receive(bodies ...string) {
	decoder, err := source.NewBatchDecoder(payload.Format{}, source.Bookmark{}, source.Receiver{})
	testkit.Must(p.t, err)
	for _, body := range bodies {
		decoder.Add(source.NewRaw("plant", []byte(body), p.now()), 0)
	}
	deliver := func(delivered source.Batch) {
		b := newIntake("test", source.Bookmark{}, p.session.ledgerLoop.routes, p.config, quiet).take(delivered, p.now())
		testkit.Must(p.t, p.origin().count(b, p.now()))
		testkit.Must(p.t, p.origin().store.Commit(p.t.Context(), b.commit))
	}
	decoder.Deliver(source.Receiver{Deliver: deliver}, source.Bookmark{})
}

func (p *testPlant) tick() { testkit.Must(p.t, p.origin().tick(p.t.Context(), p.now())) }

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
	isFiring := func(a alerts.Standing) bool { return a.Rule == rule && a.State == alerts.Firing }
	return slices.ContainsFunc(p.shown().Alerts, isFiring)
}
