package agent

import (
	"context"
	"log/slog"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// startLedgerOrigin registers a group's points in a ledger, and starts its origin with them.
func startLedgerOrigin(
	config *configs.Config, g *pointGroup, book *ledger.Ledger, results *resultCache, log *slog.Logger,
) (*origin, error) {
	record, err := book.Register(g.plant.Points, retention(config))
	if err != nil {
		return nil, err
	}
	retired, err := record.Retired()
	if err != nil {
		return nil, err
	}
	for _, r := range retired {
		if shown := results.postRetired(r); shown.Samples > 0 {
			log.Warn("a point in the ledger is no longer configured; its record is kept, "+
				"and a new name can claim it with 'was'",
				"component", shown.Component, "point", shown.Name, "usage", shown.Usage)
		}
	}
	o := newOrigin(ledgerOrigin, record, config, results, log)
	return o, o.start(context.Background(), []*pointGroup{g}, time.Now())
}

func retention(config *configs.Config) ledger.Retention {
	return ledger.Retention{Age: config.Ledger.KeepSamples, Bytes: config.Ledger.SamplesLimit}
}

// wholePlant is the one group of all the configured points.
func wholePlant(config *configs.Config) *pointGroup {
	return newPointGroup(config.Plant(), config.Points)
}

// logMigration says where the copy is, if opening a ledger has migrated it.
func logMigration(book *ledger.Ledger, log *slog.Logger) {
	if book.Kept != "" {
		log.Info("the ledger is migrated to a newer format; a copy from before is kept", "copy", book.Kept)
	}
}
