package e2e

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var recordChannels = []string{"a", "b", "c", "tc"}

// gateway publishes to any topic.
func gateway(t *testing.T, address string) func(topic string, body []byte) {
	t.Helper()
	client, err := mqtt.Dial(t.Context(), mqtt.Connection{URL: "tcp://" + address, ClientID: "any-topic"})
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	return func(topic string, body []byte) {
		t.Helper()
		testkit.Must(t, client.Publish(t.Context(), topic, body))
	}
}

func formatted(address, options string) string {
	return fmt.Sprintf("sources: [mqtt: {url: \"tcp://%s\", %s}]\n", address, options)
}

// sparkplugRow is a row as a device's birth, or as its data.
func sparkplugRow(row [5]float64, seq int, birth bool) (topic string, body []byte) {
	var metrics []testkit.Proto
	topic = "spBv1.0/plant/DDATA/edge/tee"
	for k, name := range recordChannels {
		metric := testkit.Aliased(uint64(k))
		if birth {
			topic = "spBv1.0/plant/DBIRTH/edge/tee"
			metric = testkit.Declared(name, uint64(k), 10)
		}
		metrics = append(metrics, metric.Varint(3, uint64(row[0]*1e3)).Double(row[1+k]))
	}
	return topic, testkit.Sparkplug(int64(row[0]*1e3), seq, metrics...)
}

func TestOneRecordGivesOneResultInEveryForm(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	publish := gateway(t, broker.Address)
	table := record(199) // two stretches, with an outage between
	file := writeRecord(t, table)
	rows := func(layout string) func(string) {
		return func(topic string) {
			for _, r := range table {
				publish(topic, fmt.Appendf(nil, layout, int64(r[0]), r[1], r[2], r[3], r[4]))
			}
		}
	}
	values := func(layout string) func(string) {
		return func(topic string) {
			for i := range 4 * len(table) {
				body := fmt.Appendf(nil, layout, int64(table[i/4][0]), recordChannels[i%4], table[i/4][1+i%4])
				publish(topic+"/"+recordChannels[i%4], body)
			}
		}
	}
	blocks := func(topic string) {
		for start := 0; start < len(table); start += 50 {
			text := fmt.Sprintf(`{"start": %.0f, "rate": 1`, table[start][0])
			for k, name := range recordChannels {
				var column []string
				for _, r := range table[start:min(start+50, len(table))] {
					column = append(column, fmt.Sprint(r[1+k]))
				}
				text += fmt.Sprintf(`, %q: [%s]`, name, strings.Join(column, ","))
			}
			publish(topic, []byte(text+"}"))
		}
	}
	sparkplug := func(string) {
		publish("spBv1.0/plant/NBIRTH/edge", testkit.Sparkplug(int64(table[0][0]*1e3), 0, testkit.BdSeq(0)))
		for i, r := range table {
			publish(sparkplugRow(r, 1+i, i == 0))
		}
	}
	for name, form := range map[string]struct {
		options string
		send    func(topic string)
	}{
		"flat": {"format: json", rows(`{"time": %d, "a": %g, "b": %g, "c": %g, "tc": %g}`)},
		"nested": {"paths: {time: head.at, values: body.io}", rows(
			`{"head": {"at": %d000}, "body": {"io": {"a": %g, "b": %g, "c": %g, "tc": %g}}}`)},
		"tag":      {"format: tag, good: 0", values(`{"ts": %d000000, "tag": %q, "value": %g, "quality": 0}`)},
		"waveform": {"format: waveform", blocks},
		"telegraf": {"format: telegraf", rows(
			`{"timestamp": %d, "name": "tee", "tags": {"host": "x"}, "fields": {"a": %g, "b": %g, "c": %g, "tc": %g}}`)},
		"influx": {"format: influx", rows(`tee,host=x a=%[2]g,b=%[3]g,c=%[4]g,tc=%[5]gi %[1]d000000000`)},
		"senml": {"format: senml", rows(
			`[{"bt": %d, "n": "a", "v": %g}, {"n": "b", "v": %g}, {"n": "c", "v": %g}, {"n": "tc", "u": "Cel", "v": %g}]`)},
		"spBv1.0": {"format: sparkplug", sparkplug},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, plant+formatted(broker.Address, fmt.Sprintf(`topics: "%s/#", %s`, name, form.options)))
			s.start(t)
			form.send(name)
			if r := s.awaitResult(t, assess(t, s.config, file)); len(r.Input.SetAside) > 0 {
				t.Errorf("set aside %v", r.Input.SetAside)
			}
		})
	}

	// Bare numbers have no times of their own, so only what depends on their order can agree.
	t.Run("number", func(t *testing.T) {
		single := strings.Replace(plant, "rosette: {layout: rectangular, channels: [a, b, c]}, temperature: tc",
			"gauge: a, temperature: 400 degC", 1)
		s := newSite(t, single+formatted(broker.Address, `topics: "number/#", format: number, channel: "{topic.-1}"`))
		s.start(t)
		values("%[3]g")("number")
		var r report
		testkit.Eventually(t, "every number to be counted", func() bool {
			s.decode(t, "/api/v1/points", &r)
			return r.Points[0].Samples == int64(len(table))
		})
		testkit.Within(t, "fatigue", r.Points[0].FatigueDamage, assess(t, s.config, file).FatigueDamage, 1e-9)
		mustContain(t, fmt.Sprint(r.Points[0].Warnings), "arrival_time")
	})
}

// commands counts the Sparkplug commands that a broker passes on.
func commands(t *testing.T, address string) *atomic.Int32 {
	var count atomic.Int32
	var subscribed atomic.Bool
	go mqtt.Subscription{
		Connection: mqtt.Connection{URL: "tcp://" + address, ClientID: "edge"}, Topics: []string{"spBv1.0/plant/NCMD/edge"},
		Deliver: func(context.Context, mqtt.Message) {
			count.Add(1)
		}, Status: func(err error) {
			subscribed.Store(err == nil)
		},
	}.Run(t.Context())
	testkit.Eventually(t, "the node to subscribe", subscribed.Load)
	return &count
}

func TestSparkplugAcrossRestarts(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, plant+formatted(broker.Address, `topics: "spBv1.0/#", format: sparkplug`))
	publish := gateway(t, broker.Address)
	requests := commands(t, broker.Address)
	table := record(900)
	s.start(t)
	publish(sparkplugRow([5]float64{table[0][0] - 5}, 77, false))
	testkit.Eventually(t, "a rebirth request", func() bool { return requests.Load() == 1 })

	// This is the only birth, so all that follows a restart rests on stored aliases.
	publish("spBv1.0/plant/NBIRTH/edge", testkit.Sparkplug(int64(table[0][0]*1e3), 0, testkit.BdSeq(3)))
	for i, row := range table {
		publish(sparkplugRow(row, 1+i, i == 0))
		if signal := map[int]os.Signal{300: syscall.SIGKILL, 600: syscall.SIGTERM}[i]; signal != nil {
			s.process.Signal(t, signal)
		} else if i == 400 || i == 700 {
			s.start(t)
			publish("spBv1.0/plant/NDEATH/edge", testkit.Sparkplug(1, -1, testkit.BdSeq(2))) // of an earlier connection
		}
	}
	r := s.awaitResult(t, assess(t, s.config, writeRecord(t, table)))
	if aside := r.Input.SetAside; aside["unknown_alias"] != 4 || aside["offline"]+aside["lost"] != 0 {
		t.Errorf("set aside %v", aside)
	}

	last := int64(table[len(table)-1][0] * 1e3)
	none := testkit.Proto{}
	kelvin := none.Bytes(1, []byte("engUnit")).Bytes(2, none.Bytes(8, []byte("K")))
	publish("spBv1.0/plant/DDATA/edge/tee", testkit.Sparkplug(last+1000, len(table)+3,
		testkit.Aliased(0).Varint(3, uint64(table[5][0]*1e3+500)).Varint(5, 1).Double(9000),
		testkit.Aliased(3).Bytes(9, kelvin).Double(830)))
	publish("spBv1.0/plant/NDEATH/edge", testkit.Sparkplug(1, -1, testkit.BdSeq(3)))
	testkit.Eventually(t, "the death to show as a fault", func() bool {
		s.decode(t, "/api/v1/points", &r)
		return strings.Contains(fmt.Sprint(r.Points[0].Faults), "offline")
	})
	aside := r.Input.SetAside
	if aside["late"] != 1 || aside["lost"] != 1 || aside["wrong_unit"] != 1 || aside["offline"] != 4 {
		t.Errorf("set aside %v", aside)
	}
}

func TestCheckListensBesideTheAgent(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, plant+formatted(broker.Address,
		`topics: "spBv1.0/#", format: sparkplug, client_id: agent, rebirth: false`))
	requests := commands(t, broker.Address)
	s.start(t)
	client, err := mqtt.Dial(t.Context(), mqtt.Connection{URL: "tcp://" + broker.Address, ClientID: "node"})
	testkit.Must(t, err)
	defer client.Close()
	named := func(name string) testkit.Proto { return testkit.Proto{}.Bytes(1, []byte(name)).Double(12.5) }
	go func() {
		body := testkit.Sparkplug(1767607200e3, 1, named("A"), named("flow"), testkit.Aliased(9).Double(1))
		for pace := time.Tick(50 * time.Millisecond); client.Publish(t.Context(), "spBv1.0/plant/NDATA/edge", body) == nil; {
			<-pace
		}
	}()
	out := strings.Join(strings.Fields(succeed(t, "check", "--config", s.config, "--listen", "2s")), " ")
	mustContain(t, out, "a arriving", "such as 12.5", "b NOT ARRIVING",
		`unused: 1 channel "flow"`, "unknown_alias", "--rebirth")
	if requests.Load() != 0 || strings.Contains(s.process.Output(), "not subscribed") {
		t.Errorf("%d rebirth requests; the agent says:\n%s", requests.Load(), s.process.Output())
	}
	succeed(t, "check", "--config", s.config, "--listen", "2s", "--rebirth")
	testkit.Eventually(t, "a rebirth request", func() bool { return requests.Load() == 1 })

	broker.Stop(t)
	_, stderr, code := command(t, "check", "--config", s.config, "--listen", "2s")
	if code != 1 || !strings.Contains(stderr, "connecting") {
		t.Errorf("with no broker: exit %d: %s", code, stderr)
	}
}
