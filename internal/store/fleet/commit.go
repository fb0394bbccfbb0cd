package fleet

import (
	"bytes"
	"context"
	"errors"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// republishInterval is how often every result is published, changed or not, in case a former owner wrote over it.
const republishInterval = 10 * time.Minute

// owner is what only the member that writes a record needs.
type owner struct {
	Ownership
	saved         source.Bookmark   // as Kafka has it
	log           store.Log         // since the last commit that was judged
	results       map[string][]byte // the latest of each point, in its stored form
	lastRepublish time.Time
}

func newOwner(own Ownership, saved source.Bookmark) *owner {
	return &owner{Ownership: own, saved: saved, results: map[string][]byte{}}
}

// Commit implements [store.Store]. Checkpoints must come in a commit that is a whole round.
func (s *Store) Commit(ctx context.Context, commits ...store.Commit) error {
	if s.owner == nil {
		return errors.New("only a partition's owner may write its record")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := range commits {
		if err := s.commit(ctx, &commits[i]); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) commit(ctx context.Context, c *store.Commit) error {
	o := s.owner
	for _, bookmark := range c.Bookmarks {
		s.record.bookmark = bookmark
	}
	// Nothing is acknowledged before a round, so the log can wait and share a sync.
	o.log.Add(c.Log)
	if !c.Judged {
		return nil
	}
	// Lines and alerts are safe before the states that include them, so that a crash skips none.
	if err := o.WriteLog(o.log); err != nil {
		return err
	}
	o.log = store.Log{}

	notices, err := s.notices(c.Results)
	if err != nil {
		return err
	}
	var changes map[string]change
	if c.Round.Ends {
		changes = s.changes(c.Checkpoints)
	}
	moved := s.record.bookmark.Position() != o.saved.Position() || s.record.bookmark.Remade != o.saved.Remade
	saves := len(changes) > 0 || c.Round.Ends && moved
	if !saves && len(notices) == 0 {
		return nil
	}
	// Committing the same offset again fails if the partition has moved to another member.
	if err := o.Lease.Commit(o.saved.Offset); err != nil {
		return err
	}
	if saves {
		if err := s.record.save(ctx, changes); err != nil {
			return err
		}
		o.saved = s.record.bookmark
	}
	topics := s.record.topics
	return topics.client.Produce(ctx, kafka.Partition{Topic: topics.results}, notices)
}

// notices takes in some results, and returns the records of those that are due to be published.
func (s *Store) notices(results []store.Result) (records []kafka.Record, err error) {
	o := s.owner
	due := map[string][]byte{}
	for _, r := range results {
		stored, err := result.Encode(r.Result)
		if err != nil {
			return nil, err
		}
		o.results[r.Point] = stored
		due[r.Point] = stored
	}
	if time.Since(o.lastRepublish) >= republishInterval {
		o.lastRepublish = time.Now()
		due = o.results
	}
	for point, stored := range due {
		position := max(s.record.bookmark.Position(), s.stateOf(s.points[point].component).position)
		record, err := s.record.topics.noticeRecord(s.record.origin, point, position, stored)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

// changes returns the next state of each component that has a new checkpoint, or a new result, which holds its alerts.
// A state keeps the points that are no longer configured.
func (s *Store) changes(checkpoints []store.Checkpoint) map[string]change {
	changes := map[string]change{}
	changeOf := func(point string) change {
		component := s.points[point].component
		name := component.Keys[0]
		if changes[name].state == nil {
			changes[name] = change{state: copyOf(s.stateOf(component)), booked: map[string]result.Booking{}}
		}
		return changes[name]
	}
	for _, checkpoint := range checkpoints {
		c := changeOf(checkpoint.Point)
		former := claim(c.state, s.points[checkpoint.Point].settings)
		shown := c.state.Points[former].Result
		delete(c.state.Points, former)
		c.state.Points[checkpoint.Point] = format1.KafkaPoint{State: checkpoint.State, Result: shown}
		if checkpoint.Booked.Len() > 0 {
			c.booked[checkpoint.Point] = checkpoint.Booked
		}
	}
	for point, shown := range s.owner.results {
		if !bytes.Equal(shown, s.stateOf(s.points[point].component).Points[point].Result) {
			points := changeOf(point).state.Points
			points[point] = format1.KafkaPoint{State: points[point].State, Result: shown}
		}
	}
	return changes
}
