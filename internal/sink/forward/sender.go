// Package forward passes samples on to a Kafka topic, by way of the outbox. There each record is a line:
// a component's name as its key, a tab, and a JSON message as its value.
package forward

import (
	"bytes"
	"context"
	"hash/crc32"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// Sender sends the outbox's lines to a topic.
type Sender struct {
	Client *kafka.Client
	Topic  string
}

// Send refuses nothing for good: a sample must wait, however long, for the cause to be mended.
func (s Sender) Send(ctx context.Context, lines []byte) ([]outbox.Refusal, error) {
	count, err := s.Client.Partitions(ctx, s.Topic)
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
		if err := s.Client.Produce(ctx, kafka.Partition{Topic: s.Topic, Number: number}, records); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// Close drops the connections.
func (s Sender) Close() { s.Client.Close() }
