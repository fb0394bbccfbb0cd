package e2e

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func kafkaSource(k *testkit.Kafka, more string) string {
	return fmt.Sprintf("sources: [kafka: {brokers: %s, topics: [%s], group: %[2]s, format: json, "+
		"session_timeout: 6 s, checkpoint_interval: 1 s%s}]\n", k.List(), k.Topic, more)
}

// keyed returns some of each component's messages, as kcat takes them.
func (s steam) keyed(from, to int) string {
	var lines strings.Builder
	for component := range s.components {
		for _, message := range s.messages(component)[from:to] {
			fmt.Fprintf(&lines, "tee-%d\t%s\n", component, message)
		}
	}
	return lines.String()
}

func (s *site) points(t *testing.T) []point {
	t.Helper()
	var r report
	s.decode(t, "/api/v1/points", &r)
	return r.Points
}

func (s *site) awaitSteps(t *testing.T, least int64) {
	t.Helper()
	testkit.Eventually(t, fmt.Sprint(least, " steps at every point"), func() bool {
		return !slices.ContainsFunc(s.points(t), func(p point) bool { return p.Samples < least })
	})
}

func awaitShares(t *testing.T, partitions float64, agents ...*site) {
	t.Helper()
	testkit.Eventually(t, "the agents to share the partitions", func() bool {
		total := 0.0
		for _, s := range agents {
			owned := s.metric("kafka_partitions")
			total += owned
			if owned < 1 {
				return false
			}
		}
		return total == partitions
	})
}

func TestAFleetOutlivesAKillAPauseAndANewcomer(t *testing.T) {
	t.Parallel()
	plant := steam{6, record(6000)}
	k := testkit.AnyKafka(t, 4)
	var agents [4]*site
	for i := range agents {
		agents[i] = newSite(t, plant.settings()+kafkaSource(k, ""))
	}
	killed := agents[0]
	paused := agents[1]
	steady := agents[2]
	newcomer := agents[3]
	want := plant.unbroken(t, steady.config)
	for _, s := range agents[:3] {
		s.start(t)
	}
	awaitShares(t, 4, agents[:3]...)
	k.Kcat(t, plant.keyed(0, 150))
	steady.awaitSteps(t, 1000)
	k.Kcat(t, plant.keyed(150, 250))
	killed.process.Signal(t, syscall.SIGKILL)
	testkit.Must(t, os.RemoveAll(filepath.Join(killed.dir, "state")))
	awaitShares(t, 4, paused, steady)

	k.Kcat(t, plant.keyed(250, 350))
	paused.process.Send(syscall.SIGSTOP)
	k.Kcat(t, plant.keyed(350, 450))
	steady.awaitSteps(t, 4400)
	paused.process.Send(syscall.SIGCONT)
	k.Kcat(t, plant.keyed(450, 550))
	killed.start(t)
	newcomer.start(t)
	k.Kcat(t, plant.keyed(550, 600))
	awaitShares(t, 4, agents[:]...)
	owners := map[string]bool{}
	for _, p := range newcomer.awaitUnbroken(t, want).Points {
		owners[p.Agent] = true
	}
	if len(owners) < 2 {
		t.Errorf("the points are shown as owned by %v", owners)
	}

	for _, s := range agents {
		s.process.Signal(t, syscall.SIGTERM)
	}
	if k.Fake != nil {
		k.Fake.Compact()
		for partition := range int32(4) { // only the stored states can give the result now
			testkit.Must(t, k.Fake.DeleteRecords(k.Topic, partition, -1))
		}
	}
	heir := newSite(t, plant.settings()+kafkaSource(k, ""))
	heir.start(t)
	heir.awaitUnbroken(t, want)
}

func TestSplitComponentsAndLostOffsetsAreReported(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(3000)}
	k := testkit.FakeKafka(t, 2)
	s := newSite(t, plant.settings()+kafkaSource(k, ""))
	k.Kcat(t, plant.keyed(0, 60), "-p", "0")
	s.start(t)
	s.awaitSteps(t, 600)
	s.process.Signal(t, syscall.SIGTERM)
	k.Kcat(t, plant.keyed(60, 120), "-p", "0")
	testkit.Must(t, k.Fake.DeleteRecords(k.Topic, 0, 90))
	k.Kcat(t, plant.keyed(120, 300), "-p", "1")
	s.start(t)
	s.awaitSteps(t, 2700)
	first := steam{1, slices.Concat(plant.table[:600], plant.table[900:1200])}.unbroken(t, s.config)
	second := steam{1, plant.table[1200:]}.unbroken(t, s.config)
	got := s.points(t)[0]
	testkit.Within(t, "the parts' fatigue", got.FatigueDamage, first[0].FatigueDamage+second[0].FatigueDamage, 1e-12)
	mustContain(t, result.WarningCodes(got.Warnings), "split", "offsets_lost", "unmonitored")
	testkit.Near(t, "lost records", s.metric("kafka_lost_records_total"), 30, 0)

	// With its states gone and its input no longer whole, a group must not start from zero.
	s.process.Signal(t, syscall.SIGTERM)
	testkit.Must(t, k.Fake.DeleteTopic(k.Topic+".state"))
	s.process = testkit.Start(t, binary, "run", "--config", s.config)
	s.awaitLog(t, "has no record of it")
	s.awaitHealth(t, http.StatusServiceUnavailable)
}

func TestARenamedComponentKeepsItsStateInKafka(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(6000)}
	k := testkit.AnyKafka(t, 1)
	s := newSite(t, plant.settings()+kafkaSource(k, ""))
	k.Kcat(t, plant.keyed(0, 500))
	s.start(t)
	s.awaitSteps(t, 5000)
	s.rewrite(t, "name: tee-0", "name: mixer\n    was: tee-0")
	s.process.Send(syscall.SIGHUP)
	s.awaitLog(t, "configuration reloaded")
	k.Kcat(t, plant.keyed(500, 600))
	s.awaitUnbroken(t, plant.unbroken(t, s.config))
}

func TestAnEdgeAgentForwardsOverTLSAndSASL(t *testing.T) {
	t.Parallel()
	for _, mechanism := range []string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"} {
		t.Run(mechanism, func(t *testing.T) {
			t.Parallel()
			cert, key := testkit.Certificate(t)
			pair, err := tls.LoadX509KeyPair(cert, key)
			testkit.Must(t, err)
			k := testkit.FakeKafka(t, 3, kfake.TLS(&tls.Config{Certificates: []tls.Certificate{pair}}),
				kfake.EnableSASL(), kfake.Superuser(mechanism, "agent", "s3cret"))
			access := fmt.Sprintf(", tls: {ca_file: %q}, sasl: {mechanism: %s, username: agent, password: s3cret}",
				cert, mechanism)
			plant := steam{2, record(600)}
			forward := fmt.Sprintf("forward: {kafka: {brokers: %s, topic: plant%s}}\n", k.List(), access)
			edge, address := newBrokerSite(t, "embedded", plant.settings()+forward)
			edge.rewrite(t, "s3cret", "s3cret-mistyped")
			edge.start(t)
			<-send(t, address, slices.Concat(plant.messages(0), plant.messages(1)))
			want := plant.unbroken(t, edge.config)
			edge.awaitUnbroken(t, want)
			edge.awaitLog(t, "cannot deliver")
			edge.process.Signal(t, syscall.SIGKILL)
			if strings.Contains(edge.process.Output(), "s3cret") {
				t.Error("the password is in the log")
			}
			edge.rewrite(t, "-mistyped", "")
			edge.start(t)
			centre := newSite(t, plant.settings()+kafkaSource(k, access))
			centre.start(t)
			centre.awaitUnbroken(t, want)
		})
	}
}
