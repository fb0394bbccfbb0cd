// Package forward passes samples on to a Kafka topic, by way of the outbox.
package forward

import (
	"bytes"
	"context"
	"hash/crc32"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// Forwarder sends the outbox's lines to a topic. A line is a key, a tab and a value.
type Forwarder struct {
	Client *kafka.Client
	Topic  string
}

// Send refuses nothing for good: a sample must wait, however long, for the cause to be mended.
func (f Forwarder) Send(ctx context.Context, lines []byte) ([]outbox.Refusal, error) {
	count, err := f.Client.Partitions(ctx, f.Topic)
	if err != nil {
		return nil, err
	}
	partitions := make([][]kafka.Record, max(1, count))
	for line := range bytes.Lines(lines) {
		key, value, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte("\t"))
		number := int64(crc32.ChecksumIEEE(key)) % int64(len(partitions)) // as librdkafka and kcat place a key
		partitions[number] = append(partitions[number], kafka.Record{Key: key, Value: value})
	}
	for number, records := range partitions {
		if err := f.Client.Produce(ctx, kafka.Partition{Topic: f.Topic, Number: number}, records); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// Close drops the connections.
func (f Forwarder) Close() { f.Client.Close() }
