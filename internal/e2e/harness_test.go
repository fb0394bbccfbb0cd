package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// binary is the path of the program under test.
var binary string

func TestMain(m *testing.M) {
	flag.StringVar(&binary, "binary", "", "test the program at this absolute `path`, instead of building the checkout")
	flag.Parse()
	if binary == "" {
		dir, err := os.MkdirTemp("", "pipewarden-e2e-")
		if err != nil {
			panic(err)
		}
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "pipewarden")
		build(binary)
	}
	m.Run()
}

// build leaves the commit out of the version, so that a point from a fixture opens no span for a new version.
func build(path string) {
	compiler := exec.Command("go", "build", "-buildvcs=false", "-o", path, "./cmd/agent")
	compiler.Dir = testkit.Root()
	compiler.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := compiler.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v: %s", err, output))
	}
}

// plant has a point whose name needs escaping wherever it goes.
const plant = `
channels:
  a: {unit: microstrain}
  b: {unit: microstrain}
  c: {unit: microstrain}
  tc: {unit: degC}
components:
  - name: tee-1
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 17 MPa
    points:
      - {name: '溶接 "A", x=1 <b>', rosette: {layout: rectangular, channels: [a, b, c]}, temperature: tc}
`

const pointName = `溶接 "A", x=1 <b>`

// record returns rows of time, a, b, c and tc: random load on a slow swing, with one outage.
func record(rows int) (table [][5]float64) {
	random := rand.New(rand.NewPCG(4, 2))
	var fast [3]float64
	for i := range rows {
		row := [5]float64{1767607200 + float64(i)}
		if i > rows/2 {
			row[0] += 7200
		}
		for k := range fast {
			fast[k] = 0.8*fast[k] + 150*random.NormFloat64()
			row[1+k] = math.Round(fast[k] + 900*math.Sin(float64(i)/700+float64(k)))
		}
		row[4] = math.Round(560 + 30*math.Sin(float64(i)/900))
		table = append(table, row)
	}
	return table
}

// blindSeconds bounds the time for which the plant's wall is not seen beside a gap: twice its L²/α of about 25 s.
const blindSeconds = 50

// mustHaveTheOutage requires the length of a gap, in seconds, to be that of a record's outage and the blind time.
func mustHaveTheOutage(t *testing.T, seconds float64) {
	t.Helper()
	testkit.Near(t, "the gap", seconds, 7201+blindSeconds/2, blindSeconds/2)
}

func writeRecord(t *testing.T, table [][5]float64) string {
	var text strings.Builder
	text.WriteString("time,a,b,c,tc\n")
	for _, row := range table {
		fmt.Fprintf(&text, "%.0f,%g,%g,%g,%g\n", row[0], row[1], row[2], row[3], row[4])
	}
	return testkit.WriteFile(t, t.TempDir(), "record.csv", text.String())
}

func command(t *testing.T, args ...string) (stdout, stderr string, code int) {
	t.Helper()
	var out, errOut bytes.Buffer
	cmd := exec.Command(binary, args...)
	cmd.Stdout = &out
	cmd.Stderr = &errOut
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return out.String(), errOut.String(), cmd.ProcessState.ExitCode()
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	stdout, stderr, code := command(t, args...)
	if code != 0 {
		t.Fatalf("%v: exit %d: %s", args, code, stderr)
	}
	return stdout
}

type point struct {
	result.Result
	Cycles []result.Cycle
}

type report struct {
	Points []point
	Input  struct {
		Messages int
		SetAside map[string]int `json:"set_aside"`
	}
	Simulated bool
}

func assess(t *testing.T, config string, files ...string) point {
	t.Helper()
	var r report
	output := succeed(t, append([]string{"assess", "--config", config, "--json", "--cycles"}, files...)...)
	testkit.Must(t, json.Unmarshal([]byte(output), &r))
	return r.Points[0]
}

// site is an agent's folder and configuration.
type site struct {
	dir, config, http string
	process           *testkit.Process
}

func newSite(t *testing.T, settings string) *site {
	s := &site{dir: t.TempDir(), http: testkit.FreeAddress(t)}
	s.config = testkit.WriteFile(t, s.dir, "plant.yaml", fmt.Sprintf("http: {listen: %q}\n%s", s.http, settings))
	return s
}

func source(address string) string {
	return fmt.Sprintf("sources: [mqtt: {url: \"tcp://%s\", topics: [\"plant/#\"]}]\n", address)
}

func (s *site) start(t *testing.T) {
	t.Helper()
	s.process = testkit.Start(t, binary, "run", "--config", s.config)
	s.awaitHealth(t, http.StatusOK)
}

func (s *site) awaitHealth(t *testing.T, want int) {
	t.Helper()
	testkit.Eventually(t, fmt.Sprintf("/healthz to give %d", want), func() bool {
		code, _ := s.get("/healthz")
		return code == want
	})
}

func (s *site) get(path string) (int, string) {
	response, err := http.Get("http://" + s.http + path)
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(body)
}

func (s *site) decode(t *testing.T, path string, into any) {
	t.Helper()
	_, body := s.get(path)
	testkit.Must(t, json.Unmarshal([]byte(body), into))
}

// awaitResult waits until the agent has used as many steps as assess did, and requires the very same damage.
func (s *site) awaitResult(t *testing.T, want point) report {
	t.Helper()
	var r report
	testkit.Eventually(t, "the agent to count every sample", func() bool {
		r = report{}
		s.decode(t, "/api/v1/points", &r)
		return r.Points[0].Samples >= want.Samples && r.Points[0].Usage == want.Usage
	})
	got := r.Points[0]
	sameDamage := got.FatigueDamage == want.FatigueDamage && got.CreepDamage == want.CreepDamage
	if got.Samples != want.Samples || !sameDamage || got.Gaps != want.Gaps {
		t.Fatalf("the agent has %+v\nassess has    %+v", got.Result, want.Result)
	}
	return r
}

func publisher(t *testing.T, address string) func(format string, args ...any) {
	t.Helper()
	client, err := mqtt.Dial(t.Context(), mqtt.Connection{URL: "tcp://" + address, ClientID: "test-gateway"})
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	return func(format string, args ...any) {
		t.Helper()
		testkit.Must(t, client.Publish(t.Context(), "plant/tee", fmt.Appendf(nil, format, args...)))
	}
}

func mustContain(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
