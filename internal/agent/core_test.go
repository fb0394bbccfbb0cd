package agent

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var noon = time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)

func newAgent(t *testing.T, settings string) *Agent {
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", settings+`
sources: [mqtt: {url: "tcp://127.0.0.1:1", topics: plant}] # never dialled: these tests call the core
channels: {a: {unit: microstrain}}
components: [{name: tee, material: 316h, points: [{name: weld, gauge: a}]}]`), configs.Isolated)
	testkit.Must(t, err)
	a, err := Start(config, slog.New(slog.DiscardHandler))
	testkit.Must(t, err)
	t.Cleanup(func() { a.Close() })
	return a
}

func message(second int, value string) delivery {
	return delivery{received: receive("plant", fmt.Appendf(nil, `{"time": %d, "a": %s}`, noon.Unix()+int64(second), value), noon)}
}

// take does what the pipeline does, in one goroutine.
func take(t *testing.T, a *Agent, now time.Time, messages ...delivery) {
	t.Helper()
	b := a.session.reception.decode(messages, now)
	a.session.core.count(b, now)
	testkit.Must(t, a.ledger.Commit(b.commit))
}

func TestShowingIdleSamplesMakesNoLaterSampleLate(t *testing.T) {
	a := newAgent(t, "")
	at := func(second int, messages ...delivery) result.Result {
		now := noon.Add(time.Duration(second) * time.Second)
		take(t, a, now, messages...)
		testkit.Must(t, a.session.core.tick(now))
		results, _ := a.Points()
		return results[0]
	}
	if r := at(0, message(0, "0"), message(2, "0"), message(3, "0")); r.Samples != 0 {
		t.Errorf("%d samples are shown before the point is idle", r.Samples)
	}
	if r := at(3); r.Samples != 3 {
		t.Errorf("%d samples are shown once it is idle", r.Samples)
	}
	r := at(4, message(1, "2000"))
	testkit.Within(t, "the range of the peak that came afterwards", r.MaxRange, 0.002, 1e-9)
	if codes := result.WarningCodes(at(120, message(4, "NaN")).Warnings); !strings.Contains(codes, "silent") {
		t.Errorf("a dead sensor gives only %s", codes)
	}
	if codes := result.WarningCodes(at(121, message(121, "0")).Warnings); strings.Contains(codes, "silent") {
		t.Errorf("a revived sensor gives %s", codes)
	}
}

func TestNoAcknowledgementWithoutACommit(t *testing.T) {
	a := newAgent(t, "")
	testkit.Must(t, a.ledger.Close())
	a.session.queue.put(t.Context(), 0, mqtt.Message{Payload: message(0, "1").Body, Ack: func() { t.Error("acknowledged") }})
	if _, err := a.session.work(t.Context(), nil); err == nil {
		t.Error("the agent carried on without its ledger")
	}
}
