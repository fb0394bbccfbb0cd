package fleet

import (
	"context"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// resultsPerRound is how much more often than states results are published.
const resultsPerRound = 6

// Store is the record of one input partition. The partition itself serves as the journal: a new owner
// reads it again from the stored bookmark.
type Store struct {
	points map[string]storedPoint // by key

	mu     sync.Mutex
	record *record
	owner  *owner // nil for a reader
}

type storedPoint struct {
	settings  *plant.Point
	component *Component
}

// Ownership is what a member needs to write a partition's record.
type Ownership struct {
	Lease              kafka.Lease
	CheckpointInterval time.Duration
	// WriteLog writes to the member's own ledger.
	WriteLog func(store.Log) error
}

// Read opens an origin's record as of its last round, for some components. It cannot be committed to.
func (t *Topics) Read(ctx context.Context, origin string, components []*Component) (*Store, error) {
	record, err := t.load(ctx, origin)
	if err != nil {
		return nil, err
	}
	s := &Store{record: record, points: map[string]storedPoint{}}
	for _, c := range components {
		for i := range c.Points {
			p := &c.Points[i]
			s.points[plant.Key(p.Component, p.Name)] = storedPoint{p, c}
		}
	}
	return s, nil
}

// TakeOver opens the record of a partition that the group has leased to this member, and begins one if there is none.
func (t *Topics) TakeOver(ctx context.Context, own Ownership, components []*Component) (*Store, error) {
	s, err := t.Read(ctx, own.Lease.String(), components)
	if err != nil {
		return nil, err
	}
	if !s.record.found {
		if err := t.begin(ctx, s.record, own.Lease); err != nil {
			return nil, err
		}
	}
	s.owner = newOwner(own, s.record.bookmark)
	return s, nil
}

// begin stores a first cursor before any offset is committed. A committed offset with no cursor thus shows that
// the record is lost, which is refused unless the input is still there to be counted again.
func (t *Topics) begin(ctx context.Context, r *record, lease kafka.Lease) error {
	start, _, err := t.client.Bounds(ctx, lease.Partition)
	if err != nil {
		return err
	}
	if lease.Committed > 0 && start > 0 {
		return fmt.Errorf("the group has counted %s up to offset %d, but %s has no record of it; restore that topic, "+
			"or start anew under another group with each point's damage under 'prior'",
			lease, lease.Committed, t.states)
	}
	r.bookmark.Offset = start
	return r.save(ctx, nil)
}

// Holds reports whether the partition has a state of a component, under its name or a former one.
func (s *Store) Holds(c *Component) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.stateOf(c).Points != nil
}

// Furthest is the highest position that a stored state includes.
func (s *Store) Furthest() (position int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, state := range s.record.components {
		position = max(position, state.position)
	}
	return position
}

// stateOf finds a component's state under its name, or else under a former one. With neither, it is empty.
func (s *Store) stateOf(c *Component) *componentState {
	for _, key := range c.Keys {
		if state := s.record.components[key]; state != nil {
			return state
		}
	}
	return &componentState{}
}

// copyOf returns a state to change, as the one under a former name must stay as it is.
func copyOf(state *componentState) *componentState {
	c := *state
	c.Points = map[string]format1.KafkaPoint{}
	maps.Copy(c.Points, state.Points)
	return &c
}

// claim returns the key under which a state holds a point: its own, a former one, or "".
func claim(state *componentState, settings *plant.Point) string {
	for _, key := range plant.Keys(settings) {
		if _, found := state.Points[key]; found {
			return key
		}
	}
	return ""
}

// Schedule implements [store.Store].
func (s *Store) Schedule() store.Schedule {
	if s.owner == nil {
		return store.Schedule{}
	}
	interval := s.owner.CheckpointInterval
	return store.Schedule{ShortestRound: interval, LongestRound: interval, Results: interval / resultsPerRound}
}

// Bookmark implements [store.Store]. A partition has one source.
func (s *Store) Bookmark(string) (source.Bookmark, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.record.bookmark, nil
}

// Load implements [store.Store].
func (s *Store) Load(point string) (loaded store.Record, err error) {
	p := s.points[point]
	s.mu.Lock()
	state := s.stateOf(p.component)
	stored := state.Points[claim(state, p.settings)]
	loaded = store.Record{State: stored.State, Input: state.position}
	s.mu.Unlock()

	if stored.Result != nil {
		loaded.Result, err = result.Decode(stored.Result)
	}
	return loaded, err
}

// Replay implements [store.Store]. There is no journal to visit.
func (s *Store) Replay(int64, func(store.Entry) error) error { return nil }
