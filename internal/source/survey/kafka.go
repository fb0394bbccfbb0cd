package survey

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// fetchWait is how long a broker may hold a request back while it has no new record.
const fetchWait = 250 * time.Millisecond

// Kafka returns a Receiver of the records that come from now on. It joins no group, and writes nothing.
func Kafka(cluster kafka.Cluster, topics []string) Receiver {
	return func(ctx context.Context, handle Handler) error {
		client, err := kafka.NewClient(cluster, "pipewarden-check")
		if err != nil {
			return err
		}
		defer client.Close()
		var partitions []kafka.Partition
		for _, topic := range topics {
			count, err := client.Partitions(ctx, topic)
			if err != nil {
				return err
			}
			for number := range count {
				partitions = append(partitions, kafka.Partition{Topic: topic, Number: number})
			}
		}
		var readers errgroup.Group
		for _, partition := range partitions {
			readers.Go(func() error {
				err := readNewRecords(ctx, client, partition, handle)
				if timeIsUp(ctx) {
					return nil
				}
				return err
			})
		}
		return readers.Wait()
	}
}

// readNewRecords follows a partition from its present end, until a request fails or ctx ends.
func readNewRecords(ctx context.Context, client *kafka.Client, partition kafka.Partition, handle Handler) error {
	_, offset, err := client.Bounds(ctx, partition)
	for err == nil {
		var records []kafka.Record
		records, err = client.Fetch(ctx, partition, offset, fetchWait)
		for _, record := range records {
			handle(payload.Message{Topic: string(record.Key), Body: record.Value, Arrival: record.Time.UnixNano()})
			offset = record.Offset + 1
		}
	}
	return err
}

// timeIsUp also looks at the clock, because a connection can meet the deadline a moment before the context does.
func timeIsUp(ctx context.Context) bool {
	deadline, hasDeadline := ctx.Deadline()
	return ctx.Err() != nil || (hasDeadline && !time.Now().Before(deadline))
}
