package payload_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestOneTagPerMessage(t *testing.T) {
	check(t, payload.Format{Name: payload.Tag}, []example{
		{`{"tag": "TC 1", "value": 538, "quality": "Good", "timestamp": 1, "unit": "degC"}`, "tc 1@1000=538degC"},
		{
			`[{"id": "a", "v": 1, "q": true, "t": 1}, {"id": "a", "v": 2, "q": false, "t": 2}]`,
			"a@1000=1 a@2000=2:disowned",
		},
		{`{"value": 1, "status": "UncertainLastUsableValue"}`, "plant/tee/a@9000=1:disowned"},
		{`{"name": "a", "value": null, "quality": "bad", "time": 1}`, "a@1000=NaN:disowned"},
		{`{"name": "a", "value": null, "time": 1}`, ""},
		{`{"name": "a", "value": 1, "quality": 0}`, "ambiguous | option good"},
		{`{"name": "a", "id": 7, "value": 1}`, "ambiguous | paths.name"},
		{`{"timestamp": 1, "values": [{"id": "a", "v": 1}]}`, "malformed | paths.records"},
	}...)
	paths := payload.Paths{Records: "items", Name: "node", Value: "dv.v", Quality: "dv.code"}
	check(t, payload.Format{Name: payload.Tag, Good: []string{"0"}, Paths: paths}, []example{
		{
			`{"ts": 3, "items": [{"node": "a", "dv": {"v": 1, "code": 0}}, ` +
				`{"node": "b", "dv": {"v": 2, "code": 192}}]}`,
			"a@3000=1 b@3000=2:disowned",
		},
		{`{"items": [{"node": "a", "dv": {"v": 1}}]}`, "malformed | paths.quality"},
	}...)
}

func TestWaveformBlocks(t *testing.T) {
	check(t, payload.Format{Name: payload.Waveform}, []example{
		{
			`{"start": 1, "rate": 4, "a": [1, null, 3], "sg": {"b": [4, NaN]}, "tc": 5}`,
			"a@1000=1 a@1500=3 sg.b@1000=4 sg.b@1250=NaN tc@1000=5",
		},
		{`{"t0": 1, "dt": 0.5, "name": "a", "unit": "µε", "values": [1, 2]}`, "a@1000=1µε a@1500=2µε"},
		{
			`{"fs": 2, "samples": [1, 2, 3]}`,
			"plant/tee/a@8000=1:untimed plant/tee/a@8500=2:untimed plant/tee/a@9000=3:untimed",
		},
		{`{"start": 1, "interval": 20, "a": [1, 2]}`, "ambiguous | sample_rate"},
		{`{"start": 1, "rate": 0, "a": [1, 2]}`, "malformed"},
		{`{"start": 1, "rate": 1, "a": [[1, 2]]}`, "malformed"},
	}...)
	check(t, payload.Format{Name: payload.Waveform, SampleRate: 10},
		example{`{"time": 1, "a": [1, 2]}`, "a@1000=1 a@1100=2"},
		example{`{"time": 1, "rate": 20, "a": [1, 2]}`, "ambiguous"})
	long := `{"start": 1641667732350000000, "rate": 3, "a": [0` + strings.Repeat(",0", 30_000) + `]}`
	d := decode(payload.Format{Name: payload.Waveform}, long)
	if got := d.Samples[30_000].Time; got != 1641667732350000000+10_000e9 {
		t.Errorf("10,000 s at 3 Hz end at %d", got)
	}
}

func TestTelegrafAndLineProtocol(t *testing.T) {
	check(t, payload.Format{Name: payload.Influx}, []example{
		{
			"# note\nm,b=1,a=2 a=1.5,B\\ 1=-2i,c=3u,d=\"4\",e=t 1\r\n\nm,a=2,b=1 a=2",
			"a@1000=1.5 b 1@1000=-2 c@1000=3 d@1000=4 e@1000=NaN a@9000=2:untimed",
		},
		{"m a=1,b= 1\nm a=2 2", "a@2000=2 malformed | line 1"},
		{"m,quality=bad a=1 1\nm a=2,quality=\"good\" 2", "a@1000=1:disowned a@2000=2"},
		{"m,pipe=1 a=1 1\nm,pipe=2 a=2 2", "a@1000=1 ambiguous | {measurement}/{tag.pipe}/{name}"},
		{"m,host=x a=1 1\nm,host=y a=2 700\nm,host=x a=3 1400", "a@1000=1 a@700000=2 ambiguous"},
	}...)
	check(t, payload.Format{Name: payload.Influx, Channel: "{tag.pipe}.{name}"},
		example{"m,pipe=1 a=1 1\nm,Pipe=2 a=2 2\nm a=3 3", "1.a@1000=1 2.a@2000=2 malformed | {tag.pipe}"})
	check(t, payload.Format{Name: payload.Telegraf, Channel: "{measurement}/{tag.id}/{name}"}, example{
		`{"metrics": [{"name": "M", "tags": {"id": "7"}, "fields": {"a": 1, "b": "x"}, "timestamp": 2}]}`,
		"m/7/a@2000=1 m/7/b@2000=NaN",
	})
}

func TestSenML(t *testing.T) {
	check(t, payload.Format{Name: payload.SenML}, []example{
		{
			`[{"bn": "x:", "bt": 3e8, "bv": 500, "bu": "Cel"}, ` +
				`{"n": "a", "v": 1}, {"n": "b", "t": -0.5, "v": 2, "u": "K"}]`,
			"x:a@300000000000=501degC x:b@299999999500=502K",
		},
		{
			`[{"n": "a", "t": -2, "v": 1}, {"n": "b", "t": 268435456, "vs": "off"}]`,
			"a@7000=1:untimed b@268435456000=NaN",
		},
		{`[{"n": "a", "v": 1}, {"n": "b", "v": 1, "scale_": 2}]`, "malformed | scale_"},
		{`[{"bver": 11, "n": "a", "v": 1}]`, "malformed | version"},
		{`[{"v": 1}, {"n": "a"}]`, "malformed malformed"},
	}...)
}

func TestBareNumbers(t *testing.T) {
	format := payload.Format{Name: payload.Number, Channel: "{topic.-1}"}
	check(t, format, []example{
		{" -12.5e1\r\n", "a@9000=-125:untimed"},
		{`"3"`, "a@9000=3:untimed"},
		{"I/O Timeout", "a@9000=NaN:untimed"},
		{"12,5", "a@9000=NaN:untimed"},
		{"", "malformed"},
	}...)

	decoder := payload.NewDecoder(format)
	m := payload.Message{Topic: "a", Body: []byte("1"), Arrival: arrival}
	first := decoder.Decode(m).Samples[0]
	if decoder.Decode(m).Samples[0].Time <= first.Time {
		t.Error("two messages that arrive together share a time")
	}
	m.Retained = true
	if show(decoder.Decode(m)) != "bad_time" {
		t.Error("a retained value passes for a new one")
	}
}

var specimens = map[string]string{
	payload.JSON:     `{"time": 1, "a": 1}`,
	payload.Tag:      `{"time": 1, "tag": "a", "value": 1}`,
	payload.Waveform: `{"time": 1, "rate": 5, "a": [1, 2]}`,
	payload.Telegraf: `{"timestamp": 1, "name": "m", "fields": {"a": 1}}`,
	payload.Influx:   `m a=1 1`,
	payload.SenML:    `[{"n": "a", "v": 1}]`,
	payload.Number:   `1.5`,
}

func TestAnotherFormatIsNamed(t *testing.T) {
	for actual, body := range specimens {
		if guess, ok := payload.Guess(payload.Message{Body: []byte(body)}); !ok || guess.Name != actual {
			t.Errorf("%s is taken for %s", actual, guess.Name)
		}
		for _, configured := range []string{
			payload.JSON, payload.Tag, payload.Waveform, payload.Telegraf,
			payload.Influx, payload.SenML, payload.Number, payload.Sparkplug,
		} {
			d := decode(payload.Format{Name: configured}, body)
			named := len(d.Rejections) > 0 && strings.Contains(d.Rejections[0].Detail, "format: "+actual)
			if configured != actual && !named {
				t.Errorf("%s read as %s gives %v", actual, configured, d)
			}
		}
	}
}

func TestChannelTemplatesAreChecked(t *testing.T) {
	for template, valid := range map[string]bool{
		"{topic.-2}/{NAME}": true,
		"{name":             false,
		"{device}/{name}":   false,
		"{topic}":           false,
		"{topic.0}{name}":   false,
		"{topic.1x}{name}":  false,
	} {
		if err := (payload.Format{Name: payload.JSON, Channel: template}).Check(); (err == nil) != valid {
			t.Errorf("%s: %v", template, err)
		}
	}
}

func TestLimits(t *testing.T) {
	numbered := func(format string, count int) string {
		var text strings.Builder
		for i := range count {
			fmt.Fprintf(&text, format, i)
		}
		return text.String()
	}
	nested := testkit.Proto{}
	for range 40 {
		nested = testkit.Proto{}.Bytes(18, testkit.Proto{}.Bytes(2, nested))
	}
	longBlock := `,"%d":[` + strings.Repeat("1,", 99_000) + "1]"
	for _, test := range []struct{ format, body, detail string }{
		{payload.JSON, strings.Repeat(" ", ingest.MaxMessageSize) + `{"a": 1}`, "over the limit"},
		{payload.JSON, strings.Repeat("[", 100_000), "deep"},
		{payload.JSON, "[" + strings.Repeat(`{"a":1},`, 100_000) + "{}]", "100000 records"},
		{payload.Tag, strings.Repeat(`{"v":1}`, 100_001), "100000 records"},
		{payload.JSON, "{" + numbered(`"%d":1,`, 100_001) + `"a":1}`, "100000"},
		{payload.JSON, `{"` + strings.Repeat("a", 513) + `":1}`, "512 bytes"},
		{payload.JSON, `{"` + strings.Repeat("a", 500) + `":{` + numbered(`"%d":1,`, 90_000) + `"a":1}}`, "MiB"},
		{payload.Waveform, `{"rate":1` + numbered(longBlock, 11) + "}", "1000000 values"},
		{payload.SenML, `[{"bn":"` + strings.Repeat("a", 1<<20) + `","v":1}]`, "512 bytes"},
		{payload.Telegraf, `{"name":"m","fields":{},"tags":{` + numbered(`"%d":1,`, 300) + `"a":1}}`, "256 tags"},
		{payload.Influx, strings.Repeat("m a=1\n", 100_001), "100000 records"},
		{payload.Influx, strings.Repeat("m\n", 3_000_000), "line protocol"},
		{payload.Number, strings.Repeat("1", 1<<20), "bare number"},
		{payload.Sparkplug, strings.Repeat("\x12\x00", 100_001), "100000"},
		{payload.Sparkplug, string(testkit.Sparkplug(1, 0, nested)), "deep"},
	} {
		m := payload.Message{Topic: "spBv1.0/g/NDATA/n", Body: []byte(test.body)}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		d := payload.NewDecoder(payload.Format{Name: test.format}).Decode(m)
		runtime.ReadMemStats(&after)
		if len(d.Samples) > 0 || len(d.Rejections) == 0 || !strings.Contains(d.Rejections[0].Detail, test.detail) {
			t.Errorf("%s %.40q: %.200s %.200v", test.format, test.body, show(d), d.Rejections)
		}
		if allocated := (after.TotalAlloc - before.TotalAlloc) >> 20; allocated > 256 {
			t.Errorf("%s %.40q allocates %d MiB", test.format, test.body, allocated)
		}
	}
}
