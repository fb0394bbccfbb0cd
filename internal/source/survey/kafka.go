package survey

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// Kafka is a Feed of the records that come from now on. It joins no group, and writes nothing.
func Kafka(cluster kafka.Cluster, topics []string) Feed {
	return func(ctx context.Context, deliver func(payload.Message) []payload.Reply) error {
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
		for _, p := range partitions {
			readers.Go(func() error { return tail(ctx, client, p, deliver) })
		}
		return readers.Wait()
	}
}

func tail(ctx context.Context, client *kafka.Client, p kafka.Partition, deliver func(payload.Message) []payload.Reply) error {
	_, offset, err := client.Bounds(ctx, p)
	for err == nil {
		var records []kafka.Record
		records, err = client.Fetch(ctx, p, offset, 250*time.Millisecond)
		for _, r := range records {
			deliver(payload.Message{Topic: string(r.Key), Body: r.Value, Arrival: r.Time.UnixNano()})
			offset = r.Offset + 1
		}
	}
	// The connection's deadline can pass a moment before the context's.
	if deadline, ok := ctx.Deadline(); ctx.Err() != nil || ok && !time.Now().Before(deadline) {
		return nil
	}
	return err
}
