package main

import (
	"log/slog"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var discardLog = slog.New(slog.DiscardHandler)

// importBatchSize is that of pipewarden import on a small plant.
var importBatchSize = input.BatchSize(1)

// importPast fills a configuration's ledger. It asks for the samples in parts, so that they need not all be in memory.
func importPast(h testkit.Host, config *configs.Config, parts int, samplesOf func(part int) []ingest.Sample) {
	store, err := ledger.Open(config.StateDir)
	testkit.Must(h, err)
	defer func() { testkit.Must(h, store.Close()) }()
	importer, err := agent.NewImporter(config, store, discardLog)
	testkit.Must(h, err)
	now := time.Now()
	for part := range parts {
		for batch := range slices.Chunk(samplesOf(part), importBatchSize) {
			refusals, err := importer.Add(batch, now)
			if err != nil || len(refusals) > 0 {
				h.Fatalf("importing: %v %v", err, refusals)
			}
		}
	}
	_, err = importer.Finish(nil, now)
	testkit.Must(h, err)
}

// startAgent starts one in this process. It takes no message until it is run.
func startAgent(h testkit.Host, config *configs.Config) *agent.Agent {
	a, err := agent.Start(config, discardLog)
	testkit.Must(h, err)
	return a
}

func closeAgent(h testkit.Host, a *agent.Agent) { testkit.Must(h, a.Close()) }
