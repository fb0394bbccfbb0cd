package main

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// measureImport compares an import of the demo's year with the engine alone on it.
func measureImport(h testkit.Host) []figure {
	const importRounds = 3
	var year []ingest.Sample
	demo := simulate.NewPlant(time.Now().Add(-simulate.History))
	for demo.Elapsed() < simulate.History {
		year = append(year, demo.Next()...)
	}
	var importing, counting timing
	for range importRounds {
		config := loadConfig(h, writeConfig(h, string(simulate.Config)))
		importing = importing.best(timed(func() {
			importPast(h, config, 1, func(int) []ingest.Sample { return year })
		}))
		e := newEngine(h, config)
		counting = counting.best(timed(func() {
			for batch := range slices.Chunk(year, importBatchSize) {
				e.AddAll(batch)
			}
		}))
	}
	engineShare := counting.cpu.Seconds() / importing.cpu.Seconds()
	return []figure{
		{what: "the demo's year, in CPU time", value: importing.cpu.Seconds(), unit: "s"},
		{what: "  the importer's and the ledger's share", value: 100 * (1 - engineShare), unit: "%"},
	}
}
