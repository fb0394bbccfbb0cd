package configs_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const plant = `
channels:
  TE_8332A.AV_0#: {unit: degF}
  " A ": {unit: microstrain}
components:
  - {name: "007", material: 316H, points: [{name: 1.10, gauge: a, temperature: te_8332a.av_0#}]}
`

func load(t *testing.T, text string, purpose configs.Purpose) (*configs.Config, error) {
	t.Helper()
	return configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", text), purpose)
}

func mustFail(t *testing.T, input string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s\ngave %v, want %q", input, err, want)
	}
}

func TestExample(t *testing.T) {
	config, err := configs.Load("example.yaml", configs.Service)
	testkit.Must(t, err)
	drain := config.Points[1]
	testkit.Near(t, "wall", drain.Pipe.Wall, 8.7376, 1e-9)
	testkit.Near(t, "pressure", *drain.Pressure.Constant, 17.2369, 1e-4)
	testkit.Near(t, "temperature", *drain.Temperature.Constant, 537.7778, 1e-4)
	if len(config.Notices) > 0 || config.Channels["p"].MaxGap != time.Hour {
		t.Errorf("got %+v", config)
	}
}

func TestEveryExampleIsValid(t *testing.T) {
	paths, err := filepath.Glob("*.yaml")
	testkit.Must(t, err)
	types := map[string]bool{}
	for _, path := range paths {
		config, err := configs.Load(path, configs.Service)
		if err != nil || len(config.Notices) > 0 {
			t.Fatalf("%s: %v %+v", path, err, config)
		}
		for _, point := range config.Points {
			types[point.Type] = true
		}
	}
	if len(types) != 5 {
		t.Errorf("the examples show only %v", types)
	}
}

// The examples are the reference, so they must show every key that a reader lists as known.
func TestExampleShowsEveryKey(t *testing.T) {
	examples, err := filepath.Glob("*.yaml")
	testkit.Must(t, err)
	sources, err := filepath.Glob("*.go")
	testkit.Must(t, err)
	join := func(paths []string) (text string) {
		for _, path := range paths {
			content, err := os.ReadFile(path)
			testkit.Must(t, err)
			text += string(content)
		}
		return text
	}
	shown := join(examples)
	keyList := regexp.MustCompile(`\.only\((?:withFormatKeys\(\s*)?("[^)]*)\)`)
	for _, call := range keyList.FindAllStringSubmatch(join(sources), -1) {
		for _, key := range regexp.MustCompile(`\w+`).FindAllString(call[1], -1) {
			if !regexp.MustCompile(`\b` + key + `\b`).MatchString(shown) {
				t.Errorf("no example shows %q", key)
			}
		}
	}
}

func TestNamesStayAsWrittenAndDefaultsAreLoopback(t *testing.T) {
	config, err := load(t, plant+"broker: {listen: ':1884'}", configs.Service)
	testkit.Must(t, err)
	point := config.Points[0]
	if point.Component != "007" || point.Name != "1.10" ||
		config.HTTP.Listen != "127.0.0.1:8080" || config.Broker.Listen != "127.0.0.1:1884" {
		t.Errorf("got %q, %q, %q and %q", point.Component, point.Name, config.HTTP.Listen, config.Broker.Listen)
	}
	testkit.Near(t, "212 °F", config.Channels[point.Temperature.Channel].Convert(212), 100, 1e-12)
}

func TestOverridesAndSecrets(t *testing.T) {
	secret := testkit.WriteFile(t, t.TempDir(), "secret", "from file\r\n")
	text := plant + fmt.Sprintf(`sources:
  - mqtt: {url: "tcp://127.0.0.1", topics: x, username: "${USER_NAME}$${kept}", password_file: %q}`, secret)
	_, err := load(t, text, configs.Service)
	mustFail(t, "an unset variable", err, "USER_NAME is not set")
	_, err = load(t, text, configs.Offline)
	testkit.Must(t, err)
	for name, value := range map[string]string{
		"USER_NAME": "a: b #c", "PIPEWARDEN_COMPONENTS_0_POINTS_0_KT": "2", "PIPEWARDEN_INGEST_LATENESS": "2 min",
		"PIPEWARDEN_INFLUXDB_URL": "http://127.0.0.1:1", "PIPEWARDEN_INFLUXDB_BUCKET": "b",
		"PIPEWARDEN_HTTP_LISTN": "x",
	} {
		t.Setenv(name, value)
	}
	config, err := load(t, text, configs.Service)
	testkit.Must(t, err)
	source := config.Sources[0]
	got := fmt.Sprintln(source.URL, source.Username, source.Password, config.Points[0].Site.Kt,
		config.Tolerance.Lateness, config.InfluxDB.Bucket, config.Notices)
	want := "tcp://127.0.0.1:1883 a: b #c${kept} from file 2 2m0s b " +
		"[the environment variable PIPEWARDEN_HTTP_LISTN matches no key, and is ignored]\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
	if config, _ = load(t, text, configs.Isolated); config.InfluxDB != nil {
		t.Error("an isolated load took an override")
	}
}

func TestEveryFaultIsReportedAtOnceWithItsKey(t *testing.T) {
	_, err := load(t, `htp: {}
sources: [{mqtt: {url: "tcp://me:hunter2@127.0.0.1", topics: ["a/#/b"]}}]
alerts: {usage: {warning: 80}}
materials:
  bare: {poisson: 0.3}
  odd: {base: 304x, fatigue: {a: 1.0}, creep: {c: 20, polynomial: [1, 2]}}
channels:
  a: {unit: microstrain}
  A: {unit: microstrain}
  tc: {unit: degC}
  v: {unit: volt}
components:
  - name: tee
    material: bare
    pipe: {outer_diameter: 168.3, wall: 11 MPa}
    points:
      - {name: w, gauge: a, kt: 0.5, counting: {gait: 1, basis: tresca}}
      - {name: W, rosette: {layout: delta, channels: [aa, tc]}}
      - {name: 'x\', rosette: {angles: [0 deg, 1 deg, 2 deg], channels: [a, a, v]}}
`, configs.Service)
	var faults configs.Faults
	if !errors.As(err, &faults) {
		t.Fatalf("got %v", err)
	}
	for _, want := range []string{
		`line 1: htp: unknown key; the nearest known one is "http"`,
		"line 2: sources[0].mqtt.url: must not hold credentials",
		"sources[0].mqtt.topics[0]: is not an MQTT topic filter",
		"line 3: alerts.usage.warning: must be a share",
		"materials.odd.base:",
		"materials.odd.fatigue.a: must be a strain as a fraction",
		"materials.odd.fatigue.b: is required",
		"materials.odd.creep.polynomial: life never falls",
		"line 9: A: is already given on line 8",
		`channels.v.unit: "volt" is not`,
		`line 15: components[0].pipe.outer_diameter: "168.3" needs a unit`,
		`components[0].pipe.wall: "MPa" is not a unit of length`,
		"components[0].points[0]: needs fatigue in the material bare",
		"points[0].kt: must be from 1",
		`points[0].counting.gait: unknown key; the nearest known one is "gate"`,
		"points[0].counting.basis:",
		`points[1].name: "W" is used twice`, "points[1].rosette.channels: lists 2 channels",
		`points[1].rosette.channels[0]: no channel is called "aa"; the nearest is "a"`,
		"points[1].rosette.channels[1]: the channel \"tc\" is in degC",
		"points[2].name: must be", "points[2].rosette.angles: the gauges must point",
		"points[2].rosette.channels[1]: one channel cannot be two",
	} {
		if !strings.Contains(faults.Error(), want) {
			t.Errorf("missing %q", want)
		}
	}
	if t.Failed() || strings.Contains(faults.Error(), "hunter2") {
		t.Fatal(faults)
	}
}

func TestBrokenFiles(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "a: [": "not valid YAML", "- 1": "set of keys",
		"a:\n\tb: 1": "line 2: YAML does not allow a tab",
		"# \x00\x00": "binary", plant + "---\nstate_dir: x": "second YAML document", "a: &a [*a]": "aliases",
	} {
		if _, err := load(t, text, configs.Offline); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestBuiltIn316HAgainstItsSource(t *testing.T) {
	config, err := load(t, plant, configs.Offline)
	testkit.Must(t, err)
	material := config.Points[0].Material
	testkit.Within(t, "rupture hours at 600 °C and 150 MPa", 1/material.Rupture.Law.Rate(150, 600), 22_572, 1e-4)

	text, err := os.ReadFile(testkit.SharedData(t, "materials/srlife_316H_damage.xml"))
	testkit.Must(t, err)
	var source struct {
		Fatigue struct {
			Curves []struct {
				Kelvin       float64 `xml:"T"`
				Cutoff       float64 `xml:"cutoff"`
				Coefficients string  `xml:"a"`
			} `xml:",any"`
		} `xml:"base>nominalFatigue"`
	}
	testkit.Must(t, xml.Unmarshal(text, &source))
	var ratios []float64
	for _, curve := range source.Fatigue.Curves {
		for strainRange := curve.Cutoff; strainRange <= 0.02; strainRange *= 1.05 {
			var logLife float64
			for field := range strings.FieldsSeq(curve.Coefficients) {
				coefficient, err := strconv.ParseFloat(field, 64)
				testkit.Must(t, err)
				logLife = logLife*math.Log10(strainRange) + coefficient
			}
			ratios = append(ratios, material.Fatigue.Curve.Life(strainRange, curve.Kelvin-273.16)/math.Pow(10, logLife))
		}
	}
	if low, high := slices.Min(ratios), slices.Max(ratios); low < 0.48 || high > 1 {
		t.Errorf("lives are %.3f to %.3f times the source's, want 0.48 to 1", low, high)
	}
}

func TestCommitMessagesIsAWholeNumberWithinLimits(t *testing.T) {
	for text, want := range map[string]int{"": 0, "1": 1, "200": 200, "0": 0, "2.5": 0, "201": 0} { // 0 is a fault
		config, err := load(t, plant+"ledger:\n  commit_messages: "+text, configs.Service)
		if want == 0 {
			mustFail(t, text, err, "ledger.commit_messages")
		} else if err != nil || config.Ledger.CommitMessages != want {
			t.Errorf("%q gives %v, want %d", text, err, want)
		}
	}
}
