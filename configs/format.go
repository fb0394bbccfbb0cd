package configs

import (
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

var timeUnits = map[string]time.Duration{
	"s":  time.Second,
	"ms": time.Millisecond,
	"us": time.Microsecond,
	"µs": time.Microsecond,
	"ns": time.Nanosecond,
}

// withFormatKeys adds to a source's own keys those that say how its messages are written.
func withFormatKeys(own ...string) []string {
	return append(own, "format", "channel", "paths", "sample_rate", "time_unit", "good", "clock", "rebirth")
}

func readFormat(source node) payload.Format {
	format := payload.Format{
		Name: source.field("format").choice(payload.JSON, payload.Tag, payload.Waveform, payload.Telegraf,
			payload.Influx, payload.SenML, payload.Number, payload.Sparkplug),
		Channel:    source.field("channel").trimmed(),
		TimeUnit:   timeUnits[source.field("time_unit").choice("auto", "s", "ms", "us", "µs", "ns")],
		TrustClock: source.field("clock").choice("correct", "trust") == "trust",
		NoRebirth:  source.field("rebirth").choice("true", "false") == "false",
	}
	if source.field("format").faulty() {
		return format
	}
	source.field("channel").check(format.Check())
	if rate := source.field("sample_rate"); rate.given() {
		format.SampleRate = rate.between(units.Frequency, "0.000001 Hz", "1000000000 Hz")
	}
	for _, item := range source.field("good").items() {
		format.Good = append(format.Good, item.trimmed())
	}
	format.Paths = readPaths(source.field("paths"))
	checkFormatOptions(source, format.Name)
	return format
}

// checkFormatOptions refuses an option that the format ignores, which would otherwise pass for one in force.
func checkFormatOptions(source node, format string) {
	onlyWith := func(n node, formats ...string) {
		n.expect(!n.given() || slices.Contains(formats, format), "belongs to format: %s", strings.Join(formats, " or "))
	}
	records := []string{payload.JSON, payload.Tag, payload.Waveform}
	metrics := append([]string{payload.Telegraf, payload.Influx}, records...)
	onlyWith(source.field("time_unit"), metrics...)
	onlyWith(source.field("good"), append([]string{payload.Sparkplug}, metrics...)...)
	onlyWith(source.field("sample_rate"), payload.Waveform)
	onlyWith(source.field("rebirth"), payload.Sparkplug)

	paths := source.field("paths")
	onlyWith(paths.field("records"), records...)
	onlyWith(paths.field("time"), records...)
	onlyWith(paths.field("quality"), metrics...)
	onlyWith(paths.field("values"), payload.JSON, payload.Waveform)
	onlyWith(paths.field("name"), payload.Tag, payload.Waveform)
	onlyWith(paths.field("value"), payload.Tag)
	onlyWith(paths.field("rate"), payload.Waveform)
}

func readPaths(n node) payload.Paths {
	n.only("records", "time", "values", "name", "value", "quality", "rate")
	path := func(key string) string { return strings.TrimPrefix(n.field(key).text(), "$.") }
	return payload.Paths{
		Records: path("records"),
		Time:    path("time"),
		Values:  path("values"),
		Name:    path("name"),
		Value:   path("value"),
		Quality: path("quality"),
		Rate:    path("rate"),
	}
}
