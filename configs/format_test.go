package configs_test

import (
	"testing"

	"github.com/pipewarden/pipewarden/configs"
)

func TestOptionsOfAnotherFormatAreFaults(t *testing.T) {
	for text, want := range map[string]string{
		`sources: [mqtt: {topics: x, format: senml, paths: {time: t}}]`: "json or tag or waveform",
		`sources: [mqtt: {topics: x, rebirth: false}]`:                  "belongs to format: sparkplug",
		`sources: [mqtt: {topics: x, channel: "{device}/{name}"}]`:      "{topic}",
		`sources: [kafka: {topics: x, format: influx, channel: tee}]`:   "lacks {name}",
		`channels: {p: {unit: bar, on_change: true}}`:                   "max_gap: is required with on_change",
	} {
		_, err := load(t, text, configs.Service)
		mustFail(t, text, err, want)
	}
}
