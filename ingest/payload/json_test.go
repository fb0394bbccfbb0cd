package payload_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestFlatJSON(t *testing.T) {
	check(t, payload.Format{}, []example{
		{`{"time": "1970-01-01T00:00:01.25Z", "a": 12.5, " TC.1 ": 538}`, "a@1250=12.5 tc.1@1250=538"},
		{`[{"time": 1, "a": 1}, {"a": "2", "Time": 2, "b": null}]`, "a@1000=1 a@2000=2"},
		{"\ufeff" + `{"time": "1970-01-01T01:00:01\u002B01:00", "a": 1}` + "\x00", "a@1000=1"},
		{`{"time": 1, "a": 1}` + "\n" + `{"timestamp": 2, "a": 2}`, "a@1000=1 a@2000=2"},
		{`{"time": 1, "a": NaN, "b": -Infinity, "c": 3, "nan": 4}`, "a@1000=NaN b@1000=-Inf c@1000=3 nan@1000=4"},
		{
			`{"time": 1, "a": "Bad", "b": true, "c": "1,5", "d": 1e999, "e": "0x10"}`,
			"a@1000=NaN b@1000=NaN c@1000=NaN d@1000=NaN e@1000=NaN",
		},
		{
			`[{"a": 1}, 7, {"time": "soon", "a": 1}, {"time": 3, "a": 3}]`,
			"a@9000=1:untimed a@3000=3 malformed bad_time",
		},
		{`{"time": "9999-01-01T00:00:00Z", "a": 1}`, "far_future"},
		{`{"sampleTime": 1767607200, "a": 1}`, "ambiguous | paths.time"},
		{`{"meta": {"at": "2026-01-05T10:00:00Z"}, "a": 1}`, "ambiguous | paths.time"},
		{`{"time": null, "a": 1}`, "ambiguous"},
		{`{"time": 1, "quality": "Bad", "a": 1}`, "a@1000=1:disowned"},
		{`{"time": 1, "a": [1, 2]}`, "ambiguous | format: waveform"},
		{`[{"time": 1, "a": 1}, {"time": 2, "a"`, "a@1000=1 malformed | ends too soon"},
		{`{"time": 1, "a": 1}}`, "a@1000=1 malformed | at byte 19"},
		{`{"time": 1, "a": 1,5}`, "malformed"},
		{`[]`, ""},
		{``, "malformed"},
		{`hello`, "malformed"},
	}...)
}

func TestNestedJSON(t *testing.T) {
	check(t, payload.Format{}, []example{
		{
			`{"time": 1, "tee": {"sg": {"a": 1, "b": 2}, "tc": 3}, "p": 4}`,
			"tee.sg.a@1000=1 tee.sg.b@1000=2 tee.tc@1000=3 p@1000=4",
		},
		{`{"time": 1, "x": {"time": 2, "quality": "bad", "a": 1}, "b": 2}`, "x.a@2000=1:disowned b@1000=2"},
		{
			`{"a": {"value": 1, "ts": 2, "unit": "K"}, "b": {"value": null, "quality": "bad"}}`,
			"a@2000=1K b@9000=NaN:disowned",
		},
	}...)
	paths := payload.Paths{Records: "Body.rows", Time: "meta.at", Values: "d.v"}
	check(t, payload.Format{Paths: paths, Channel: "{topic.2}/{name}", TimeUnit: time.Millisecond}, []example{
		{
			`{"meta": {"at": 5}, "body": {"rows": [{"meta.at": 7, "d": {"v": {"a": 1}}}, {"d": {"v": {"a": 2}}}]}}`,
			"tee/a@7=1 tee/a@5=2",
		},
		{`{"body": {"rows": [{"d": {"v": {"a": 2}}}]}}`, "bad_time | paths.time"},
		{`{"body": {"rows": [{"meta": {"at": 5}}]}}`, "malformed | paths.values"},
		{`{"time": 1, "a": 1}`, "malformed | paths.records"},
	}...)
}

func TestUnixTimesAreExact(t *testing.T) {
	for text, want := range map[string]int64{
		"1641667732350000000":            1641667732350000000,
		"1641667732350000001":            1641667732350000001,
		"1641667732350000":               1641667732350000000,
		"1641667732350":                  1641667732350000000,
		"1641667732.35":                  1641667732350000000,
		"1.64166773235e18":               1641667732350000000,
		`"1641667732350"`:                1641667732350000000,
		"1641667732350.001":              1641667732350001000,
		`"2022-01-08T19:48:52.35+01:00"`: 1641667732350000000,
	} {
		messages := map[string]string{
			payload.JSON:     `{"time": %s, "a": 1}`,
			payload.Tag:      `{"time": %s, "value": 1}`,
			payload.Waveform: `{"start": %s, "rate": 1, "a": [1]}`,
			payload.Telegraf: `{"timestamp": %s, "name": "m", "fields": {"a": 1}}`,
		}
		if strings.Trim(text, "0123456789") == "" {
			messages[payload.Influx] = "m a=1 %s"
		}
		for format, body := range messages {
			d := decode(payload.Format{Name: format}, fmt.Sprintf(body, text))
			if len(d.Samples) != 1 || d.Samples[0].Time != want {
				t.Errorf("%s as %s gives %v", text, format, d)
			}
		}
	}
}

// awkwardNames are channels that a reader could take for something else.
var awkwardNames = []string{"a", "quality", "value", "v", "name", "n", "bn", "ts", "mark", "a.b"}

var channelNames = rapid.OneOf(rapid.StringN(1, 12, -1), rapid.SampledFrom(awkwardNames)).
	Filter(func(name string) bool {
		key := ingest.ChannelKey(name)
		return key != "time" && key == ingest.ChannelKey(key)
	})

func TestTheScannerAgreesWithEncodingJSON(t *testing.T) {
	numbers := rapid.OneOf(
		rapid.StringMatching(`-?(0|[1-9][0-9]{0,19})(\.[0-9]{1,20})?([eE][+-]?[0-9]{1,2})?`),
		rapid.StringMatching(`-?(0|[1-9][0-9]{0,7})(\.[0-9]{1,8})?`),
	)
	testkit.Check(t, func(t *rapid.T) {
		var records []map[string]any
		var want []ingest.Sample
		for range rapid.IntRange(0, 4).Draw(t, "records") {
			at := rapid.Int64Range(1e18, 4e18).Draw(t, "time")
			spellings := []any{at, time.Unix(0, at), json.Number(fmt.Sprintf("%d.%09d", at/1e9, at%1e9))}
			record := map[string]any{"time": rapid.SampledFrom(spellings).Draw(t, "spelling")}
			names := rapid.SliceOfDistinct(channelNames, rapid.ID).Draw(t, "names")
			for _, name := range slices.Sorted(slices.Values(names)) {
				if ingest.ChannelKey(name) == "quality" {
					continue
				}
				var value float64
				text := numbers.Draw(t, "value")
				testkit.Must(t, json.Unmarshal([]byte(text), &value))
				record[name] = json.Number(text)
				want = append(want, ingest.Sample{Channel: ingest.ChannelKey(name), Time: at, Value: value})
			}
			records = append(records, record)
		}
		indent := rapid.SampledFrom([]string{"", "\t \r"}).Draw(t, "indent")
		body, err := json.MarshalIndent(append([]map[string]any{}, records...), "", indent)
		testkit.Must(t, err)
		if got := decode(payload.Format{}, string(body)); !slices.Equal(got.Samples, want) || len(got.Rejections) > 0 {
			t.Fatalf("%s\n got %v\nwant %v", body, got, want)
		}

		// With one byte changed, both take it or both refuse it.
		position := rapid.IntRange(0, len(body)-1).Draw(t, "at")
		body[position] = rapid.SampledFrom([]byte(`{}[]",:\.-+e0 x`+"\n")).Draw(t, "byte")
		changed := decode(payload.Format{}, `{"x":`+string(body)+"}")
		refused := slices.ContainsFunc(changed.Rejections, func(r ingest.Rejection) bool {
			return strings.Contains(r.Detail, "not JSON")
		})
		if refused == json.Valid(body) {
			t.Fatalf("%s: refused is %v", body, refused)
		}
	})
}

func TestForwardedSamplesComeBackExactly(t *testing.T) {
	channels := channelNames.Filter(func(name string) bool { return ingest.ChannelKey(name) != "" })
	values := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}))
	testkit.Check(t, func(t *rapid.T) {
		samples := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) ingest.Sample {
			return ingest.Sample{
				Channel: ingest.ChannelKey(channels.Draw(t, "channel")),
				Time:    rapid.OneOf(rapid.Int64Range(-4e18, 4e18), rapid.Just[int64](5)).Draw(t, "time"),
				Value:   values.Draw(t, "value"),
				Mark:    ingest.Mark(rapid.IntRange(0, int(ingest.Doubted)).Draw(t, "mark")),
			}
		}), 1, 20).Draw(t, "samples")
		body := append(ingest.AppendJSON(nil, samples), ']')
		got := decode(payload.Format{}, string(body))
		if fmt.Sprint(got.Samples) != fmt.Sprint(samples) || !json.Valid(body) {
			t.Fatalf("%s gives %v", body, got)
		}
	})
}

// hundred is a message of 100 samples, in records of the given width.
func hundred(width int) payload.Message {
	var samples []ingest.Sample
	for i := range 100 {
		samples = append(samples, ingest.Sample{
			Channel: fmt.Sprintf("sg%03d", i%width),
			Time:    1767607200e9 + int64(i/width)*2e7,
			Value:   float64(i*977-40_000) / 100,
		})
	}
	body := append(ingest.AppendJSON(nil, samples), ']')
	return payload.Message{Topic: "plant/tee", Body: body, Arrival: 1767607201e9}
}

func TestFlatJSONAllocatesNothing(t *testing.T) {
	decoder := payload.NewDecoder(payload.Format{})
	m := hundred(4)
	allocations := testing.AllocsPerRun(20, func() { decoder.Decode(m) })
	if allocations > 0 || len(decoder.Decode(m).Samples) != 100 {
		t.Errorf("%g allocations", allocations)
	}
}

func BenchmarkFlatJSON(b *testing.B) {
	for _, width := range []int{4, 100} {
		b.Run(fmt.Sprint(width, "channels"), func(b *testing.B) {
			decoder := payload.NewDecoder(payload.Format{})
			m := hundred(width)
			b.ReportAllocs()
			for b.Loop() {
				decoder.Decode(m)
			}
		})
	}
}
