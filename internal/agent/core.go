package agent

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/sink/notify"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// uncollectedSamples bounds the trends that a backlog piles up between two ticks.
const uncollectedSamples = 200_000

// core counts what goes through the ledger's journal. It has no goroutine, and takes the time as an argument.
// After a failed commit its memory is ahead of the ledger, and it must not be used again.
type core struct {
	*station
	ledger  *ledger.Ledger
	intake  *intake
	stored  []ledger.Point // per point
	weights []int          // of each point's latest state, in bytes
	places  map[string]int // of the points, by key

	round                  *round // nil between rounds
	turn                   int    // the point that was last asked whether it is overdue
	lastRound, lastResults time.Time
	journalled             int // samples since that round began
	uncollected            int
}

// load gives each point its checkpoint, and replays the journal after it.
func load(config *configs.Config, book *ledger.Ledger, board *board, log *slog.Logger, now time.Time) (*core, error) {
	s, err := newStation(config, ledgerOrigin, board, log)
	if err != nil {
		return nil, err
	}
	c := &core{station: s, ledger: book, intake: newIntake(config, log), weights: make([]int, len(s.points)), places: map[string]int{}}
	var retired [][]byte
	if c.stored, retired, err = book.Register(config.Points); err != nil {
		return nil, err
	}
	gone, err := board.postRetired(retired)
	if err != nil {
		return nil, err
	}
	for _, r := range gone {
		log.Warn("a point in the ledger is no longer configured; its record is kept, and a new name can claim it with 'was'", "component", r.Component, "point", r.Name, "usage", r.Usage)
	}
	for i, w := range c.points {
		c.places[w.key] = i
	}
	if err := c.restore(book, c.stored); err != nil {
		return nil, err
	}
	if err := c.replay(book, c.stored, c.bookReplayed); err != nil {
		return nil, err
	}
	return c, c.settle(now)
}

// bookReplayed stores the cycles booked up to a journal entry, as a recomputation books more than memory should hold.
func (c *core) bookReplayed(id int64) error {
	commit := ledger.Commit{Replayed: id}
	if err := c.checkpointWhere(&commit, func(i int, w *watched) bool { return c.stored[i].JournalID < id && w.overdue() }); err != nil || commit.Empty() {
		return err
	}
	c.dispatch(&commit)
	return c.ledger.Commit(commit)
}

// count feeds a batch to the engine, and completes its commit, which must be written before any other.
// Its work does not grow with the number of points. What they produce waits for the tick; after a crash, the replay produces it again.
func (c *core) count(b *batch, now time.Time) {
	commit := &b.commit
	for _, refusal := range c.engine.AddAll(commit.Samples) {
		message, _ := slices.BinarySearch(b.ends, refusal.Sample+1)
		c.intake.setAside(commit, []ingest.Rejection{refusal.Rejection}, b.deliveries[message].received, now)
	}
	if c.config.Forward != nil && len(commit.Samples) > 0 {
		commit.Parcels = append(commit.Parcels, outbox.Parcel{Target: outbox.Kafka, Lines: c.forwarded(commit.Samples)})
	}
	c.journalled += len(commit.Samples)
	if c.uncollected += len(commit.Samples); c.uncollected >= uncollectedSamples {
		c.uncollected = 0
		c.collect(true)
		c.dispatch(commit)
	}
}

// tick publishes results and alerts, and does the housekeeping that is due.
func (c *core) tick(now time.Time) error {
	if c.roundIsDue(now) {
		if err := c.beginRound(now); err != nil {
			return err
		}
	}
	var commit ledger.Commit
	c.refresh(&commit, false, now)
	if err := c.commit(commit, now); err != nil {
		return err
	}
	return c.ledger.Trim()
}

// settle shows everything held back and checkpoints every point, as at a start or a stop.
func (c *core) settle(now time.Time) error {
	var commit ledger.Commit
	c.refresh(&commit, true, now)
	c.lastResults = time.Time{}
	return c.checkpointAll(commit, now)
}

// commit adds the lines, results and checkpoints that are due to a commit, and writes it. It must follow a refresh.
func (c *core) commit(commit ledger.Commit, now time.Time) (err error) {
	allResults := now.Sub(c.lastResults).Abs() >= shortestCheckpointInterval
	if allResults {
		c.lastResults = now
	}
	for i, w := range c.points {
		if v := &w.view; v.urgent || v.unsent && allResults {
			result := ledger.Result{PointID: c.stored[i].ID}
			if result.JSON, err = json.Marshal(v.result); err != nil {
				return err
			}
			commit.Results, v.unsent, v.urgent = append(commit.Results, result), false, false
		}
	}
	if err := c.checkpointDue(&commit); err != nil {
		return err
	}
	c.dispatch(&commit)
	commit.Judged, c.uncollected = true, 0
	if err := write(c.ledger, c.config, commit, c.log); err != nil || c.round == nil || c.round.next < len(c.points) {
		return err
	}
	c.round = nil
	return c.ledger.EndBase(now, c.config.Ledger)
}

// acknowledge stores an acknowledgement, and answers it.
func (c *core) acknowledge(request acknowledgement, now time.Time) error {
	var commit ledger.Commit
	if !c.station.acknowledge(&commit, request) {
		request.done <- ErrNotFiring
		return nil
	}
	c.refresh(&commit, false, now)
	err := c.commit(commit, now)
	request.done <- err
	return err
}

// write commits, with the alerts in each notifier's queue, and logs them once they are safe.
func write(book *ledger.Ledger, config *configs.Config, commit ledger.Commit, log *slog.Logger) error {
	if commit.Empty() {
		return nil
	}
	for _, settings := range config.Notifiers {
		parcel, err := notify.Notifier{Notifier: settings}.Parcel(commit.Alerts)
		if commit.Parcels = append(commit.Parcels, parcel); err != nil {
			return err
		}
	}
	if err := book.Commit(commit); err != nil {
		return err
	}
	for _, a := range commit.Alerts {
		log.Warn("alert", "component", a.Component, "point", a.Point, "rule", a.Rule, "severity", a.Level, "state", a.State, "message", a.Message)
	}
	return nil
}

// rehearse reports whether every point could carry on under a new configuration.
func (c *core) rehearse(config *configs.Config) error {
	return inParallel(len(config.Points), func(i int) (err error) {
		var state []byte
		settings := &config.Points[i]
		for _, key := range plant.Keys(settings) {
			if place, running := c.places[key]; running {
				if state, err = c.points[place].Save(); err != nil {
					return fmt.Errorf("%s/%s: %w", settings.Component, settings.Name, err)
				}
				break
			}
		}
		_, err = engine.Revive(config.Plant(), *settings, state)
		return err
	})
}
