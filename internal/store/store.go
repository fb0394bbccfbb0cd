// Package store says what the agent needs of the place that keeps an origin's record. An origin is one ordered stream
// of samples: all that comes to an agent's ledger, or one Kafka partition. The packages ledger and fleet are the two
// stores, and format1 and format2 are what they write.
package store

import (
	"context"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/source"
)

// Store keeps the record of one origin, for the points that it was opened with. They are named by [plant.Key].
// It is safe for concurrent use, but commits must come one at a time. After one fails, the store must be opened again.
type Store interface {
	// Schedule says how the store wants to be written.
	Schedule() Schedule
	// Bookmark returns where a source left off, by the key of its identity.
	Bookmark(key string) (source.Bookmark, error)
	// Load returns a point's checkpoint, which is empty if it has none.
	Load(point string) (Record, error)
	// Replay visits the journal from a position on, in order. Visit may commit.
	Replay(from int64, visit func(Entry) error) error
	// Commit writes some commits in order.
	Commit(ctx context.Context, commits ...Commit) error
	// History answers queries on what points have booked, in the same order.
	History(ctx context.Context, queries []Query) ([]History, error)
}

// Schedule says when checkpoints and results are written. A round is a checkpoint of every point that has changed.
type Schedule struct {
	// Journalled is true if the store keeps the samples of each commit. They are then safe at once, and points can
	// be checkpointed one by one. Otherwise the source must keep them until a round, which is written whole.
	Journalled bool
	// A round comes at least ShortestRound and at most LongestRound after the one before.
	ShortestRound, LongestRound time.Duration
	// Results is how often the results that have changed are written. A change of alert does not wait for it.
	Results time.Duration
}

// Record is a point's checkpoint, and how far that reaches.
type Record struct {
	State  []byte        // nil if it has none
	Result result.Result // as last shown, with its alerts; zero if it has none
	// The positions of the first journal entry, and of the source's first message, that the state does not include.
	Journal, Input int64
}

// Entry is the samples of one commit in a journal.
type Entry struct {
	Position int64
	Samples  []ingest.Sample
	// Judged is true if its trends and alerts have been committed. Such entries come before all others.
	Judged bool
}

// Query asks what a point has booked: its days and events, and its latest faults and cycles.
type Query struct {
	Point string
	Angle *float64 // of the cycles; nil for all
	Limit int      // on the faults, and on the cycles
	// Outline allows a store to merge days and to sum up events, so that the cost does not grow with the history.
	Outline bool
}

// History answers a [Query].
type History struct {
	result.Booking
	Unlisted result.EventSums // the events that an outline leaves out
}
