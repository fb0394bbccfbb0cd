package payload_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var topics = []string{"NBIRTH/n", "DBIRTH/n/d", "NDATA/n", "DDATA/n/d", "DDEATH/n/d", "NDEATH/n"}

// checkAnyBody gives a body to two decoders under each Sparkplug topic.
// They must agree, and keep to the promises of a sample.
func checkAnyBody(t testkit.T, format string, body []byte) {
	first, second := newHost(t, payload.Format{Name: format}), newHost(t, payload.Format{Name: format})
	for _, topic := range topics {
		m := payload.Message{Topic: "spBv1.0/g/" + topic, Body: body, Arrival: epoch * 1e9}
		d := first.take(m)
		other := second.take(m)
		if show(d) != show(other) || !slices.Equal(first.memory, second.memory) || len(d.Units) > len(d.Samples) {
			t.Fatalf("%q gives %s and %s", body, show(d), show(other))
		}
		for _, s := range d.Samples {
			if s.Channel != strings.TrimSpace(s.Channel) || s.Mark > ingest.Doubted {
				t.Fatalf("%q gives %v", body, s)
			}
		}
	}
	first.restart()
}

func seeds(format string) []string {
	if format == payload.Sparkplug {
		instance := testkit.Declared("u", 2, 19).Bytes(18, testkit.Proto{}.Bytes(2, declared("x", 3, 1)))
		bad := property(declared("a", 1, 2), "Quality", testkit.Proto{}.Varint(3, 0))
		return []string{string(testkit.Sparkplug(epoch*1e3, 0, testkit.BdSeq(1), instance, bad))}
	}
	return []string{
		specimens[format],
		`[{"bn":"\u00e9","bt":1e9,"t":-1,"v":NaN,"rate":2,"x":{"value":1,"q":true,"y":[1,null]}}]`,
		"m,k=v a=1i,s=\"x\"\n",
	}
}

func fuzz(f *testing.F, format string) {
	for _, seed := range seeds(format) {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) { checkAnyBody(t, format, body) })
}

func FuzzJSON(f *testing.F)      { fuzz(f, payload.JSON) }
func FuzzTag(f *testing.F)       { fuzz(f, payload.Tag) }
func FuzzWaveform(f *testing.F)  { fuzz(f, payload.Waveform) }
func FuzzTelegraf(f *testing.F)  { fuzz(f, payload.Telegraf) }
func FuzzInflux(f *testing.F)    { fuzz(f, payload.Influx) }
func FuzzSenML(f *testing.F)     { fuzz(f, payload.SenML) }
func FuzzNumber(f *testing.F)    { fuzz(f, payload.Number) }
func FuzzSparkplug(f *testing.F) { fuzz(f, payload.Sparkplug) }

// writers put one sample in each format, with its time in milliseconds.
var writers = map[string]string{
	payload.JSON:      `{"time": %[2]d, "%[1]s": %[3]s}`,
	payload.Tag:       `{"ts": %[2]d, "tag": "%[1]s", "value": %[3]s}`,
	payload.Waveform:  `{"start": %[2]d, "rate": 9, "%[1]s": [%[3]s]}`,
	payload.Telegraf:  `{"timestamp": %[2]d, "name": "m", "fields": {"%[1]s": %[3]s}}`,
	payload.Influx:    `m %[1]s=%[3]s %[2]d`,
	payload.SenML:     `[{"n": "%[1]s", "t": %[2]de-3, "v": %[3]s}]`,
	payload.Number:    `%[3]s`,
	payload.Sparkplug: "",
}

func TestEveryFormatKeepsASampleAndEnduresDamage(t *testing.T) {
	for format, writer := range writers {
		t.Run(format, func(t *testing.T) {
			testkit.Check(t, func(t *rapid.T) {
				name := rapid.StringMatching(`x[a-z0-9_./é]{0,9}`).Draw(t, "name")
				at := rapid.Int64Range(1e12, 4e12).Draw(t, "time")
				value := rapid.Float64().Draw(t, "value")
				digits := strconv.FormatFloat(value, 'g', -1, 64)
				m := payload.Message{Topic: name, Body: fmt.Appendf(nil, writer, name, at, digits), Arrival: at * 1e6}
				if format == payload.Sparkplug {
					m.Topic = "spBv1.0/g/NBIRTH/n"
					m.Body = testkit.Sparkplug(at, 0, declared(name, 1, value))
				}
				d := payload.NewDecoder(payload.Format{Name: format}).Decode(m)
				want := ingest.Sample{Channel: name, Time: at * 1e6, Value: value}
				if format == payload.Number {
					want.Mark = ingest.Untimed
				}
				if len(d.Samples) != 1 || d.Samples[0] != want {
					t.Fatalf("%q gives %v", m.Body, d)
				}
				body := []byte(rapid.SampledFrom(append(seeds(format), string(m.Body))).Draw(t, "seed"))
				body[rapid.IntRange(0, len(body)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "byte")
				checkAnyBody(t, format, body)
			})
		})
	}
}
