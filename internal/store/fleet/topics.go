// Package fleet keeps a consumer group's record in three compacted Kafka topics. docs/formats.md gives the formats.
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
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

const (
	pollWait = 500 * time.Millisecond
	// emptyFetches in a row end a scan: what is left before the end has been compacted away.
	emptyFetches = 5
)

// Topics are a group's own three. They are safe for concurrent use.
type Topics struct {
	client                   *kafka.Client
	states, history, results string
	upgrades                 []upgrade
}

// NewTopics returns the topics whose names start with a prefix.
func NewTopics(client *kafka.Client, prefix string) *Topics {
	return &Topics{
		client: client, upgrades: upgrades,
		states: prefix + ".state", history: prefix + ".history", results: prefix + ".results",
	}
}

// Prepare makes the topics, or checks them.
func (t *Topics) Prepare(ctx context.Context) error {
	if err := t.client.EnsureCompacted(ctx, t.states, format1.KafkaPartitions); err != nil {
		return err
	}
	return errors.Join(
		t.client.EnsureCompacted(ctx, t.history, format1.KafkaPartitions),
		t.client.EnsureCompacted(ctx, t.results, 1),
	)
}

// partitionOf says where an origin's states, or its history, are kept.
func partitionOf(topic, origin string) kafka.Partition {
	return kafka.Partition{Topic: topic, Number: int(crc32.ChecksumIEEE([]byte(origin)) % format1.KafkaPartitions)}
}

type visitor func(kafka.Record) error

// scan visits all that a partition holds now, and returns the offset after it.
func (t *Topics) scan(ctx context.Context, p kafka.Partition, visit visitor) (int64, error) {
	offset, end, err := t.client.Bounds(ctx, p)
	for empty := 0; err == nil && offset < end && empty < emptyFetches; {
		before := offset
		offset, err = t.poll(ctx, p, offset, visit)
		if offset > before {
			empty = 0
		} else {
			empty++
		}
	}
	return offset, err
}

// poll visits the records of one fetch, and returns the offset after them.
func (t *Topics) poll(ctx context.Context, p kafka.Partition, offset int64, visit visitor) (int64, error) {
	records, err := t.client.Fetch(ctx, p, offset, pollWait)
	for _, r := range records {
		if err := visit(r); err != nil {
			return offset, fmt.Errorf("%s at offset %d: %w", p, r.Offset, err)
		}
		offset = r.Offset + 1
	}
	return offset, err
}
