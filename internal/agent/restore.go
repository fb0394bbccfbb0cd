package agent

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store"
)

// start restores some groups, counts the journal's entries after their checkpoints, and publishes their results.
func (o *origin) start(ctx context.Context, groups []*pointGroup, now time.Time) error {
	for _, g := range groups {
		if err := o.restore(g, now); err != nil {
			return err
		}
	}
	if err := o.replay(func(entry int64) error { return o.storeReplayed(ctx, entry) }); err != nil {
		return err
	}
	if o.store.Schedule().Journalled {
		return o.settle(ctx, now) // so that the next start need not replay the same entries
	}
	o.rounds.last = now
	o.refresh(everything, now)
	return o.tick(ctx, now)
}

// restore builds a group's points and gives them their checkpoints, unless that has been done.
func (o *origin) restore(g *pointGroup, now time.Time) error {
	if o.engines[g] != nil {
		return nil
	}
	var trendInterval time.Duration
	if o.config.InfluxDB != nil {
		trendInterval = o.config.InfluxDB.TrendInterval
	}
	e, err := engine.New(g.plant, trendInterval)
	if err != nil {
		return err
	}
	points := make([]*trackedPoint, len(e.Points))
	for i, point := range e.Points {
		points[i] = o.track(point, now)
	}
	err = inParallel(len(points), func(i int) error { return points[i].named(o.load(points[i])) })
	if err != nil {
		return err
	}

	o.engines[g] = e
	for _, p := range points {
		o.points = append(o.points, p)
		o.byKey[p.key] = p
		o.byPoint[p.Point] = p
		o.caughtUp = max(o.caughtUp, p.inputFrom)
	}
	return nil
}

func (o *origin) track(point *engine.Point, now time.Time) *trackedPoint {
	settings := &point.Settings
	p := &trackedPoint{Point: point, key: plant.Key(settings.Component, settings.Name), view: view{heard: now}}
	p.schedule = newRefreshSchedule(p.key, len(o.config.Points))
	if o.config.InfluxDB != nil {
		p.series = o.lines.Series(settings.Component, settings.Name)
	}
	return p
}

// named puts the point's name before an error, unless that is nil.
func (p *trackedPoint) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s/%s: %w", p.Settings.Component, p.Settings.Name, err)
}

func (o *origin) load(p *trackedPoint) error {
	record, err := o.store.Load(p.key)
	if err != nil {
		return err
	}
	p.view.result = record.Result
	p.journalFrom, p.inputFrom = record.Journal, record.Input
	if record.State == nil {
		return nil
	}
	restarted, err := p.Restore(record.State)
	if restarted && err == nil {
		o.log.Warn("the way from readings to cycles changed; open cycles are booked and a new path starts",
			"component", p.Settings.Component, "point", p.Settings.Name)
	}
	return err
}

// replay feeds each point the journal's entries after its checkpoint. The trends and peaks of those that were not
// judged before the agent stopped count as news. Among the others, it now and then tells reached how far it has come.
func (o *origin) replay(reached func(entry int64) error) error {
	oldest, newest := int64(math.MaxInt64), int64(0)
	for _, p := range o.points {
		oldest = min(oldest, p.journalFrom)
		newest = max(newest, p.journalFrom)
	}
	var lastJudged int64 // the latest judged entry whose output has not been collected, or zero
	collectJudged := func() error {
		entry := lastJudged
		if entry == 0 {
			return nil
		}
		lastJudged = 0
		o.collect(withoutTrends)
		return reached(entry)
	}
	err := o.store.Replay(oldest, func(entry store.Entry) error {
		if !entry.Judged || o.uncollected >= uncollectedSamples {
			if err := collectJudged(); err != nil {
				return err
			}
		}
		if o.uncollected >= uncollectedSamples {
			o.collect(withTrends)
		}
		o.recount(entry, entry.Position >= newest)
		if entry.Judged {
			lastJudged = entry.Position
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, p := range o.points {
		p.view.accepted = p.Accepted // old samples end no silence
	}
	return collectJudged()
}

// recount feeds a journal entry to the points whose states do not include it.
func (o *origin) recount(entry store.Entry, newToAll bool) {
	var isNew func(int, *engine.Point) bool
	if !newToAll {
		isNew = func(_ int, p *engine.Point) bool { return entry.Position >= o.byPoint[p].journalFrom }
	}
	for _, e := range o.engines {
		e.AddAllTo(entry.Samples, isNew) // what it refuses was recorded the first time
	}
	o.uncollected += len(entry.Samples)
}

// storeReplayed stores the cycles booked up to a journal entry, as a recomputation books more than memory should hold.
func (o *origin) storeReplayed(ctx context.Context, entry int64) error {
	commit := store.Commit{Replayed: entry}
	due := o.pointsWhere(func(p *trackedPoint) bool { return p.journalFrom <= entry && p.overdue() })
	if len(due) == 0 {
		return nil
	}
	if err := addCheckpoints(&commit, due); err != nil {
		return err
	}
	o.addLines(&commit.Log)
	return o.store.Commit(ctx, commit)
}

// canContinueUnder returns the reason why some point's present state would not suit a new configuration, or nil.
func (o *origin) canContinueUnder(config *configs.Config) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	next := config.Plant()
	return inParallel(len(next.Points), func(i int) error {
		state, err := o.stateClaimedBy(&next.Points[i])
		if err == nil {
			_, err = engine.Revive(next, next.Points[i], state)
		}
		return err
	})
}

// stateClaimedBy returns nil for settings that name no running point.
func (o *origin) stateClaimedBy(settings *plant.Point) ([]byte, error) {
	for _, key := range plant.Keys(settings) {
		if p := o.byKey[key]; p != nil {
			state, err := p.Save()
			return state, p.named(err)
		}
	}
	return nil, nil
}
