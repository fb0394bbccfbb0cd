package main

import (
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var quiet = slog.New(slog.DiscardHandler)

// fitting is how a component is instrumented. In its texts, # stands for the component's number.
type fitting struct {
	channels []string
	keys     string
}

var (
	// pressedRosette is the point of the row plant, with its pressure measured.
	pressedRosette = fitting{[]string{"a", "b", "c", "p"}, "pressure: p#, points: [{name: weld, rosette: {layout: rectangular, channels: [a#, b#, c#]}}]"}
	// boreRosette is the point of the row wall.
	boreRosette = fitting{[]string{"a", "b", "c", "tc"}, "pressure: 17 MPa, points: [{name: weld, surface: inner, kt: 1.5, counting: {gate: 20 microstrain}, " +
		"temperature: tc#, rosette: {layout: rectangular, channels: [a#, b#, c#]}}]"}
	boreThermocouple = fitting{[]string{"tc"}, "pressure: 17 MPa, points: [{name: weld, surface: inner, temperature: tc#}]"}
)

// works is a plant of like components, each with one point.
type works struct {
	fitting
	points   int
	interval time.Duration // between time steps
	start    int64         // Unix nanoseconds of step 0
}

func componentName(point int) string { return "line-" + strconv.Itoa(point) }

// configure writes the plant's configuration, with more settings, into a new folder.
func (w works) configure(s *stage, settings string) (path string) {
	units := map[string]string{"a": "microstrain", "b": "microstrain", "c": "microstrain", "p": "MPa", "tc": "degC"}
	var channels, components strings.Builder
	for point := range w.points {
		for _, channel := range w.channels {
			fmt.Fprintf(&channels, "  %s%d: {unit: %s}\n", channel, point, units[channel])
		}
		fmt.Fprintf(&components, "  - {name: %s, material: 316h, pipe: {outer_diameter: 168.3 mm, wall: 11 mm}, %s}\n",
			componentName(point), strings.ReplaceAll(w.keys, "#", strconv.Itoa(point)))
	}
	return testkit.WriteFile(s, s.TempDir(), "plant.yaml", fmt.Sprintf("%s\nchannels:\n%scomponents:\n%s", settings, &channels, &components))
}

func loadConfig(s *stage, path string) *configs.Config {
	config, err := configs.Load(path, configs.Isolated)
	testkit.Must(s, err)
	return config
}

func mqttSource(broker *testkit.Server, name string) string {
	return fmt.Sprintf("sources: [mqtt: {url: \"tcp://%s\", topics: [\"%s/#\"], client_id: %[2]s}]\n", broker.Address, name)
}

// of is what a channel reads, to two decimals as a gateway sends it.
func (r reading) of(channel string) float64 {
	value := r.temperature
	switch channel {
	case "a", "b", "c":
		value = r.gauges[channel[0]-'a']
	case "p":
		value = 17 + (r.temperature-560)/50
	}
	return math.Round(100*value) / 100
}

func (w works) timeOf(step int) int64 { return w.start + int64(step)*int64(w.interval) }

// message holds a point's readings from a step on.
func (w works) message(point, step int, readings []reading) []byte {
	body := []byte{'['}
	for i, r := range readings {
		body = strconv.AppendInt(append(body, `{"time":`...), w.timeOf(step+i)/1e6, 10)
		for _, channel := range w.channels {
			body = strconv.AppendInt(append(append(body, `,"`...), channel...), int64(point), 10)
			body = strconv.AppendFloat(append(body, `":`...), r.of(channel), 'f', -1, 64)
		}
		body = append(body, "},"...)
	}
	return append(body[:len(body)-1], ']')
}

// samples is what message would hold.
func (w works) samples(point, step int, readings []reading) []ingest.Sample {
	samples, names := make([]ingest.Sample, 0, len(readings)*len(w.channels)), make([]string, len(w.channels))
	for k, channel := range w.channels {
		names[k] = channel + strconv.Itoa(point)
	}
	for i, r := range readings {
		for k, channel := range w.channels {
			samples = append(samples, ingest.Sample{Channel: names[k], Time: w.timeOf(step + i), Value: r.of(channel)})
		}
	}
	return samples
}

// importedAtOnce is the size of the batches of pipewarden import.
const importedAtOnce = 1 << 14

// importPast gives a ledger some runs of samples, one at a time.
func importPast(s *stage, config *configs.Config, runs int, run func(int) []ingest.Sample) {
	book, err := ledger.Open(config.StateDir)
	testkit.Must(s, err)
	defer book.Close()
	importer, err := agent.NewImporter(config, book, quiet)
	testkit.Must(s, err)
	now := time.Now()
	for i := range runs {
		for batch := range slices.Chunk(run(i), importedAtOnce) {
			if rejections, err := importer.Add(batch, now); err != nil || len(rejections) > 0 {
				s.Fatalf("importing: %v %v", err, rejections)
			}
		}
	}
	_, err = importer.Finish(nil, now)
	testkit.Must(s, err)
}

func await(s *stage, token paho.Token) {
	token.Wait()
	testkit.Must(s, token.Error())
}

func dial(s *stage, broker *testkit.Server, options *paho.ClientOptions) paho.Client {
	client := paho.NewClient(options.AddBroker("tcp://" + broker.Address))
	await(s, client.Connect())
	s.Cleanup(func() { client.Disconnect(0) })
	return client
}
