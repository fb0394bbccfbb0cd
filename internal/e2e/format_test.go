package e2e

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// A stored record holds this many of the plant's messages, and the test sends the rest.
const storedMessages = 510

var storedPlant = steam{1, record(7200)}

type storedRecord struct {
	kafka.Partition
	Key, Value []byte
}

// produceStored gives a cluster the fleet's records in a folder of testdata.
func produceStored(t *testing.T, k *testkit.Kafka, dir string) {
	var stored []storedRecord
	client := kafkaClient(t, k)
	testkit.Must(t, json.Unmarshal(testkit.Unpack(t, filepath.Join(dir, "kafka.json.gz")), &stored))
	for topic, partitions := range fleetTopics {
		testkit.Must(t, client.EnsureCompacted(t.Context(), topic, partitions))
	}
	for _, r := range stored {
		testkit.Must(t, client.Produce(t.Context(), r.Partition, []kafka.Record{{Key: r.Key, Value: r.Value}}))
	}
}

// mustCarryOn compares with a count by this version alone. It allows for the stored part, which another machine counted
// by the released methods, with another f_NP and charge for its gap. It is most of the record, so its loss would show.
func (s *site) mustCarryOn(t *testing.T) {
	want := storedPlant.unbroken(t, s.config)
	s.awaitSteps(t, want[0].Samples)
	got := s.points(t)
	for i, p := range got {
		testkit.Within(t, p.Name+"'s fatigue", p.FatigueDamage, want[i].FatigueDamage, 0.05)
		testkit.Within(t, p.Name+"'s creep", p.CreepDamage, want[i].CreepDamage, 0.05)
		testkit.Near(t, p.Name+"'s steps and gaps", float64(p.Samples+p.Gaps), float64(want[i].Samples+want[i].Gaps), 0)
	}
	if !slices.ContainsFunc(got[0].Alerts, func(a alerts.Standing) bool {
		return a.Acknowledged != nil && a.Acknowledged.By == "shift B"
	}) {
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
	formats, _ := filepath.Glob("testdata/format-*")
	if len(formats) == 0 {
		t.Fatal("no stored format is found")
	}
	for _, dir := range formats {
		settings := testkit.ReadFile(t, filepath.Join(dir, "plant.yaml"))
		t.Run(filepath.Base(dir)+" ledger", func(t *testing.T) {
			s, address := newBrokerSite(t, "embedded", settings)
			stored := testkit.Unpack(t, filepath.Join(dir, "ledger.db.gz"))
			succeed(t, "restore", "--config", s.config, testkit.WriteFile(t, s.dir, "stored.db", string(stored)))
			s.start(t)
			<-send(t, address, storedPlant.messages(0)[storedMessages:])
			s.mustCarryOn(t)
		})
		t.Run(filepath.Base(dir)+" fleet", func(t *testing.T) {
			k := testkit.FakeKafka(t, 1)
			produceStored(t, k, dir)
			// The records that were counted are blank, so only the stored state can account for them.
			k.Kcat(t, strings.Repeat("tee-0\t[]\n", storedMessages)+storedPlant.keyed(storedMessages, 720))
			s := newSite(t, settings+kafkaSource(k, ""))
			s.start(t)
			s.mustCarryOn(t)
		})
	}
}
