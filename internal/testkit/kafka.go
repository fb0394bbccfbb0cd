package testkit

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kfake"
)

// Kafka is a cluster with one input topic. Topic also suits a group, as no other test has it.
type Kafka struct {
	Brokers []string
	Topic   string
	Fake    *kfake.Cluster // nil for a real cluster
}

// AnyKafka uses the real cluster that TEST_KAFKA_BROKERS lists, if it is set, and else the stand-in.
func AnyKafka(t *testing.T, partitions int) *Kafka {
	t.Helper()
	brokers := os.Getenv("TEST_KAFKA_BROKERS")
	if brokers == "" {
		return FakeKafka(t, partitions)
	}
	k := &Kafka{Brokers: strings.Split(brokers, ","), Topic: "test-" + rand.Text()[:8]}
	k.CreateTopic(t, k.Topic, partitions)
	return k
}

// client keeps no metadata from one use to the next, as a test may delete a topic.
func (k *Kafka) client() (client *kafkago.Client, release func()) {
	transport := &kafkago.Transport{}
	return &kafkago.Client{Addr: kafkago.TCP(k.Brokers...), Transport: transport}, transport.CloseIdleConnections
}

// CreateTopic makes a topic with the cluster's default replication.
func (k *Kafka) CreateTopic(t *testing.T, topic string, partitions int) {
	t.Helper()
	client, release := k.client()
	defer release()
	settings := kafkago.TopicConfig{Topic: topic, NumPartitions: partitions, ReplicationFactor: -1}
	answer, err := client.CreateTopics(t.Context(), &kafkago.CreateTopicsRequest{Topics: []kafkago.TopicConfig{settings}})
	Must(t, err)
	Must(t, answer.Errors[topic])
}

// Produce appends a record with a given time to a topic's first partition.
func (k *Kafka) Produce(t *testing.T, topic string, at time.Time, key string, value []byte) {
	t.Helper()
	client, release := k.client()
	defer release()
	record := kafkago.Record{Time: at, Key: kafkago.NewBytes([]byte(key)), Value: kafkago.NewBytes(value)}
	answer, err := client.Produce(t.Context(), &kafkago.ProduceRequest{
		Topic:        topic,
		RequiredAcks: kafkago.RequireAll,
		Records:      kafkago.NewRecordReader(record),
	})
	Must(t, err)
	Must(t, answer.Error)
}

// FakeKafka starts kfake, a stand-in that speaks Kafka's protocol on loopback.
func FakeKafka(t Host, partitions int, options ...kfake.Opt) *Kafka {
	t.Helper()
	options = append(options, kfake.SeedTopics(int32(partitions), "plant"), kfake.GroupMinSessionTimeout(time.Second))
	cluster, err := kfake.NewCluster(options...)
	Must(t, err)
	t.Cleanup(cluster.Close)
	return &Kafka{Brokers: cluster.ListenAddrs(), Topic: "plant", Fake: cluster}
}

// Kcat produces lines of a key, a tab and a value with kcat, which shares no code with the agent.
func (k *Kafka) Kcat(t *testing.T, lines string, options ...string) {
	t.Helper()
	args := append([]string{"-P", "-b", strings.Join(k.Brokers, ","), "-t", k.Topic, "-K", "\t"}, options...)
	command := exec.Command(findProgram(t, "kcat"), args...)
	command.Stdin = strings.NewReader(lines)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("kcat: %v: %s", err, output)
	}
}

// List is the brokers as a YAML list.
func (k *Kafka) List() string { return fmt.Sprintf(`["%s"]`, strings.Join(k.Brokers, `", "`)) }
