package agent

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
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

	ledger  *ledger.Ledger
	origin  *origin
	engine  *engine.Engine
	counted map[string]map[*engine.Point]timeSpan // by channel, as the import began

	commit store.Commit
	// uneven is true if one point took a sample of the commit that another passed over, which a replay would not know.
	uneven bool
}

// timeSpan is in Unix nanoseconds.
type timeSpan struct{ first, last int64 }

// NewImporter restores every point.
func NewImporter(config *configs.Config, book *ledger.Ledger, log *slog.Logger) (*Importer, error) {
	logMigration(book, log)
	if err := book.Audit(context.Background()); err != nil {
		return nil, err
	}
	group := wholePlant(config)
	o, err := startLedgerOrigin(config, group, book, newResultCache(config.Points), log)
	if err != nil {
		return nil, err
	}
	in := &Importer{ledger: book, origin: o, engine: o.engines[group]}
	in.counted = map[string]map[*engine.Point]timeSpan{}
	for _, p := range o.points {
		in.noteCounted(p)
	}
	return in, nil
}

func (in *Importer) noteCounted(p *trackedPoint) {
	first := p.view.result.FirstTime
	for _, channel := range p.Channels() {
		last, heard := p.Heard(channel)
		if !heard || first == nil {
			continue
		}
		if in.counted[channel] == nil {
			in.counted[channel] = map[*engine.Point]timeSpan{}
		}
		in.counted[channel][p.Point] = timeSpan{first.UnixNano(), last}
	}
}

// Engine is for asking what the points use.
func (in *Importer) Engine() *engine.Engine { return in.engine }

// sampleFate says what the points that use a sample did with it.
type sampleFate struct{ taken, passedOver, tooOld bool }

// Add feeds samples to the points that have not come that far, and returns what was set aside.
func (in *Importer) Add(samples []ingest.Sample, now time.Time) ([]engine.Refusal, error) {
	latest := latestBelievable(now, in.origin.config.MaxFuture)
	fates := make([]sampleFate, len(samples))
	refusals := in.engine.AddAllTo(samples, func(i int, p *engine.Point) bool {
		at := samples[i].Time
		counted, hasPast := in.counted[samples[i].Channel][p]
		if (!hasPast || at > counted.last) && at <= latest {
			fates[i].taken = true
			return true
		}
		fates[i].passedOver = true
		fates[i].tooOld = fates[i].tooOld || hasPast && at < counted.first
		return false
	})
	for i, sample := range samples {
		if sample.Time <= latest {
			in.account(sample, fates[i])
			continue
		}
		refusals = append(refusals, engine.Refusal{Sample: i, Rejection: ingest.Rejection{
			Reason: ingest.FarFuture, Channel: sample.Channel, Time: sample.Time,
			Detail: "it is later than " + timestamp.Format(now.UnixNano()),
		}})
	}
	slices.SortStableFunc(refusals, func(a, b engine.Refusal) int { return a.Sample - b.Sample })
	if len(in.commit.Samples) < importBatch {
		return refusals, nil
	}
	return refusals, in.flush(now)
}

func (in *Importer) account(sample ingest.Sample, fate sampleFate) {
	if fate.tooOld {
		in.TooOld++
	}
	switch {
	case fate.taken:
		in.Taken++
		in.commit.Samples = append(in.commit.Samples, sample)
		in.uneven = in.uneven || fate.passedOver
	case !fate.tooOld:
		in.Known++
	}
}

// flush writes the samples so far, with each point's standing for InfluxDB. It judges no alert.
func (in *Importer) flush(now time.Time) error {
	o, commit := in.origin, in.commit
	o.collect(withTrends)
	for _, p := range o.points {
		p.view.peaks = result.Peaks{} // a peak of the past is no alert today
		if p.series != nil {
			p.series.Result(outlook.Assess(p.Point))
		}
	}
	due := o.pointsWhere(func(p *trackedPoint) bool { return p.overdue() || in.uneven && p.changed() })
	if err := addCheckpoints(&commit, due); err != nil {
		return err
	}
	in.commit = store.Commit{Samples: commit.Samples[:0]}
	in.uneven = false

	o.rounds.samples += len(commit.Samples)
	write := o.commit
	if o.roundIsDue(now) {
		write = o.commitRound
	}
	if err := write(context.Background(), commit, now); err != nil {
		return err
	}
	_, err := in.ledger.Thin(o.config.Ledger.OutboxLimit)
	return errors.Join(err, in.ledger.CheckRoom(o.config.Ledger.MinFree))
}

// Finish records the files as imported, and returns the results.
// Alerts are judged only now, so that the past sends no flood.
func (in *Importer) Finish(files []store.Import, now time.Time) ([]result.Result, error) {
	in.commit.Log.Imports = files
	if err := in.flush(now); err != nil {
		return nil, err
	}
	err := in.origin.settle(context.Background(), now)
	return in.origin.results.configured(), err
}
