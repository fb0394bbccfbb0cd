package agent

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// Between checkpoints a commit only appends, which spares flash. All points are checkpointed once the
// journal has grown by as much as their states weigh, so that states at most double what is written.
const (
	shortestCheckpointInterval = 5 * time.Minute
	longestCheckpointInterval  = 24 * time.Hour
	// replayedSamples stands in for the shortest interval when a backlog comes fast.
	replayedSamples = 10_000_000
	bytesPerSample  = 4 // in the journal, roughly
	// pendingEntries is how many entries other than cycles may wait for a point's checkpoint.
	pendingEntries = 1000
	// pointsAtOnce bounds the memory of their states, and how long a checkpoint holds up intake.
	pointsAtOnce = 16
)

// round checkpoints every point, a few in each commit. Each state knows its own place in the journal.
type round struct {
	next  int  // the first point still to do
	based bool // it fills a base for recomputation too
}

func (w *watched) overdue() bool {
	return len(w.pending.Cycles) > 0 || w.pending.Len() > pendingEntries
}

func (c *core) roundIsDue(now time.Time) bool {
	weight := 0
	for i, w := range c.points {
		if w.dirty() {
			weight += c.weights[i]
		}
	}
	since := now.Sub(c.lastRound).Abs() // the clock may be set back
	due := since >= shortestCheckpointInterval || c.journalled >= replayedSamples
	return c.round == nil && (c.journalled > 0 && due && c.journalled*bytesPerSample >= weight || since >= longestCheckpointInterval)
}

func (c *core) beginRound(now time.Time) error {
	based, err := c.ledger.BeginBase(now, c.config.Ledger)
	c.round, c.lastRound, c.journalled = &round{based: based}, now, 0
	return err
}

// checkpointAll commits, and makes a whole round without pause.
func (c *core) checkpointAll(commit ledger.Commit, now time.Time) error {
	// The commit's samples must be in the journal before a base notes how far that has come.
	err := c.commit(commit, now)
	if err == nil {
		err = c.beginRound(now)
	}
	for err == nil && c.round != nil {
		err = c.commit(ledger.Commit{}, now)
	}
	return err
}

// checkpointDue adds some points that have booked cycles to a commit, and the round's next.
func (c *core) checkpointDue(commit *ledger.Commit) error {
	var chosen []int
	for left := len(c.points); left > 0 && len(chosen) < pointsAtOnce; left-- { // in turn, so that none waits for ever
		if c.turn = (c.turn + 1) % len(c.points); c.points[c.turn].overdue() {
			chosen = append(chosen, c.turn)
		}
	}
	for r, left := c.round, pointsAtOnce; r != nil && r.next < len(c.points) && left > 0; r.next, left = r.next+1, left-1 {
		if r.based {
			commit.Based = append(commit.Based, c.stored[r.next].ID)
		}
		if !c.points[r.next].dirty() {
			commit.Current = append(commit.Current, c.stored[r.next].ID)
		} else if !slices.Contains(chosen, r.next) {
			chosen = append(chosen, r.next)
		}
	}
	return c.checkpoint(commit, chosen)
}

// checkpointWhere adds every point that meets a condition to a commit.
func (c *core) checkpointWhere(commit *ledger.Commit, due func(int, *watched) bool) error {
	var chosen []int
	for i, w := range c.points {
		if due(i, w) {
			chosen = append(chosen, i)
		}
	}
	return c.checkpoint(commit, chosen)
}

func (c *core) checkpoint(commit *ledger.Commit, chosen []int) error {
	checkpoints := make([]ledger.Checkpoint, len(chosen))
	err := inParallel(len(chosen), func(k int) error {
		i, w := chosen[k], c.points[chosen[k]]
		state, err := w.Save()
		checkpoints[k] = ledger.Checkpoint{PointID: c.stored[i].ID, State: state, Booking: w.pending}
		w.pending, w.saved, c.weights[i] = result.Booking{}, w.Revision, len(state)
		return err
	})
	commit.Checkpoints = append(commit.Checkpoints, checkpoints...)
	return err
}
