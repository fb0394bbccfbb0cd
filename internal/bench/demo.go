package main

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// measureImport compares an import of the demo's year with the engine alone on it.
func measureImport(s *stage) []figure {
	var year []ingest.Sample
	for plant := simulate.NewPlant(time.Now().Add(-simulate.History)); plant.Elapsed() < simulate.History; {
		year = append(year, plant.Next()...)
	}
	var whole, alone drain
	for range 3 {
		config := loadConfig(s, testkit.WriteFile(s, s.TempDir(), "plant.yaml", string(simulate.Config)))
		whole = whole.better(timed(func() { importPast(s, config, 1, func(int) []ingest.Sample { return year }) }))
		eng, err := engine.New(config.Plant(), 0)
		testkit.Must(s, err)
		alone = alone.better(timed(func() {
			for batch := range slices.Chunk(year, importedAtOnce) {
				eng.AddAll(batch)
			}
		}))
	}
	return []figure{
		{what: "the demo's year, in CPU time", value: whole.cpu.Seconds(), unit: "s"},
		{what: "  the importer's and the ledger's share", value: 100 * (1 - alone.cpu.Seconds()/whole.cpu.Seconds()), unit: "%"},
	}
}
