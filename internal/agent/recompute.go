package agent

import (
	"fmt"
	"log/slog"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// Recomputed is a point's result before and after its kept samples were counted again.
type Recomputed struct{ Old, New result.Result }

// Recompute counts a ledger's kept samples again under a configuration.
// It returns when the oldest of them were received.
func Recompute(
	config *configs.Config, book *ledger.Ledger, log *slog.Logger,
) (since time.Time, points []Recomputed, err error) {
	record, err := book.Register(config.Points, retention(config))
	if err != nil {
		return since, nil, err
	}
	if since, err = record.Rewind(); err != nil {
		return since, nil, err
	}
	points = make([]Recomputed, len(config.Points))
	for i, p := range config.Points {
		stored, err := record.Load(plant.Key(p.Component, p.Name)) // a rewind leaves the results as they were
		if err != nil {
			return since, nil, fmt.Errorf("%s/%s: %w", p.Component, p.Name, err)
		}
		points[i].Old = stored.Result
	}
	o, err := startLedgerOrigin(config, wholePlant(config), book, newResultCache(config.Points), log)
	if err != nil {
		return since, nil, fmt.Errorf("recomputing: %w", err)
	}
	for i, p := range o.points {
		points[i].New = p.view.result
	}
	return since, points, nil
}
