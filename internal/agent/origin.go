package agent

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/forward"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/sink/notify"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
)

// ledgerOrigin is the origin of what came by MQTT or import. The others are named after Kafka partitions.
const ledgerOrigin = "ledger"

// uncollectedSamples bounds the trends that a backlog piles up between two ticks.
const uncollectedSamples = 200_000

// origin is the points that one stream of samples feeds, with the store of their record. It has no goroutine, and
// takes the time as an argument. After a failed commit its memory is ahead of the store, and it must not be used again.
type origin struct {
	name    string
	config  *configs.Config
	log     *slog.Logger
	store   store.Store
	results *resultCache

	owner     string           // this agent's id, if the origin is a fleet's
	forwarder *forward.Encoder // nil unless its samples are passed on

	mu      sync.Mutex // held by whoever uses the points, if a loop is running
	engines map[*pointGroup]*engine.Engine
	points  []*trackedPoint
	byKey   map[string]*trackedPoint
	byPoint map[*engine.Point]*trackedPoint

	// position is how far the input has been counted, so that an old result cannot pass for a new one.
	position int64
	// caughtUp is the input's position from which no point's restored state includes a message already.
	caughtUp int64
	losses   []result.Warning // of the input, which concern every point

	setAside    *setAsideRecorder
	uncollected int            // samples since the points' output was last collected
	lines       influx.Lines   // for the next commit
	changes     []alerts.Alert // likewise
	rounds      rounds
	lastResults time.Time
}

func newOrigin(name string, s store.Store, config *configs.Config, results *resultCache, log *slog.Logger) *origin {
	return &origin{
		name: name, config: config, log: log, store: s, results: results, setAside: newSetAsideRecorder(log),
		engines: map[*pointGroup]*engine.Engine{},
		byKey:   map[string]*trackedPoint{},
		byPoint: map[*engine.Point]*trackedPoint{},
	}
}

// count feeds a batch to the engines, and completes its commit, which must be written before any other.
// Its work does not grow with the number of points. What they produce waits for the tick, and after a crash
// the replay produces it again.
func (o *origin) count(b *batch, now time.Time) error {
	for _, share := range b.shares {
		if err := o.restore(share.group, now); err != nil {
			return err
		}
		o.countShare(b, share, now)
	}
	o.advance(b.bookmark)

	commit := &b.commit
	if o.forwarder != nil {
		commit.Log.Parcels = append(commit.Log.Parcels, o.forwarder.Parcel(commit.Samples))
	}
	o.rounds.samples += len(commit.Samples)
	o.uncollected += len(commit.Samples)
	if o.uncollected >= uncollectedSamples {
		o.collect(withTrends)
		o.addLines(&commit.Log)
	}
	return nil
}

func (o *origin) countShare(b *batch, s share, now time.Time) {
	var isNew func(int, *engine.Point) bool
	if b.messages[0].position < o.caughtUp {
		isNew = func(i int, p *engine.Point) bool {
			return b.messageOf(s.indices[i]).position >= o.byPoint[p].inputFrom
		}
	}
	for _, refusal := range o.engines[s.group].AddAllTo(s.samples(b.commit.Samples), isNew) {
		o.setAside.record(&b.commit.Log, refusal.Rejection, b.messageOf(s.indices[refusal.Sample]), now)
	}
}

// advance notes how far the input has been counted, and what was lost on the way.
func (o *origin) advance(bookmark source.Bookmark) {
	o.position = max(o.position, bookmark.Position())
	losses := lossWarnings(o.name, bookmark)
	if slices.Equal(losses, o.losses) {
		return
	}
	o.losses = losses
	for _, p := range o.points {
		p.view.current = false
	}
}

func lossWarnings(origin string, bookmark source.Bookmark) (warnings []result.Warning) {
	if bookmark.Lost > 0 {
		const format = "Kafka deleted %d records of %s before they were counted; any load in them is missed"
		message := fmt.Sprintf(format, bookmark.Lost, origin)
		warnings = append(warnings, result.Warning{Code: "offsets_lost", Message: message})
	}
	if bookmark.Remade > 0 {
		message := origin + " was truncated or made anew; records may have been lost with it"
		warnings = append(warnings, result.Warning{Code: "partition_remade", Message: message})
	}
	return warnings
}

// tick publishes the results and alerts that are due, and writes the checkpoints that are.
func (o *origin) tick(ctx context.Context, now time.Time) error {
	o.refresh(asDue, now)
	if o.roundIsDue(now) {
		o.rounds.begin(now)
	}
	return o.commit(ctx, store.Commit{}, now)
}

// settle shows every sample that is held back, and checkpoints every point.
func (o *origin) settle(ctx context.Context, now time.Time) error {
	o.refresh(everything, now)
	return o.commitRound(ctx, store.Commit{}, now)
}

// commit adds the checkpoints, results, lines and alerts that are due to a commit, and writes it.
// The points' output must have been collected since they last counted, or a checkpoint would skip it.
func (o *origin) commit(ctx context.Context, commit store.Commit, now time.Time) error {
	if err := o.addDueCheckpoints(&commit, now); err != nil {
		return err
	}
	o.addDueResults(&commit, now)
	o.addLines(&commit.Log)
	if err := o.addAlerts(&commit.Log); err != nil {
		return err
	}
	commit.Judged = true
	if err := o.store.Commit(ctx, commit); err != nil {
		return err
	}
	for _, a := range commit.Log.Alerts {
		o.log.Warn("alert", "component", a.Component, "point", a.Point,
			"rule", a.Rule, "severity", a.Level, "state", a.State, "message", a.Message)
	}
	return nil
}

func (o *origin) addDueResults(commit *store.Commit, now time.Time) {
	allDue := commit.Round.Ends || now.Sub(o.lastResults).Abs() >= o.store.Schedule().Results
	if allDue {
		o.lastResults = now
	}
	for _, p := range o.points {
		if v := &p.view; v.alertsUnstored || v.unstored && allDue {
			commit.Results = append(commit.Results, store.Result{Point: p.key, Result: v.result})
			v.unstored = false
			v.alertsUnstored = false
		}
	}
}

// addLines moves the lines for InfluxDB so far into a log.
func (o *origin) addLines(log *store.Log) {
	parcels, err := o.lines.Take()
	if err != nil {
		o.log.Error("a line for InfluxDB could not be encoded", "error", err)
	}
	log.Parcels = append(log.Parcels, parcels...)
}

// addAlerts moves the changes of alerts so far into a log, and into each notifier's queue.
func (o *origin) addAlerts(log *store.Log) error {
	log.Alerts, o.changes = o.changes, nil
	for _, settings := range o.config.Notifiers {
		parcel, err := notify.Notifier{Notifier: settings}.Parcel(log.Alerts)
		if err != nil {
			return err
		}
		log.Parcels = append(log.Parcels, parcel)
	}
	return nil
}
