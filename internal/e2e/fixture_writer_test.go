package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/compat"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var newFixture = flag.String("fixture", "", "have the -binary fill this `folder` of internal/compat/testdata")

const fixtureAcknowledgement = `{"component": "header", "point": "weld", "rule": "usage", ` +
	`"by": "shift B", "note": "planned"}`

// TestWriteFixture is the generator of the fixtures that internal/compat describes.
func TestWriteFixture(t *testing.T) {
	if *newFixture == "" {
		t.Skip("no -fixture is given")
	}
	fixture := compat.Fixture(*newFixture)
	_, _, laterJSON := fixtureMessages(ledgerLogs())
	_, laterSparkplug := sparkplugMessages()
	_, _, laterFleet := fixtureMessages(fleetLogs())
	packJSON(t, fixture.Path(compat.LaterFile), laterMessages{slices.Concat(laterJSON, laterSparkplug), laterFleet})

	t.Run("ledger", func(t *testing.T) {
		t.Parallel()
		writeLedger(t, fixture)
		opened := openLedger(t, fixture)
		answers := releasedAnswers{Recomputed: succeed(t, "recompute", "--config", opened.config)}
		opened.start(t)
		answers.Opened = opened.settledAnswers(t)
		answers.Unbroken = countUnbrokenLedger(t, fixture)
		packJSON(t, fixture.Path(compat.LedgerAnswersFile), answers)
	})
	t.Run("fleet", func(t *testing.T) {
		t.Parallel()
		writeFleet(t, fixture)
		opened := openFleet(t, fixture)
		opened.start(t)
		answers := releasedAnswers{Opened: opened.settledAnswers(t), Unbroken: countUnbrokenFleet(t, fixture)}
		packJSON(t, fixture.Path(compat.KafkaAnswersFile), answers)
	})
}

func packJSON(t *testing.T, path string, value any) {
	content, err := json.Marshal(value)
	testkit.Must(t, err)
	testkit.Pack(t, path, content)
}

var earlierSetting = regexp.MustCompile(`(?m)^(.*) # earlier: (.*) -> (.*)$`)

// underEarlierSettings runs a function while the configuration is changed as its "# earlier:" comments say.
func (s *site) underEarlierSettings(t *testing.T, run func()) {
	present := testkit.ReadFile(t, s.config)
	testkit.WriteFile(t, s.dir, "plant.yaml", earlierSetting.ReplaceAllStringFunc(present, func(line string) string {
		parts := earlierSetting.FindStringSubmatch(line)
		return strings.Replace(parts[1], parts[2], parts[3], 1)
	}))
	run()
	testkit.WriteFile(t, s.dir, "plant.yaml", present)
}

// awaitMessages waits until the agent has taken so many messages in all.
func (s *site) awaitMessages(t *testing.T, count int) {
	t.Helper()
	testkit.Eventually(t, fmt.Sprint(count, " messages"), func() bool {
		var r report
		s.decode(t, "/api/v1/points", &r)
		return r.Input.Messages >= count
	})
}

func (s *site) acknowledgeUsage(t *testing.T) {
	testkit.Eventually(t, "an alert to acknowledge", func() bool {
		return s.post(t, "/api/v1/acknowledge", fixtureAcknowledgement) == http.StatusOK
	})
}

// settled waits until the results have stayed the same for longer than the agent lets them lag, and returns them.
func (s *site) settled(t *testing.T) json.RawMessage {
	const longestLag = 6 * time.Second
	var latest string
	var since time.Time
	testkit.Eventually(t, "the results to settle", func() bool {
		if _, body := s.get("/api/v1/points"); body != latest {
			latest = body
			since = time.Now()
		}
		return time.Since(since) > longestLag
	})
	return json.RawMessage(latest)
}

func (s *site) settledAnswers(t *testing.T) map[string]json.RawMessage {
	s.settled(t)
	return s.answers(t)
}

// importEarlier returns a stopped agent whose ledger has the earlier part of each log.
func importEarlier(t *testing.T, fixture compat.Fixture) *ledgerSite {
	s := newLedgerSite(t, fixture)
	s.underEarlierSettings(t, func() {
		for _, log := range ledgerLogs() {
			if log.earlier != nil {
				succeed(t, "import", "--config", s.config, testkit.WriteFile(t, s.dir, log.prefix+".csv", log.earlierFile()))
			}
		}
	})
	// With so little room for samples, the agent takes a new base as it starts, and drops the import's.
	s.rewrite(t, "samples_limit: 4 GiB", "samples_limit: 1 KiB")
	s.start(t)
	s.process.Signal(t, syscall.SIGTERM)
	s.rewrite(t, "samples_limit: 1 KiB", "samples_limit: 4 GiB")
	return s
}

// writeLedger takes the backup in a second run. The first leaves checkpoints at the logs' cuts. The second leaves a
// journal to replay, with every mark in it, and an outbox for every target.
func writeLedger(t *testing.T, fixture compat.Fixture) {
	s := importEarlier(t, fixture)
	_, stored, _ := fixtureMessages(ledgerLogs())
	s.influx.refusals.Store(12)
	s.start(t)
	s.publish(t, stored...)
	s.awaitMessages(t, len(stored))
	s.acknowledgeUsage(t)
	s.settled(t)
	s.process.Signal(t, syscall.SIGTERM)

	forward := "forward: {kafka: {brokers: [\"" + testkit.HangingUp(t) + "\"], topic: plant}}\n"
	s.rewrite(t, "ledger: {", forward+"ledger: {outbox_limit: 192 KiB, ")
	s.start(t)
	testkit.Eventually(t, "InfluxDB's outbox to empty", func() bool {
		return s.metric(`outbox_waiting_bytes{target="influxdb"}`) == 0
	})
	s.influx.down.Store(true)
	for second := range liveSeconds {
		s.publish(t, liveMessage(second, time.Now()))
		time.Sleep(time.Second)
	}
	sparkplug, _ := sparkplugMessages()
	last := slices.Concat(sparkplug, bulkMessages())
	s.publish(t, last...)
	s.awaitMessages(t, len(stored)+liveSeconds+len(last))
	s.settled(t)
	backup := filepath.Join(t.TempDir(), "ledger.db")
	succeed(t, "backup", "--config", s.config, backup)
	testkit.Pack(t, fixture.Path(compat.LedgerFile), []byte(testkit.ReadFile(t, backup)))
	s.process.Signal(t, syscall.SIGKILL)
}

func countUnbrokenLedger(t *testing.T, fixture compat.Fixture) json.RawMessage {
	s := importEarlier(t, fixture)
	_, stored, later := fixtureMessages(ledgerLogs())
	sparkplug, laterSparkplug := sparkplugMessages()
	all := slices.Concat(stored, sparkplug, later, laterSparkplug)
	s.start(t)
	s.publish(t, all...)
	s.awaitMessages(t, len(all))
	return s.settled(t)
}

// countEarlierInFleet returns a stopped agent whose group has counted the earlier part of each log. Since then Kafka
// has deleted records of one input topic unread, and the other has been made anew. taken is the messages so far.
func countEarlierInFleet(t *testing.T, fixture compat.Fixture) (s *fleetSite, taken int) {
	s = newFleetSite(t, fixture)
	earlier, _, _ := fixtureMessages(fleetLogs())
	const beforeRemaking = 2 * liveSeconds
	s.produce(t, mainTopic, time.Now(), earlier...)
	s.produce(t, liveTopic, time.Now(), blankMessages(beforeRemaking)...)
	taken = len(earlier) + beforeRemaking
	s.underEarlierSettings(t, func() {
		s.start(t)
		s.awaitMessages(t, taken)
		s.settled(t)
		s.process.Signal(t, syscall.SIGTERM)
	})
	s.produce(t, mainTopic, time.Now(), blankMessages(3)...)
	testkit.Must(t, s.kafka.Fake.DeleteRecords(mainTopic, 0, -1))
	testkit.Must(t, s.kafka.Fake.DeleteTopic(liveTopic))
	s.kafka.CreateTopic(t, liveTopic, 1)
	return s, taken
}

func writeFleet(t *testing.T, fixture compat.Fixture) {
	s, taken := countEarlierInFleet(t, fixture)
	_, stored, _ := fixtureMessages(fleetLogs())
	s.produce(t, mainTopic, time.Now(), stored...)
	for second := range liveSeconds {
		arrival := time.Unix(fixtureEpoch+int64(second), 0)
		s.produce(t, liveTopic, arrival, liveMessage(second, arrival))
	}
	s.start(t)
	s.awaitMessages(t, taken+len(stored)+liveSeconds)
	s.acknowledgeUsage(t)
	s.settled(t)
	s.process.Signal(t, syscall.SIGTERM)

	content := compat.Kafka{Counted: map[string]int{}}
	for _, topic := range []string{mainTopic, liveTopic} {
		_, end, err := kafkaClient(t, s.kafka).Bounds(t.Context(), kafka.Partition{Topic: topic})
		testkit.Must(t, err)
		content.Counted[topic] = int(end)
	}
	for topic, partitions := range fleetTopics {
		for partition := range partitions {
			for _, r := range readPartition(t, s.kafka, topic, partition) {
				record := compat.KafkaRecord{Topic: topic, Partition: partition, Key: string(r.Key), Value: string(r.Value)}
				// As in compaction, only the latest record of a key is kept.
				content.Records = slices.DeleteFunc(content.Records, func(older compat.KafkaRecord) bool {
					return older.Topic == topic && older.Key == record.Key
				})
				content.Records = append(content.Records, record)
			}
		}
	}
	packJSON(t, fixture.Path(compat.KafkaFile), content)
}

func countUnbrokenFleet(t *testing.T, fixture compat.Fixture) json.RawMessage {
	s, taken := countEarlierInFleet(t, fixture)
	_, stored, later := fixtureMessages(fleetLogs())
	all := slices.Concat(stored, later)
	s.produce(t, mainTopic, time.Now(), all...)
	s.start(t)
	s.awaitMessages(t, taken+len(all))
	return s.settled(t)
}
