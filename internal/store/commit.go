package store

import (
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/source"
)

// Commit is one write to a store.
type Commit struct {
	Samples   []ingest.Sample
	Bookmarks map[string]source.Bookmark // after those samples, by the key of the source's identity

	// Checkpoints follow the samples, unless Replayed names the earlier journal entry that they follow.
	Checkpoints []Checkpoint
	Replayed    int64
	Round       RoundStep
	Results     []Result
	// Judged is true if the trends and alerts of every sample so far are in this commit or an earlier one.
	Judged bool

	Log Log
}

// Checkpoint is a point's state, with what it has booked since its last one.
// Storing them together is what keeps a replay from booking anything twice.
type Checkpoint struct {
	Point  string
	State  []byte
	Booked result.Booking
}

// RoundStep is a commit's part in a round of checkpoints. The zero value is no part.
type RoundStep struct {
	Begins, Ends bool
	Time         time.Time
	// Covered lists points whose stored states are up to date once the commit is written.
	Covered []string
}

// Result is what was last shown for a point.
type Result struct {
	Point  string
	Result result.Result
}

// Log is what an agent keeps in its own ledger, whichever store has the record.
type Log struct {
	Counters map[string]int64 // increases
	SetAside []SetAside
	Alerts   []alerts.Alert  // changes of state
	Parcels  []outbox.Parcel // for the outbox
	Imports  []Import
}

// Count adds to a counter, and returns its increase in this log.
func (l *Log) Count(name string, increase int64) int64 {
	if l.Counters == nil {
		l.Counters = map[string]int64{}
	}
	l.Counters[name] += increase
	return l.Counters[name]
}

// Add appends a later log.
func (l *Log) Add(later Log) {
	for name, increase := range later.Counters {
		l.Count(name, increase)
	}
	l.SetAside = append(l.SetAside, later.SetAside...)
	l.Alerts = append(l.Alerts, later.Alerts...)
	l.Parcels = append(l.Parcels, later.Parcels...)
	l.Imports = append(l.Imports, later.Imports...)
}

// Empty reports whether there is nothing to write.
func (l *Log) Empty() bool {
	for _, parcel := range l.Parcels {
		if len(parcel.Lines) > 0 {
			return false
		}
	}
	return len(l.Counters)+len(l.SetAside)+len(l.Alerts)+len(l.Imports) == 0
}

// SetAside is a rejection, with the message that it came in.
type SetAside struct {
	ingest.Rejection
	Received time.Time
	Topic    string
	Excerpt  []byte // the start of a message that could not be read
}

// Import is a file that has been counted whole.
type Import struct {
	SHA256, Name string
	Time         time.Time
}
