package e2e

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/compat"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The input topics of a fixture's fleet.
const (
	mainTopic = "plant"
	liveTopic = "live"
)

// fleetTopics gives the partitions of each topic in which the group "plant" keeps its record.
var fleetTopics = map[string]int{"plant.state": 16, "plant.history": 16, "plant.results": 1}

// receiver is an HTTP server that keeps what it accepts.
type receiver struct {
	url      string
	down     atomic.Bool
	refusals atomic.Int64 // how many more requests it refuses for good, as InfluxDB does

	mu       sync.Mutex
	accepted strings.Builder
}

func newReceiver(t *testing.T) *receiver {
	r := &receiver{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, err := io.ReadAll(request.Body)
		switch {
		case err != nil || r.down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		case r.refusals.Add(-1) >= 0:
			http.Error(w, "partial write: points beyond retention policy", http.StatusBadRequest)
		default:
			if request.Header.Get("Content-Encoding") == "gzip" {
				body = testkit.Gunzip(t, body)
			}
			r.mu.Lock()
			defer r.mu.Unlock()
			r.accepted.Write(append(body, '\n'))
			w.WriteHeader(http.StatusNoContent)
		}
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func (r *receiver) text() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.accepted.String()
}

func newFixtureSite(t *testing.T, fixture compat.Fixture, service string) *site {
	s := newSite(t, fixture.Plant(t)+service)
	testkit.WriteFile(t, s.dir, "notch.csv", testkit.ReadFile(t, fixture.Path("notch.csv")))
	return s
}

// ledgerSite counts a fixture's plant from the embedded broker. Its notifiers are down.
type ledgerSite struct {
	*site
	broker          string
	influx, webhook *receiver
}

// The samples are kept for a century, so that the fixture can be recomputed on any date.
const ledgerService = `
broker: {listen: %q}
sources:
  - mqtt: {topics: "plant/#"}
  - mqtt: {topics: "spBv1.0/#", format: sparkplug, client_id: sparkplug}
influxdb: {url: %q, bucket: piping}
ledger: {keep_samples: 36500 d, samples_limit: 4 GiB}
alerts:
  notify:
    - webhook: {url: %q}
    - alertmanager: {url: "http://%[4]s"}
    - email: {server: %[4]q, security: none, from: agent@example.com, to: [shift@example.com]}
    - mqtt: {url: "tcp://%[4]s", topic: alerts}
`

func newLedgerSite(t *testing.T, fixture compat.Fixture) *ledgerSite {
	s := &ledgerSite{broker: testkit.FreeAddress(t), influx: newReceiver(t), webhook: newReceiver(t)}
	s.webhook.down.Store(true)
	service := fmt.Sprintf(ledgerService, s.broker, s.influx.url, s.webhook.url, testkit.HangingUp(t))
	s.site = newFixtureSite(t, fixture, service)
	return s
}

// openLedger returns a stopped agent that has the fixture's ledger.
func openLedger(t *testing.T, fixture compat.Fixture) *ledgerSite {
	s := newLedgerSite(t, fixture)
	succeed(t, "restore", "--config", s.config, fixture.Ledger(t))
	return s
}

func (s *ledgerSite) publish(t *testing.T, messages ...sentMessage) {
	t.Helper()
	client, err := mqtt.Dial(t.Context(), mqtt.Connection{URL: "tcp://" + s.broker, ClientID: "test-gateway"})
	testkit.Must(t, err)
	defer client.Close()
	for _, m := range messages {
		testkit.Must(t, client.Publish(t.Context(), m.Topic, m.Body))
	}
}

// fleetSite counts a fixture's plant from Kafka.
type fleetSite struct {
	*site
	kafka *testkit.Kafka
}

const fleetService = `
sources:
  - kafka: {brokers: %s, topics: [plant, live], group: plant, session_timeout: 30 s, checkpoint_interval: 1 s}
influxdb: {url: %q, bucket: piping}
`

func newFleetSite(t *testing.T, fixture compat.Fixture) *fleetSite {
	k := testkit.FakeKafka(t, 1)
	k.CreateTopic(t, liveTopic, 1)
	return &fleetSite{newFixtureSite(t, fixture, fmt.Sprintf(fleetService, k.List(), newReceiver(t).url)), k}
}

// openFleet returns a stopped agent whose cluster has the fixture's records.
func openFleet(t *testing.T, fixture compat.Fixture) *fleetSite {
	s := newFleetSite(t, fixture)
	var stored compat.Kafka
	fixture.Decode(t, compat.KafkaFile, &stored)
	client := kafkaClient(t, s.kafka)
	for topic, partitions := range fleetTopics {
		testkit.Must(t, client.EnsureCompacted(t.Context(), topic, partitions))
	}
	for _, r := range stored.Records {
		record := kafka.Record{Key: []byte(r.Key)}
		if r.Value != "" {
			record.Value = []byte(r.Value)
		}
		partition := kafka.Partition{Topic: r.Topic, Number: r.Partition}
		testkit.Must(t, client.Produce(t.Context(), partition, []kafka.Record{record}))
	}
	// The records that were counted are blank, so only the stored state can account for them.
	for topic, count := range stored.Counted {
		s.produce(t, topic, time.Now(), blankMessages(count)...)
	}
	return s
}

func blankMessages(count int) []sentMessage {
	return slices.Repeat([]sentMessage{{"blank", []byte("[]")}}, count)
}

func (s *fleetSite) produce(t *testing.T, topic string, arrival time.Time, messages ...sentMessage) {
	t.Helper()
	for _, m := range messages {
		s.kafka.Produce(t, topic, arrival, m.Topic, m.Body)
	}
}

func kafkaClient(t *testing.T, k *testkit.Kafka) *kafka.Client {
	client, err := kafka.NewClient(kafka.Cluster{Brokers: k.Brokers}, "test")
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	return client
}

func readPartition(t *testing.T, k *testkit.Kafka, topic string, number int) (all []kafka.Record) {
	client := kafkaClient(t, k)
	partition := kafka.Partition{Topic: topic, Number: number}
	offset, end, err := client.Bounds(t.Context(), partition)
	testkit.Must(t, err)
	for offset < end {
		records, err := client.Fetch(t.Context(), partition, offset, time.Second)
		testkit.Must(t, err)
		for _, r := range records {
			all = append(all, r)
			offset = r.Offset + 1
		}
	}
	return all
}
