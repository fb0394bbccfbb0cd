// Package demo drives an agent with a simulated plant: its past goes into the ledger, and its present over MQTT.
package demo

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/lab/playback"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/source/broker"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// Speed is how many simulated seconds [Publish] sends in a real one.
const Speed = 60

// ImportHistory counts the plant's first [simulate.History] into the configuration's ledger.
// If ctx ends first, it stops early with no error.
func ImportHistory(ctx context.Context, config *configs.Config, plant *simulate.Plant, log *slog.Logger) (err error) {
	store, err := ledger.Open(config.StateDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	importer, err := agent.NewImporter(config, store, log)
	if err != nil {
		return err
	}
	now := time.Now()
	batchSize := input.BatchSize(len(config.Points))
	var batch []ingest.Sample
	for ctx.Err() == nil && plant.Elapsed() < simulate.History {
		batch = batch[:0]
		for len(batch) < batchSize && plant.Elapsed() < simulate.History {
			batch = append(batch, plant.Next()...)
		}
		if _, err := importer.Add(batch, now); err != nil {
			return err
		}
	}
	_, err = importer.Finish(nil, now)
	return err
}

// Publish sends the plant's further samples to an agent's embedded broker, until ctx ends or a message fails.
func Publish(ctx context.Context, a *agent.Agent, plant *simulate.Plant) error {
	if err := awaitSubscription(ctx, a); err != nil {
		return err
	}
	connection := broker.Connection(a.Broker())
	connection.ClientID = "simulated-plant"
	publisher, err := mqtt.Dial(ctx, connection)
	if err != nil {
		return err
	}
	defer publisher.Close()
	player := playback.New(publisher, "plant/simulated", playback.Pace{Speed: Speed})
	for {
		if err := player.Play(ctx, plant.Next()); err != nil {
			return err
		}
	}
}

// awaitSubscription waits until the agent is connected, as a broker keeps nothing for a session that does not exist.
func awaitSubscription(ctx context.Context, a *agent.Agent) error {
	for {
		status, err := a.Status()
		if err != nil {
			return err
		}
		if len(status.Sources) > 0 && status.Sources[0].Problem == nil {
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
}
