package main

import (
	"context"
	"fmt"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const backlogPartitions = 4

// measureKafka runs against kfake, a stand-in in this process, whose CPU time counts for both consumers.
func measureKafka(h testkit.Host) []figure {
	cluster := testkit.FakeKafka(h, backlogPartitions)
	produceBacklog(h, cluster)
	var times drainTimes
	hasPartitions := func(status agent.Status) bool { return status.Partitions > 0 }
	for round := range backlogRounds {
		times.bare = times.bare.best(drainByReaders(h, cluster))
		newGroup := kafkaSource(cluster, fmt.Sprint("round-", round))
		times.agent = times.agent.best(drainByAgent(h, newGroup, hasPartitions))
	}
	return append([]figure{times.speed("Kafka (kfake) to the ledger", 0.5)}, times.cpuShares(h)...)
}

func produceBacklog(h testkit.Host, cluster *testkit.Kafka) {
	client, err := kafka.NewClient(kafka.Cluster{Brokers: cluster.Brokers}, "gateway")
	testkit.Must(h, err)
	defer client.Close()
	var records [backlogPartitions][]kafka.Record
	eachBacklogMessage(func(point, step int, readings []reading) {
		number := point % backlogPartitions
		record := kafka.Record{Key: []byte(componentName(point)), Value: backlogPlant.message(point, step, readings)}
		records[number] = append(records[number], record)
	})
	for number := range records {
		partition := kafka.Partition{Topic: cluster.Topic, Number: number}
		testkit.Must(h, client.Produce(context.Background(), partition, records[number]))
	}
}

// drainByReaders times one of kafka-go's readers on each partition.
func drainByReaders(h testkit.Host, cluster *testkit.Kafka) timing {
	ctx, stop := context.WithTimeout(context.Background(), drainTimeout)
	defer stop()
	return timed(func() {
		var readers errgroup.Group
		for number := range backlogPartitions {
			reader := kafkago.NewReader(kafkago.ReaderConfig{
				Brokers:   cluster.Brokers,
				Topic:     cluster.Topic,
				Partition: number,
				MaxWait:   250 * time.Millisecond,
			})
			h.Cleanup(func() { _ = reader.Close() }) // Closing waits for a fetch, so it is left out of the time.
			readers.Go(func() error {
				for range backlogMessages / backlogPartitions {
					if _, err := reader.ReadMessage(ctx); err != nil {
						return err
					}
				}
				return nil
			})
		}
		testkit.Must(h, readers.Wait())
	})
}
