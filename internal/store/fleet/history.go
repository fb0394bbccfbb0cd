package fleet

import (
	"context"
	"fmt"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
)

// History implements [store.Store]. It reads the origin's whole history once for all the queries, and makes no outline.
func (s *Store) History(ctx context.Context, queries []store.Query) ([]store.History, error) {
	asked := map[string]int{} // the query on each point, by its key and its former ones
	var latest []string
	s.mu.Lock()
	for i, q := range queries {
		p := s.points[q.Point]
		for _, key := range plant.Keys(p.settings) {
			asked[key] = i
		}
		latest = append(latest, s.stateOf(p.component).History)
	}
	s.mu.Unlock()

	answers := make([]store.History, len(queries))
	err := s.record.topics.visitHistory(ctx, s.record.origin, latest, func(entry map[string]result.Booking) {
		for key, booked := range entry {
			if i, found := asked[key]; found {
				answers[i].Add(booked)
				answers[i].Trim(queries[i].Angle, queries[i].Limit)
			}
		}
	})
	return answers, err
}

type historyVisitor func(bookedByPoint map[string]result.Booking)

// visitHistory visits the entries that lead up to some latest ones, oldest first.
func (t *Topics) visitHistory(ctx context.Context, origin string, latest []string, visit historyVisitor) error {
	wanted, err := t.entriesUpTo(ctx, origin, latest)
	if err != nil {
		return err
	}
	partition := partitionOf(t.history, origin)
	parts := partSet{}
	_, err = t.scan(ctx, partition, func(r kafka.Record) error {
		key, err := t.readKey(r)
		if err != nil || !wanted[key.ID] {
			return err
		}
		parts.add(key, r.Value)
		if !parts.whole(key.KafkaLabel) {
			return nil
		}
		value, err := t.join(parts, key.KafkaLabel, historyValue)
		if err != nil {
			return err
		}
		delete(parts, key.KafkaLabel)
		delete(wanted, key.ID)
		booked, err := result.DecodeBookings(value)
		if err == nil {
			visit(booked)
		}
		return err
	})
	if err == nil && len(wanted) > 0 {
		return fmt.Errorf("%d entries of history are missing from %s", len(wanted), partition)
	}
	return err
}

// entriesUpTo follows each entry to the one before it, and returns their ids. That leaves out the entries
// of a save that was cut short, and those of an owner that had been replaced.
func (t *Topics) entriesUpTo(ctx context.Context, origin string, latest []string) (map[string]bool, error) {
	previous := map[string]string{}
	_, err := t.scan(ctx, partitionOf(t.history, origin), func(r kafka.Record) error {
		key, err := t.readKey(r)
		if key.Origin == origin {
			previous[key.ID] = key.Previous
		}
		return err
	})
	wanted := map[string]bool{}
	for _, id := range latest {
		for ; id != "" && !wanted[id]; id = previous[id] {
			wanted[id] = true
		}
	}
	return wanted, err
}
