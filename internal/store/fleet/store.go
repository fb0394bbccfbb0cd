// Package fleet keeps a consumer group's record in three compacted Kafka topics. docs/fleet.md gives the formats.
//
// A state is a function of its partition's records up to a position. So states are never overwritten: each has
// a key of its own, the one furthest on wins, and a writer deletes only what it has itself replaced.
// Whatever an owner that has lost its partition still writes is a true state, or is passed over.
package fleet

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
)

const (
	formatVersion = 1
	// spread is the number of partitions that states and history are spread over. It is part of the format.
	spread = 16

	pollWait = 500 * time.Millisecond
	// emptyFetches in a row end a scan: what is left before the end has been compacted away.
	emptyFetches = 5
)

// Store is safe for concurrent use.
type Store struct {
	client                  *kafka.Client
	states, history, result string
}

// NewStore returns the store in the topics that start with a prefix.
func NewStore(client *kafka.Client, prefix string) *Store {
	return &Store{client, prefix + ".state", prefix + ".history", prefix + ".results"}
}

// Prepare makes the topics, or checks them.
func (s *Store) Prepare(ctx context.Context) error {
	if err := s.client.EnsureCompacted(ctx, s.states, spread); err != nil {
		return err
	}
	return errors.Join(s.client.EnsureCompacted(ctx, s.history, spread), s.client.EnsureCompacted(ctx, s.result, 1))
}

func home(topic, origin string) kafka.Partition {
	return kafka.Partition{Topic: topic, Number: int(crc32.ChecksumIEEE([]byte(origin)) % spread)}
}

// scan visits all that a partition holds now, and returns the offset after it.
func (s *Store) scan(ctx context.Context, p kafka.Partition, visit func(kafka.Record) error) (int64, error) {
	offset, end, err := s.client.Bounds(ctx, p)
	for empty := 0; err == nil && offset < end && empty < emptyFetches; empty++ {
		before := offset
		if offset, err = s.poll(ctx, p, offset, visit); offset > before {
			empty = -1
		}
	}
	return offset, err
}

func (s *Store) poll(ctx context.Context, p kafka.Partition, offset int64, visit func(kafka.Record) error) (int64, error) {
	records, err := s.client.Fetch(ctx, p, offset, pollWait)
	for _, r := range records {
		if err := visit(r); err != nil {
			return offset, fmt.Errorf("%s at offset %d: %w", p, r.Offset, err)
		}
		offset = r.Offset + 1
	}
	return offset, err
}

func checkVersion(version int) error {
	if version != formatVersion {
		return fmt.Errorf("its format is %d and this version reads format %d; upgrade Pipewarden", version, formatVersion)
	}
	return nil
}
