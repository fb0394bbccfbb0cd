package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestFiftyKillsChangeNothing(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"mosquitto", "embedded"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			const kills = 50
			plant := steam{1, record(15_000)}
			s, address := newBrokerSite(t, kind, plant.settings())
			want := plant.unbroken(t, s.config)
			messages := plant.messages(0)
			if want[0].BookedFatigueDamage == 0 || want[0].CreepParts.Tension == 0 || want[1].CycleCount == 0 {
				t.Fatalf("the record no longer exercises everything: %+v", want[0].Result)
			}
			s.start(t)
			feed := make(chan string, len(messages))
			random := rand.New(rand.NewPCG(5, 0))
			done := insist(t, address, feed)
			for kill, share := range slices.Collect(slices.Chunk(messages, len(messages)/kills)) {
				if kill%5 != 4 { // every fifth kill may fall in the start itself
					s.awaitHealth(t, http.StatusOK)
				}
				for _, message := range share {
					feed <- message
				}
				time.Sleep(time.Duration(random.ExpFloat64() * float64(25*time.Millisecond)))
				s.process.Signal(t, syscall.SIGKILL)
				s.process = testkit.Start(t, binary, "run", "--config", s.config)
			}
			close(feed)
			<-done
			if r := s.awaitUnbroken(t, want); r.Input.Messages < len(messages) {
				t.Errorf("%d messages are counted, of %d", r.Input.Messages, len(messages))
			}
		})
	}
}

func TestBrokerRestartsAndStalledLinksChangeNothing(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(6000)}
	broker := testkit.Mosquitto(t, "")
	link := testkit.NewLink(t, broker.Address)
	s := newSite(t, plant.settings()+
		fmt.Sprintf(`sources: [mqtt: {url: "tcp://%s", topics: "plant/#", keepalive: 2 s}]`, link.Address))
	want := plant.unbroken(t, s.config)
	messages := plant.messages(0)
	s.start(t)
	<-send(t, broker.Address, messages[:200])
	broker.Stop(t)
	s.awaitHealth(t, http.StatusServiceUnavailable)
	broker.Start(t)
	<-send(t, broker.Address, messages[200:300])
	s.awaitHealth(t, http.StatusOK)

	link.LoseUp.Store(true) // messages arrive, and their acknowledgements do not
	<-send(t, broker.Address, messages[300:400])
	s.awaitHealth(t, http.StatusServiceUnavailable)
	link.LoseUp.Store(false)
	oldBehindNew := slices.Concat(messages[400:500], messages[100:450], messages[500:])
	<-send(t, broker.Address, oldBehindNew)
	if r := s.awaitUnbroken(t, want); r.Input.SetAside["duplicate"] < 350*40 {
		t.Errorf("set aside: %v", r.Input.SetAside)
	}
}

func TestWhatABrokerDropsIsAGap(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(6000)[:3000]}
	broker := testkit.Mosquitto(t, "allow_anonymous true\nmax_queued_messages 50")
	s := newSite(t, plant.settings()+source(broker.Address))
	messages := plant.messages(0)
	s.start(t)
	s.process.Signal(t, syscall.SIGTERM)
	<-send(t, broker.Address, messages[:290])
	s.start(t)
	var r report
	steps := func(least int64) func() bool {
		return func() bool {
			s.decode(t, "/api/v1/points", &r)
			return r.Points[0].Samples >= least
		}
	}
	testkit.Eventually(t, "the queued messages", steps(500))
	kept := r.Points[0].Samples
	<-send(t, broker.Address, messages[290:])
	testkit.Eventually(t, "the last messages", steps(kept+100))
	dropped := float64(3000 - r.Points[0].Samples)
	testkit.Near(t, "the unmonitored seconds", 3600*r.Points[0].UnmonitoredHours, dropped, 10+blindSeconds)
	if r.Points[0].UnmonitoredHours < 0.5 {
		t.Errorf("the broker dropped too little: %+v", r.Points[0].Result)
	}
}

func TestAnOutboxAtItsLimitThinsTrendsAndKeepsTheRest(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	influx := testkit.InfluxDB(t)
	influx.Stop(t)
	s := newSite(t, plant+source(broker.Address)+output(influx)+
		"ledger: {outbox_limit: 2 MiB}\nalerts: {usage: {warning: 0.0001, critical: 0.9}}")
	file := writeRecord(t, record(12_000))
	want := assess(t, s.config, file)
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", file)
	s.awaitResult(t, want)
	testkit.Eventually(t, "the outbox to shrink", func() bool {
		return s.metric(`outbox_waiting_bytes{target="influxdb"}`) <= 2<<20
	})
	s.awaitLog(t, "msg=alert")
	influx.Start(t)
	awaitInflux(t, influx, want)
	testkit.Eventually(t, "the outbox to empty", func() bool {
		return s.metric(`outbox_waiting_bytes{target="influxdb"}`) == 0
	})
	trends := number(t, influx, "SELECT count(axial) FROM strain")
	if trends < 100 || trends > 9000 || s.metric("outbox_thinned_lines_total") == 0 {
		t.Errorf("%v of 12000 trends are left", trends)
	}
	mustHaveTheOutage(t, number(t, influx, "SELECT sum(seconds) FROM gap"))
	testkit.Near(t, "usage alerts", number(t, influx, "SELECT count(state) FROM alert WHERE rule = 'usage'"), 1, 0)
}

func (s *site) metric(series string) (value float64) {
	_, text := s.get("/metrics")
	_, rest, _ := strings.Cut(text, "\npipewarden_"+series+" ")
	if _, err := fmt.Sscan(rest, &value); err != nil {
		return -1
	}
	return value
}
