package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// sensorChannels gives the start of each sensor's channel name, which ends in its point's number, and its unit.
var sensorChannels = [...]struct{ prefix, unit string }{
	gaugeA:         {"a", "microstrain"},
	gaugeB:         {"b", "microstrain"},
	gaugeC:         {"c", "microstrain"},
	thermocouple:   {"tc", "degC"},
	pressureSensor: {"p", "MPa"},
}

// instrumentation is a component's sensors and its settings. In its YAML, # stands for the point's number.
type instrumentation struct {
	sensors   []sensor
	pressure  string
	pointKeys string
}

const rosetteKey = "rosette: {layout: rectangular, channels: [a#, b#, c#]}"

var (
	// outerRosette counts fatigue on the outer face. Its thermocouple is recorded, but the point does not use it.
	outerRosette = instrumentation{
		sensors:   []sensor{gaugeA, gaugeB, gaugeC, thermocouple},
		pressure:  "17 MPa",
		pointKeys: rosetteKey,
	}
	// rosetteAndPressure is the same point with its pressure measured.
	rosetteAndPressure = instrumentation{
		sensors:   []sensor{gaugeA, gaugeB, gaugeC, pressureSensor},
		pressure:  "p#",
		pointKeys: rosetteKey,
	}
	// boreRosette has every stage at work: the wall, plasticity, fatigue and creep.
	boreRosette = instrumentation{
		sensors:   []sensor{gaugeA, gaugeB, gaugeC, thermocouple},
		pressure:  "17 MPa",
		pointKeys: "surface: inner, kt: 1.5, counting: {gate: 20 microstrain}, temperature: tc#, " + rosetteKey,
	}
	// boreThermocouple is a point on the bore with no gauge.
	boreThermocouple = instrumentation{
		sensors:   []sensor{thermocouple},
		pressure:  "17 MPa",
		pointKeys: "surface: inner, temperature: tc#",
	}
)

// uniformPlant is a plant of like components, each with one point.
type uniformPlant struct {
	instrumentation
	points   int
	interval time.Duration // It is the time between steps.
	start    int64         // It is the time of step 0, in Unix nanoseconds.
}

// newPlant returns a plant whose steps have the times of [timeOf].
func newPlant(each instrumentation, points int) uniformPlant {
	return uniformPlant{instrumentation: each, points: points, interval: sampleInterval, start: recordStart}
}

// newLivePlant returns a plant whose first step is in the present second.
func newLivePlant(each instrumentation, points int, interval time.Duration) uniformPlant {
	start := time.Now().Truncate(time.Second).UnixNano()
	return uniformPlant{instrumentation: each, points: points, interval: interval, start: start}
}

func componentName(point int) string { return "line-" + strconv.Itoa(point) }

// channels returns the names of a point's channels, in the order of its sensors.
func (p uniformPlant) channels(point int) []string {
	names := make([]string, len(p.sensors))
	for k, s := range p.sensors {
		names[k] = sensorChannels[s].prefix + strconv.Itoa(point)
	}
	return names
}

// writeConfig writes the plant's configuration, after further settings, into a new folder. It returns the path.
func (p uniformPlant) writeConfig(h testkit.Host, settings string) string {
	const component = "  - {name: %s, material: 316h, pipe: {outer_diameter: 168.3 mm, wall: 11 mm}, " +
		"pressure: %s, points: [{name: weld, %s}]}\n"
	var text strings.Builder
	text.WriteString(settings + "\nchannels:\n")
	for point := range p.points {
		for k, name := range p.channels(point) {
			fmt.Fprintf(&text, "  %s: {unit: %s}\n", name, sensorChannels[p.sensors[k]].unit)
		}
	}
	text.WriteString("components:\n")
	for point := range p.points {
		line := fmt.Sprintf(component, componentName(point), p.pressure, p.pointKeys)
		text.WriteString(strings.ReplaceAll(line, "#", strconv.Itoa(point)))
	}
	return writeConfig(h, text.String())
}

// config returns the plant's configuration with further settings. Its ledger is in a new folder.
func (p uniformPlant) config(h testkit.Host, settings string) *configs.Config {
	return loadConfig(h, p.writeConfig(h, settings))
}

func writeConfig(h testkit.Host, text string) (path string) {
	return testkit.WriteFile(h, h.TempDir(), "plant.yaml", text)
}

func loadConfig(h testkit.Host, path string) *configs.Config {
	config, err := configs.Load(path, configs.Isolated)
	testkit.Must(h, err)
	return config
}

func newEngine(h testkit.Host, config *configs.Config) *engine.Engine {
	e, err := engine.New(config.Plant(), 0)
	testkit.Must(h, err)
	return e
}

func (p uniformPlant) timeOf(step int) int64 { return p.start + int64(step)*int64(p.interval) }

// asSent rounds a value to two decimals, as a gateway sends it.
func asSent(value float64) float64 { return math.Round(100*value) / 100 }

// message is a JSON array of a point's readings from a step on, with times in milliseconds.
func (p uniformPlant) message(point, step int, readings []reading) []byte {
	channels := p.channels(point)
	body := []byte{'['}
	for i := range readings {
		if i > 0 {
			body = append(body, ',')
		}
		body = append(body, `{"time":`...)
		body = strconv.AppendInt(body, p.timeOf(step+i)/int64(time.Millisecond), 10)
		for k, s := range p.sensors {
			body = append(body, `,"`+channels[k]+`":`...)
			body = strconv.AppendFloat(body, asSent(readings[i].of(s)), 'f', -1, 64)
		}
		body = append(body, '}')
	}
	return append(body, ']')
}

// samples is what message would hold.
func (p uniformPlant) samples(point, step int, readings []reading) []ingest.Sample {
	channels := p.channels(point)
	samples := make([]ingest.Sample, 0, len(readings)*len(channels))
	for i := range readings {
		for k, s := range p.sensors {
			value := asSent(readings[i].of(s))
			samples = append(samples, ingest.Sample{Channel: channels[k], Time: p.timeOf(step + i), Value: value})
		}
	}
	return samples
}
