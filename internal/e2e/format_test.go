package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var newFormat = flag.String("new-format", "", "store records in this `folder` of testdata, which has a plant.yaml and no records yet")

// A stored record holds this many of the plant's messages, and the test sends the rest.
const storedMessages = 510

var storedPlant = steam{1, record(7200)}

const storedAcknowledgement = `{"component": "tee-0", "point": "weld", "rule": "usage", "by": "shift B"}`

type storedRecord struct {
	kafka.Partition
	Key, Value []byte
}

func pack(t *testing.T, path string, content []byte) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	testkit.Must(t, err)
	zipped, _ := gzip.NewWriterLevel(file, gzip.BestCompression)
	_, err = zipped.Write(content)
	testkit.Must(t, err)
	testkit.Must(t, zipped.Close())
	testkit.Must(t, file.Close())
}

func unpack(t *testing.T, path string) []byte {
	zipped, err := gzip.NewReader(bytes.NewReader([]byte(testkit.ReadFile(t, path))))
	testkit.Must(t, err)
	content, err := io.ReadAll(zipped)
	testkit.Must(t, err)
	return content
}

func kafkaClient(t *testing.T, k *testkit.Kafka) *kafka.Client {
	client, err := kafka.NewClient(kafka.Cluster{Brokers: k.Brokers}, "test")
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	return client
}

var fleetTopics = map[string]int{"plant.state": 16, "plant.history": 16, "plant.results": 1}

func storeFormat(t *testing.T, dir string) {
	settings, k := testkit.ReadFile(t, filepath.Join(dir, "plant.yaml")), testkit.FakeKafka(t, 1)
	edge, address := newBrokerSite(t, "embedded", settings)
	member := newSite(t, settings+kafkaSource(k, ""))
	edge.start(t)
	<-send(t, address, storedPlant.messages(0)[:storedMessages])
	k.Kcat(t, storedPlant.keyed(0, storedMessages))
	member.start(t)
	for _, s := range []*site{edge, member} {
		if s.awaitSteps(t, 10*storedMessages); s.post(t, "/api/v1/acknowledge", storedAcknowledgement) != 200 {
			t.Fatal("nothing was acknowledged")
		}
	}
	copied := filepath.Join(t.TempDir(), "ledger.db")
	succeed(t, "backup", "--config", edge.config, copied) // while it runs, so that the journal has to be replayed
	pack(t, filepath.Join(dir, "ledger.db.gz"), []byte(testkit.ReadFile(t, copied)))

	member.process.Signal(t, syscall.SIGTERM)
	k.Fake.Compact()
	var all []storedRecord
	for topic, partitions := range fleetTopics {
		for number := range partitions {
			p, client := kafka.Partition{Topic: topic, Number: number}, kafkaClient(t, k)
			offset, end, err := client.Bounds(t.Context(), p)
			for err == nil && offset < end {
				var records []kafka.Record
				records, err = client.Fetch(t.Context(), p, offset, time.Second)
				for _, r := range records {
					all, offset = append(all, storedRecord{p, r.Key, r.Value}), r.Offset+1
				}
			}
			testkit.Must(t, err)
		}
	}
	content, err := json.Marshal(all)
	testkit.Must(t, err)
	pack(t, filepath.Join(dir, "kafka.json.gz"), content)
}

// mustCarryOn allows for round-off, which differs between the machine that stored the record and this one.
func (s *site) mustCarryOn(t *testing.T) {
	want := storedPlant.unbroken(t, s.config)
	s.awaitSteps(t, want[0].Samples)
	got := s.points(t)
	for i, p := range got {
		testkit.Within(t, p.Name+"'s fatigue", p.FatigueDamage, want[i].FatigueDamage, 1e-3)
		testkit.Within(t, p.Name+"'s creep", p.CreepDamage, want[i].CreepDamage, 1e-6)
		testkit.Near(t, p.Name+"'s steps and gaps", float64(p.Samples+p.Gaps), float64(want[i].Samples+want[i].Gaps), 0)
	}
	if !slices.ContainsFunc(got[0].Alerts, func(a alerts.Standing) bool { return a.Acknowledged != nil && a.Acknowledged.By == "shift B" }) {
		t.Errorf("the alerts are %+v", got[0].Alerts)
	}
	testkit.Eventually(t, "the stored cycles and the new", func() bool {
		var listed struct{ Cycles []result.Cycle }
		s.decode(t, "/api/v1/cycles?component=tee-0&point=weld&limit=100000", &listed)
		var damage float64
		for _, c := range listed.Cycles {
			damage += c.Damage
		}
		return damage > got[0].FatigueDamage*(1-1e-9) && damage < got[0].FatigueDamage*(1+1e-9)
	})
}

func TestEveryStoredFormatOpensAndCarriesOn(t *testing.T) {
	t.Parallel()
	if *newFormat != "" {
		storeFormat(t, filepath.Join("testdata", *newFormat))
	}
	formats, _ := filepath.Glob("testdata/format-*")
	if len(formats) == 0 {
		t.Fatal("no stored format is found")
	}
	for _, dir := range formats {
		settings := testkit.ReadFile(t, filepath.Join(dir, "plant.yaml"))
		t.Run(filepath.Base(dir)+" ledger", func(t *testing.T) {
			s, address := newBrokerSite(t, "embedded", settings)
			succeed(t, "restore", "--config", s.config, testkit.WriteFile(t, s.dir, "stored.db", string(unpack(t, filepath.Join(dir, "ledger.db.gz")))))
			s.start(t)
			<-send(t, address, storedPlant.messages(0)[storedMessages:])
			s.mustCarryOn(t)
		})
		t.Run(filepath.Base(dir)+" fleet", func(t *testing.T) {
			k := testkit.FakeKafka(t, 1)
			client := kafkaClient(t, k)
			var stored []storedRecord
			testkit.Must(t, json.Unmarshal(unpack(t, filepath.Join(dir, "kafka.json.gz")), &stored))
			for topic, partitions := range fleetTopics {
				testkit.Must(t, client.EnsureCompacted(t.Context(), topic, partitions))
			}
			for _, r := range stored {
				testkit.Must(t, client.Produce(t.Context(), r.Partition, []kafka.Record{{Key: r.Key, Value: r.Value}}))
			}
			// The records that were counted are blank, so only the stored state can account for them.
			k.Kcat(t, strings.Repeat("tee-0\t[]\n", storedMessages)+storedPlant.keyed(storedMessages, 720))
			s := newSite(t, settings+kafkaSource(k, ""))
			s.start(t)
			s.mustCarryOn(t)
		})
	}
}
