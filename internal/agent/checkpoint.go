package agent

import (
	"context"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
)

const (
	// backlogSamples since the last round stand in for a store's shortest interval, when a backlog comes fast.
	backlogSamples = 10_000_000
	bytesPerSample = 4 // in a journal, roughly

	// With a journal, a point is checkpointed once it has booked a cycle, or this many other entries.
	pendingEntries = 1000
	// pointsAtOnce then bounds the memory of their states, and how long a commit holds up intake.
	pointsAtOnce = 16
	// Without a journal, all that is booked waits for a round, which comes early at this many cycles.
	pendingCycles = 100_000
)

// rounds follows the rounds of checkpoints, each of which brings every point's stored state up to date.
// With a journal, a round takes a few points in each commit, as each state knows its own place in the journal.
type rounds struct {
	last    time.Time // when the latest began
	samples int       // counted since then
	open    bool
	next    int // the first point that the open round has still to cover

	lastAsked int // the point that was last asked whether it is overdue
}

func (r *rounds) begin(now time.Time) {
	*r = rounds{last: now, open: true, lastAsked: r.lastAsked}
}

func (p *trackedPoint) overdue() bool {
	return len(p.pending.Cycles) > 0 || p.pending.Len() > pendingEntries
}

func (o *origin) roundIsDue(now time.Time) bool {
	r, schedule := &o.rounds, o.store.Schedule()
	if r.open {
		return false
	}
	var stateBytes, cycles int
	var alerted bool
	for _, p := range o.points {
		if p.changed() {
			stateBytes += p.stateBytes
		}
		cycles += len(p.pending.Cycles)
		alerted = alerted || p.view.alertsUnstored
	}
	since := now.Sub(r.last).Abs() // the clock may be set back
	if since >= schedule.LongestRound {
		return true
	}
	if !schedule.Journalled && (alerted || cycles > pendingCycles) {
		return true // nothing but a round can store these
	}
	// Waiting until the samples weigh as much as the states means that states at most double what is written.
	worthwhile := r.samples > 0 && r.samples*bytesPerSample >= stateBytes
	return worthwhile && (since >= schedule.ShortestRound || r.samples >= backlogSamples)
}

// commitRound writes a commit, and a whole round without a pause.
func (o *origin) commitRound(ctx context.Context, commit store.Commit, now time.Time) error {
	o.rounds.begin(now)
	for o.rounds.open {
		if err := o.commit(ctx, commit, now); err != nil {
			return err
		}
		commit = store.Commit{}
	}
	return nil
}

// addDueCheckpoints adds the open round's next points to a commit and, with a journal, some that are overdue.
func (o *origin) addDueCheckpoints(commit *store.Commit, now time.Time) error {
	if !o.store.Schedule().Journalled {
		return addCheckpoints(commit, o.advanceRound(commit, len(o.points), now))
	}
	due := o.someOverdue()
	for _, p := range o.advanceRound(commit, pointsAtOnce, now) {
		if !slices.Contains(due, p) {
			due = append(due, p)
		}
	}
	return addCheckpoints(commit, due)
}

// someOverdue asks the points in turn, so that none waits for ever.
func (o *origin) someOverdue() (overdue []*trackedPoint) {
	r := &o.rounds
	for left := len(o.points); left > 0 && len(overdue) < pointsAtOnce; left-- {
		r.lastAsked = (r.lastAsked + 1) % len(o.points)
		if p := o.points[r.lastAsked]; p.overdue() {
			overdue = append(overdue, p)
		}
	}
	return overdue
}

// advanceRound lets a commit cover some more points of the open round, and returns those that need a checkpoint.
func (o *origin) advanceRound(commit *store.Commit, count int, now time.Time) (changed []*trackedPoint) {
	r := &o.rounds
	if !r.open {
		return nil
	}
	end := min(r.next+count, len(o.points))
	commit.Round = store.RoundStep{Begins: r.next == 0, Ends: end == len(o.points), Time: now}
	for _, p := range o.points[r.next:end] {
		commit.Round.Covered = append(commit.Round.Covered, p.key)
		if p.changed() {
			changed = append(changed, p)
		}
	}
	r.next = end
	r.open = !commit.Round.Ends
	return changed
}

func (o *origin) pointsWhere(wanted func(*trackedPoint) bool) (points []*trackedPoint) {
	for _, p := range o.points {
		if wanted(p) {
			points = append(points, p)
		}
	}
	return points
}

// addCheckpoints counts the points as stored, so the commit must be written.
func addCheckpoints(commit *store.Commit, points []*trackedPoint) error {
	checkpoints := make([]store.Checkpoint, len(points))
	err := inParallel(len(points), func(i int) error {
		p := points[i]
		state, err := p.Save()
		checkpoints[i] = store.Checkpoint{Point: p.key, State: state, Booked: p.pending}
		p.pending = result.Booking{}
		p.saved, p.savedRevision = true, p.Revision
		p.stateBytes = len(state)
		return p.named(err)
	})
	commit.Checkpoints = append(commit.Checkpoints, checkpoints...)
	return err
}
