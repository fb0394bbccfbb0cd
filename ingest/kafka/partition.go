package kafka

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	kafkago "github.com/segmentio/kafka-go"
)

const (
	fetchBytes = 1 << 20
	// batchBytes keeps a batch under Kafka's default limit of 1 MB.
	batchBytes = 768 << 10
	// recordOverhead is an allowance for what a record takes besides its key and its value, in bytes.
	recordOverhead = 32
)

// ErrOutOfRange is an offset that its partition no longer has, or never had.
var ErrOutOfRange error = kafkago.OffsetOutOfRange

// Partition is one of a topic's logs.
type Partition struct {
	Topic  string
	Number int
}

func (p Partition) String() string { return fmt.Sprintf("%s/%d", p.Topic, p.Number) }

// Record is an entry in a partition. A nil Value deletes its key from a compacted topic.
type Record struct {
	Key, Value []byte
	Offset     int64
	Time       time.Time
}

// Bounds returns a partition's oldest offset, and the one after its newest.
func (c *Client) Bounds(ctx context.Context, p Partition) (start, end int64, err error) {
	offsets, err := c.listOffsets(ctx, p)
	if err != nil {
		return 0, 0, fmt.Errorf("asking for the offsets of %s: %w", p, err)
	}
	return offsets.FirstOffset, offsets.LastOffset, nil
}

func (c *Client) listOffsets(ctx context.Context, p Partition) (*kafkago.PartitionOffsets, error) {
	wanted := []kafkago.OffsetRequest{kafkago.FirstOffsetOf(p.Number), kafkago.LastOffsetOf(p.Number)}
	request := &kafkago.ListOffsetsRequest{Topics: map[string][]kafkago.OffsetRequest{p.Topic: wanted}}
	answer, err := c.client.ListOffsets(ctx, request)
	if err != nil {
		return nil, err
	}
	found := answer.Topics[p.Topic]
	switch {
	case len(found) != 1:
		return nil, kafkago.UnknownTopicOrPartition
	case found[0].Error != nil:
		return nil, found[0].Error
	case found[0].FirstOffset < 0 || found[0].LastOffset < 0:
		return nil, kafkago.OffsetNotAvailable
	}
	return &found[0], nil
}

// Fetch returns some records from an offset on, waiting a while for the first.
func (c *Client) Fetch(
	ctx context.Context, p Partition, offset int64, wait time.Duration,
) (records []Record, err error) {
	answer, err := c.client.Fetch(ctx, &kafkago.FetchRequest{
		Topic:     p.Topic,
		Partition: p.Number,
		Offset:    offset,
		MinBytes:  1,
		MaxBytes:  fetchBytes,
		MaxWait:   wait,
	})
	if err == nil {
		records, err = readRecords(answer, offset)
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", p, err)
	}
	return records, nil
}

// readRecords leaves out the records before an offset, which are in the answer because a batch comes whole.
func readRecords(answer *kafkago.FetchResponse, offset int64) ([]Record, error) {
	if answer.Error != nil {
		return nil, answer.Error
	}
	var records []Record
	for {
		raw, err := answer.Records.ReadRecord()
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		if err != nil {
			return nil, err
		}
		key, err := readBytes(raw.Key)
		if err != nil {
			return nil, err
		}
		value, err := readBytes(raw.Value)
		if err != nil {
			return nil, err
		}
		if raw.Offset >= offset {
			records = append(records, Record{Key: key, Value: value, Offset: raw.Offset, Time: raw.Time})
		}
	}
}

func readBytes(b kafkago.Bytes) ([]byte, error) {
	if b == nil {
		return nil, nil
	}
	defer b.Close()
	return kafkago.ReadAll(b)
}

// Produce returns once every replica in step has the records, in order. After an error, some may have been written.
func (c *Client) Produce(ctx context.Context, p Partition, records []Record) error {
	for len(records) > 0 {
		count := batchLength(records)
		if err := c.produceBatch(ctx, p, records[:count]); err != nil {
			return fmt.Errorf("writing to %s: %w", p, err)
		}
		records = records[count:]
	}
	return nil
}

// batchLength is how many of the first records fit a batch. A record that is too large has a batch to itself.
func batchLength(records []Record) int {
	size := 0
	for i, r := range records {
		size += len(r.Key) + len(r.Value) + recordOverhead
		if size > batchBytes && i > 0 {
			return i
		}
	}
	return len(records)
}

func (c *Client) produceBatch(ctx context.Context, p Partition, records []Record) error {
	batch := make([]kafkago.Record, len(records))
	for i, r := range records {
		batch[i] = kafkago.Record{Key: kafkago.NewBytes(r.Key), Value: kafkago.NewBytes(r.Value), Time: time.Now()}
	}
	answer, err := c.client.Produce(ctx, &kafkago.ProduceRequest{
		Topic:        p.Topic,
		Partition:    p.Number,
		RequiredAcks: kafkago.RequireAll,
		Compression:  kafkago.Snappy,
		Records:      kafkago.NewRecordReader(batch...),
	})
	if err != nil {
		return err
	}
	return answer.Error
}
