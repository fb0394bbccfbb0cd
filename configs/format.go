package configs

import (
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// formatKeys are the keys of a source that say how its messages are written.
var formatKeys = []string{"format", "channel", "paths", "sample_rate", "time_unit", "good", "clock", "rebirth"}

var timeUnits = map[string]time.Duration{"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "µs": time.Microsecond, "ns": time.Nanosecond}

func readFormat(source node) payload.Format {
	f := payload.Format{
		Name: source.field("format").choice(payload.JSON, payload.Tag, payload.Waveform, payload.Telegraf, payload.Influx, payload.SenML, payload.Number, payload.Sparkplug),

		Channel:    strings.TrimSpace(source.field("channel").text("")),
		TimeUnit:   timeUnits[source.field("time_unit").choice("auto", "s", "ms", "us", "µs", "ns")],
		TrustClock: source.field("clock").choice("correct", "trust") == "trust",
		NoRebirth:  source.field("rebirth").choice("true", "false") == "false",
	}
	if source.field("format").faulty() {
		return f
	}
	err := f.Check()
	source.field("channel").expect(err == nil, "%v", err)
	if rate := source.field("sample_rate"); rate.given() {
		f.SampleRate = rate.between(units.Frequency, "0.000001 Hz", "1000000000 Hz")
	}
	for _, item := range source.field("good").items() {
		f.Good = append(f.Good, strings.TrimSpace(item.text("")))
	}
	f.Paths = readPaths(source.field("paths"))

	// An option that a format does not heed must not pass for one in force.
	onlyWith := func(n node, formats ...string) {
		n.expect(!n.given() || slices.Contains(formats, f.Name), "belongs to format: %s", strings.Join(formats, " or "))
	}
	records, paths := []string{payload.JSON, payload.Tag, payload.Waveform}, source.field("paths")
	metrics := append([]string{payload.Telegraf, payload.Influx}, records...)
	onlyWith(source.field("time_unit"), metrics...)
	onlyWith(source.field("good"), append([]string{payload.Sparkplug}, metrics...)...)
	onlyWith(source.field("sample_rate"), payload.Waveform)
	onlyWith(source.field("rebirth"), payload.Sparkplug)
	onlyWith(paths.field("records"), records...)
	onlyWith(paths.field("time"), records...)
	onlyWith(paths.field("quality"), metrics...)
	onlyWith(paths.field("values"), payload.JSON, payload.Waveform)
	onlyWith(paths.field("name"), payload.Tag, payload.Waveform)
	onlyWith(paths.field("value"), payload.Tag)
	onlyWith(paths.field("rate"), payload.Waveform)
	return f
}

func readPaths(n node) payload.Paths {
	n.only("records", "time", "values", "name", "value", "quality", "rate")
	path := func(key string) string { return strings.TrimPrefix(n.field(key).text(""), "$.") }
	return payload.Paths{
		Records: path("records"), Time: path("time"), Values: path("values"), Name: path("name"), Value: path("value"), Quality: path("quality"), Rate: path("rate"),
	}
}
