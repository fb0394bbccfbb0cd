package payload_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func public(t *testing.T, name string) []byte {
	t.Helper()
	body, err := os.ReadFile(testkit.SharedData(t, "payloads/"+name))
	testkit.Must(t, err)
	return body
}

func TestTheSenMLExamplesResolveAsPublished(t *testing.T) {
	for example := 1; example <= 6; example++ {
		var want []struct {
			N, U string
			T, V float64
		}
		testkit.Must(t, json.Unmarshal(public(t, fmt.Sprintf("senml/ex%d.gen.resolved.json", example)), &want))
		for _, file := range []string{"senml/ex%d.json", "senml/ex%d.gen.resolved.json"} {
			// The published forms were resolved at this time.
			m := payload.Message{Body: public(t, fmt.Sprintf(file, example)), Arrival: 1498780179e9}
			d := payload.NewDecoder(payload.Format{Name: payload.SenML, Channel: "{name} {unit}"}).Decode(m)
			if len(d.Samples) != len(want) || len(d.Rejections) > 0 {
				t.Fatalf("example %d: %s", example, show(d))
			}
			for i, w := range want {
				unit := strings.Replace(w.U, "Cel", "degC", 1)
				channel := strings.ToLower(w.N + " " + unit)
				at := int64(math.Round(w.T*1e3)) * 1e6
				if s := d.Samples[i]; s.Channel != channel || s.Value != w.V || s.Time != at || d.Units[i] != unit {
					t.Errorf("example %d: %v is not %v", example, s, w)
				}
			}
		}
	}
	// One name there stands for a humidity, a position and a charge.
	d := decode(payload.Format{Name: payload.SenML}, string(public(t, "senml/ex5.json")))
	if len(d.Samples) != 4 || strings.Count(show(d), "ambiguous") != 9 {
		t.Error(show(d))
	}
}

func TestTelegrafsOwnExamples(t *testing.T) {
	const single = "field_1@1458229140000=30 field_2@1458229140000=4 " +
		"field_n@1458229140000=59 n_images@1458229140000=660"
	check(t, payload.Format{Name: payload.Telegraf},
		example{string(public(t, "telegraf/single.json")), single},
		example{string(public(t, "telegraf/batch.json")), single + " " + single})

	lines := string(public(t, "telegraf/groov_epic_sparkplug_decoded.lp"))
	var got, want []string
	for _, match := range regexp.MustCompile(`value=([\d.]+).* (\d+)\n`).FindAllStringSubmatch(lines+"\n", -1) {
		want = append(want, match[1]+" "+match[2])
	}
	d := decode(payload.Format{Name: payload.Influx, Channel: "{measurement}.{name}"}, lines)
	for _, s := range d.Samples {
		if s.Channel == "edge.value" {
			got = append(got, strconv.FormatFloat(s.Value, 'f', -1, 64)+" "+fmt.Sprint(s.Time))
		}
	}
	if len(want) != 7 || fmt.Sprint(got) != fmt.Sprint(want) || len(d.Rejections) > 0 {
		t.Errorf("got %v and %v, want %v", got, d.Rejections, want)
	}
}

// The values were worked out from the files' bytes: f6 01 is 246, which as an Int8 is −10, and so on.
func TestPublicSparkplugMessages(t *testing.T) {
	for file, test := range map[string]struct {
		metrics int
		numbers map[string]float64
	}{
		"line147.bin": {6, map[string]float64{"properties/weight": 200}},
		"line178.bin": {4, nil},
		"line248.bin": {16, map[string]float64{
			"inputs/int8": 10, "inputs/int8.neg": -10, "inputs/uint8": 10,
			"inputs/int16.neg": -100, "inputs/uint16": 100,
			"properties/int32": 200, "properties/int32.neg": -200, "properties/uint32": 200,
			"outputs/datetime": 1486144502122, "outputs/uint64": 123456, "outputs/int64.neg": -123456,
			"outputs/float": float64(float32(1.1234)), "outputs/double": 122341.1234,
		}},
		"line332.bin": {11, nil},
	} {
		m := payload.Message{Topic: "spBv1.0/g/DDATA/n/d", Body: public(t, "sparkplug/"+file)}
		d := payload.NewDecoder(payload.Format{Name: payload.Sparkplug}).Decode(m)
		if len(d.Samples) != test.metrics || len(d.Rejections) > 0 {
			t.Fatalf("%s: %s", file, show(d))
		}
		for _, s := range d.Samples {
			want, numeric := test.numbers[s.Channel]
			rightValue := numeric && s.Value == want || !numeric && math.IsNaN(s.Value)
			rightTime := s.Time/1e6 == 1486144502122 || s.Time/1e6 == 1486144502123
			if !rightValue || !rightTime {
				t.Errorf("%s: %v, want %g", file, s, want)
			}
		}
	}
}
