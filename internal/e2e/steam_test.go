package e2e

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// steam is a plant whose state has every part: reorder buffers, a wall's filter, plasticity, open and booked blocks.
type steam struct {
	components int
	table      [][5]float64
}

func (s steam) settings() string {
	channels := "channels:\n"
	components := "components:\n"
	for i := range s.components {
		channels += fmt.Sprintf("  a%d: {unit: microstrain}\n  b%[1]d: {unit: microstrain}\n"+
			"  c%[1]d: {unit: microstrain}\n  tc%[1]d: {unit: degC}\n", i)
		components += fmt.Sprintf(`  - name: tee-%d
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 17 MPa
    points:
      - {name: weld, rosette: {layout: rectangular, channels: [a%[1]d, b%[1]d, c%[1]d]},
         temperature: tc%[1]d, kt: 1.%[1]d}
      - {name: bore, surface: inner, temperature: tc%[1]d}
`, i)
	}
	return channels + components
}

// file has the same readings for every component.
func (s steam) file(t *testing.T) string {
	var text strings.Builder
	text.WriteString("time")
	for i := range s.components {
		fmt.Fprintf(&text, ",a%d,b%[1]d,c%[1]d,tc%[1]d", i)
	}
	for _, row := range s.table {
		readings := fmt.Sprintf(",%g,%g,%g,%g", row[1], row[2], row[3], row[4])
		fmt.Fprintf(&text, "\n%.0f%s", row[0], strings.Repeat(readings, s.components))
	}
	return testkit.WriteFile(t, t.TempDir(), "steam.csv", text.String()+"\n")
}

// messages returns a component's rows, ten to a message and a little out of order.
func (s steam) messages(component int) (messages []string) {
	rows := slices.Clone(s.table)
	random := rand.New(rand.NewPCG(7, 7))
	for i := 0; i+5 < len(rows); i += 6 {
		if j := i + random.IntN(6); rows[j][0]-rows[i][0] < 10 {
			rows[i], rows[j] = rows[j], rows[i]
		}
	}
	for chunk := range slices.Chunk(rows, 10) {
		var records []string
		for _, row := range chunk {
			records = append(records, fmt.Sprintf(`{"time":%.0f,"a%d":%g,"b%[2]d":%[4]g,"c%[2]d":%[5]g,"tc%[2]d":%[6]g}`,
				row[0], component, row[1], row[2], row[3], row[4]))
		}
		messages = append(messages, "["+strings.Join(records, ",")+"]")
	}
	return messages
}

// unbroken is the result of one uninterrupted pass.
func (s steam) unbroken(t *testing.T, config string) []point {
	t.Helper()
	var r report
	testkit.Must(t, json.Unmarshal([]byte(succeed(t, "assess", "--config", config, "--json", "--cycles", s.file(t))), &r))
	return r.Points
}

func figures(r result.Result) string {
	return fmt.Sprintf("%s/%s: %d steps, %d gaps, %v cycles, fatigue %v, creep %v",
		r.Component, r.Name, r.Samples, r.Gaps, r.CycleCount, r.FatigueDamage, r.CreepDamage)
}

func describeCycles(cycles []result.Cycle) (lines []string) {
	for _, c := range cycles {
		lines = append(lines, fmt.Sprint(c.Axis, c.Level, c.Start.UnixNano(), c.End.UnixNano(),
			c.Range, c.Mean, c.Count, c.Damage))
	}
	slices.Sort(lines)
	return lines
}

// awaitUnbroken requires every point's damage and every cycle, bit for bit.
func (s *site) awaitUnbroken(t *testing.T, want []point) (r report) {
	t.Helper()
	difference := ""
	defer func() {
		if t.Failed() {
			t.Log(difference)
		}
	}()
	testkit.Eventually(t, "the unbroken run's result", func() bool {
		r = report{}
		_, body := s.get("/api/v1/points")
		if json.Unmarshal([]byte(body), &r) != nil || len(r.Points) != len(want) {
			return false
		}
		for i, w := range want {
			difference = "got  " + figures(r.Points[i].Result) + "\nwant " + figures(w.Result)
			if figures(r.Points[i].Result) != figures(w.Result) {
				return false
			}
		}
		for _, w := range want {
			var listed struct{ Cycles []result.Cycle }
			query := url.Values{"component": {w.Component}, "point": {w.Name}}.Encode()
			s.decode(t, "/api/v1/cycles?limit=100000&"+query, &listed)
			difference = fmt.Sprintf("%s has %d cycles for %d", w.Name, len(listed.Cycles), len(w.Cycles))
			if !slices.Equal(describeCycles(listed.Cycles), describeCycles(w.Cycles)) {
				return false
			}
		}
		return true
	})
	return r
}

// insist publishes in order, and sends a message again until it is acknowledged.
func insist(t *testing.T, address string, messages <-chan string) (done chan struct{}) {
	done = make(chan struct{})
	go func() {
		defer close(done)
		var client *mqtt.Publisher
		for message := range messages {
			for t.Context().Err() == nil {
				ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
				var err error
				if client == nil {
					client, err = mqtt.Dial(ctx, mqtt.Connection{URL: "tcp://" + address, ClientID: "test-gateway"})
				}
				if err == nil {
					err = client.Publish(ctx, "plant/tee", []byte(message))
				}
				cancel()
				if err == nil {
					break
				} else if client != nil {
					client.Close()
				}
				client = nil
				time.Sleep(10 * time.Millisecond)
			}
		}
		if client != nil {
			client.Close()
		}
	}()
	return done
}

func send(t *testing.T, address string, messages []string) chan struct{} {
	feed := make(chan string, len(messages))
	for _, m := range messages {
		feed <- m
	}
	close(feed)
	return insist(t, address, feed)
}

// newBrokerSite has a source on Mosquitto, or else on the embedded broker.
func newBrokerSite(t *testing.T, kind, settings string) (s *site, address string) {
	if kind == "mosquitto" {
		address = testkit.Mosquitto(t, "").Address
		return newSite(t, settings+source(address)), address
	}
	address = testkit.FreeAddress(t)
	broker := fmt.Sprintf("broker: {listen: %q}\nsources: [mqtt: {topics: \"plant/#\"}]\n", address)
	return newSite(t, settings+broker), address
}

func (s *site) rewrite(t *testing.T, old, replacement string) {
	t.Helper()
	text := testkit.ReadFile(t, s.config)
	if !strings.Contains(text, old) {
		t.Fatalf("the configuration has no %q", old)
	}
	testkit.WriteFile(t, s.dir, "plant.yaml", strings.Replace(text, old, replacement, 1))
}

func (s *site) awaitLog(t *testing.T, text string, times ...int) {
	t.Helper()
	testkit.Eventually(t, "the log to say "+text, func() bool {
		return strings.Count(s.process.Output(), text) >= cmp.Or(append(times, 1)...)
	})
}
