// Package kafkasource reads one partition of a Kafka topic, for as long as the consumer group leases it.
package kafkasource

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/source"
)

const (
	fetchWait  = 250 * time.Millisecond
	retryPause = time.Second
	// emptyPause keeps the loop from spinning on a transaction's marker, which is answered at once with no record.
	emptyPause = fetchWait / 10
)

// Source is one partition.
type Source struct {
	Client *kafka.Client
	Lease  kafka.Lease
	Format payload.Format
	Log    *slog.Logger
	// Furthest is the highest position that any stored state includes. After a save that was cut short,
	// it lies beyond the bookmark.
	Furthest int64
}

// Identity implements [source.Source].
func (s *Source) Identity() source.Identity { return source.Identity{Key: s.Lease.String()} }

// Run implements [source.Source].
func (s *Source) Run(ctx context.Context, bookmark source.Bookmark, to source.Receiver) error {
	decoder, err := source.NewBatchDecoder(s.Format, bookmark, to)
	if err != nil {
		return err
	}
	for {
		position := bookmark.Position()
		remade := bookmark.Remade
		records, err := s.Client.Fetch(ctx, s.Lease.Partition, bookmark.Offset, fetchWait)
		if errors.Is(err, kafka.ErrOutOfRange) {
			err = s.skipLost(ctx, &bookmark)
		}
		if ctx.Err() != nil {
			return nil
		}
		to.Report(err)
		for _, r := range records {
			decoder.Add(source.NewRaw(string(r.Key), r.Value, r.Time), bookmark.Base+r.Offset)
			bookmark.Offset = r.Offset + 1
		}
		switch {
		case err != nil:
			pause(ctx, retryPause)
		case bookmark.Position() == position && bookmark.Remade == remade:
			pause(ctx, emptyPause)
		default:
			decoder.Deliver(to, bookmark)
		}
	}
}

// skipLost moves a bookmark to the partition's oldest record, when the one that it names is not there.
func (s *Source) skipLost(ctx context.Context, bookmark *source.Bookmark) error {
	start, end, err := s.Client.Bounds(ctx, s.Lease.Partition)
	if err != nil {
		return err
	}
	switch {
	case bookmark.Offset < start:
		lost := start - bookmark.Offset
		s.Log.Error("Kafka deleted records before they were counted; raise the topic's retention",
			"partition", s.Lease.String(), "records", lost)
		bookmark.Lost += lost
		bookmark.Offset = start
	case bookmark.Offset > end:
		s.Log.Error("the partition is shorter than what was counted; it is read again from its start",
			"partition", s.Lease.String())
		bookmark.Base = max(bookmark.Position(), s.Furthest)
		bookmark.Offset = start
		bookmark.Remade++
	}
	return nil
}

// Acknowledge implements [source.Source]. The group's offset serves the tools that watch a consumer's lag.
func (s *Source) Acknowledge(through source.Bookmark) error { return s.Lease.Commit(through.Offset) }

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
