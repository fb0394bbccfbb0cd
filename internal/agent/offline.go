package agent

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// importBatch is how many samples fill one of an import's commits.
const importBatch = 250_000

// Importer feeds old samples to a ledger that no agent is using.
type Importer struct {
	// Known counts the samples passed over because their time was counted already,
	// and TooOld those from before a point's record begins, which can no longer be.
	Taken, Known, TooOld int64

	core   *core
	heard  map[string]map[*engine.Point]span // by channel, as the import began
	commit ledger.Commit
	// uneven is true if some point passed over a sample in the commit, which a replay would not know.
	uneven bool
}

type span struct{ first, last int64 }

// NewImporter restores every point.
func NewImporter(config *configs.Config, book *ledger.Ledger, log *slog.Logger) (*Importer, error) {
	if err := book.Audit(context.Background()); err != nil {
		return nil, err
	}
	c, err := load(config, book, newBoard(config), log, time.Now())
	if err != nil {
		return nil, err
	}
	in := &Importer{core: c, heard: map[string]map[*engine.Point]span{}}
	for _, w := range c.points {
		for _, channel := range w.Channels() {
			if last, heard := w.Heard(channel); heard && w.view.result.FirstTime != nil {
				if in.heard[channel] == nil {
					in.heard[channel] = map[*engine.Point]span{}
				}
				in.heard[channel][w.Point] = span{w.view.result.FirstTime.UnixNano(), last}
			}
		}
	}
	return in, nil
}

// Engine is for asking what the points use.
func (in *Importer) Engine() *engine.Engine { return in.core.engine }

// Add feeds samples to the points that have not come that far, and returns what was set aside.
func (in *Importer) Add(samples []ingest.Sample, now time.Time) ([]engine.Refusal, error) {
	latest := int64(math.MaxInt64)
	if now.Year() >= earliestClockYear {
		latest = now.Add(in.core.config.MaxFuture).UnixNano()
	}
	fates := make([]struct{ taken, passed, tooOld bool }, len(samples))
	refusals := in.core.engine.AddAllTo(samples, func(i int, p *engine.Point) bool {
		at, fate := samples[i].Time, &fates[i]
		known, ok := in.heard[samples[i].Channel][p]
		isNew := (!ok || at > known.last) && at <= latest
		fate.taken, fate.passed, fate.tooOld = fate.taken || isNew, fate.passed || !isNew, fate.tooOld || ok && at < known.first
		return isNew
	})
	for i, fate := range fates {
		switch sample := &samples[i]; {
		case sample.Time > latest:
			rejection := ingest.Rejection{Reason: ingest.FarFuture, Channel: sample.Channel, Time: sample.Time, Detail: "it is later than " + timestamp.Format(now.UnixNano())}
			refusals = append(refusals, engine.Refusal{Sample: i, Rejection: rejection})
		case fate.taken:
			in.Taken, in.commit.Samples, in.uneven = in.Taken+1, append(in.commit.Samples, *sample), in.uneven || fate.passed
		case !fate.tooOld:
			in.Known++
		}
		if fate.tooOld {
			in.TooOld++
		}
	}
	slices.SortStableFunc(refusals, func(a, b engine.Refusal) int { return a.Sample - b.Sample })
	if len(in.commit.Samples) < importBatch {
		return refusals, nil
	}
	return refusals, in.flush(now)
}

func (in *Importer) flush(now time.Time) error {
	c, commit, uneven := in.core, in.commit, in.uneven
	in.commit, in.uneven = ledger.Commit{Samples: commit.Samples[:0]}, false
	c.collect(true)
	for _, w := range c.points {
		w.view.peaks = result.Peaks{} // a peak of the past is no alert today
	}
	if c.config.InfluxDB != nil {
		c.chart()
	}
	if err := c.checkpointWhere(&commit, func(_ int, w *watched) bool { return w.overdue() || uneven && w.dirty() }); err != nil {
		return err
	}
	store := c.commit
	if c.journalled += len(commit.Samples); c.roundIsDue(now) {
		store = c.checkpointAll
	}
	if err := store(commit, now); err != nil {
		return err
	}
	_, err := c.ledger.Thin(c.config.Ledger.OutboxLimit)
	return errors.Join(err, c.ledger.Trim(), c.ledger.CheckRoom(c.config.Ledger.MinFree))
}

// Finish records the files as imported, and returns the results. Alerts are judged only now, so that the past sends no flood.
func (in *Importer) Finish(files []ledger.Import, now time.Time) ([]result.Result, error) {
	in.commit.Imports = files
	if err := in.flush(now); err != nil {
		return nil, err
	}
	err := in.core.settle(now)
	results, _ := in.core.board.results()
	return results, err
}

// chart writes each point's standing to InfluxDB, and judges no alert.
func (c *core) chart() {
	for _, w := range c.points {
		w.series.Standing(outlook.Assess(w.Point))
	}
}

// Recomputed is a point's result before and after its kept samples were counted again.
type Recomputed struct{ Old, New result.Result }

// Recompute counts a ledger's kept samples again under a configuration. It returns when the oldest of them were received.
func Recompute(config *configs.Config, book *ledger.Ledger, log *slog.Logger) (since time.Time, points []Recomputed, err error) {
	stored, _, err := book.Register(config.Points)
	if err != nil {
		return since, nil, err
	}
	if since, err = book.Rewind(stored); err != nil {
		return since, nil, err
	}
	c, err := load(config, book, newBoard(config), log, time.Now())
	if err != nil {
		return since, nil, fmt.Errorf("recomputing: %w", err)
	}
	points = make([]Recomputed, len(stored))
	for i, w := range c.points {
		if points[i].New = w.view.result; stored[i].Result != nil && err == nil {
			points[i].Old, err = result.DecodeResult(stored[i].Result)
		}
	}
	return since, points, err
}
