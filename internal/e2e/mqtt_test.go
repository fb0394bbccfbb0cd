package e2e

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestSeparateShuffledAndBadMessages(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, plant+source(broker.Address)+"log: {format: json}")
	s.start(t)
	publish := publisher(t, broker.Address)

	type message struct {
		due  float64
		text string
	}
	var messages []message
	file := "time,a,b,c,tc\n"
	random := rand.New(rand.NewPCG(1, 1))
	table := record(300)
	for i, row := range table {
		file += fmt.Sprintf("%.0f", row[0])
		for k, channel := range []string{"a", "B", " c", "tc"} {
			file += ","
			if channel != "tc" || i%10 == 0 {
				file += fmt.Sprint(row[1+k])
				body := fmt.Sprintf(`{"time": %.0f, %q: %g}`, row[0], channel, row[1+k])
				messages = append(messages, message{row[0] + 20*random.Float64(), body})
			}
		}
		file += "\n"
	}
	slices.SortFunc(messages, func(a, b message) int { return cmp.Compare(a.due, b.due) })
	for i, m := range messages {
		publish("%s", m.text)
		if i == 300 {
			publish("%s", m.text)
			publish("not JSON")
			publish(`{"x": 5}`) // with no time it is a sample all the same
			publish(`{"time": "soon", "a": 5}`)
			publish(`{"time": "2099-01-01T00:00:00Z", "a": 9000}`)
			publish(`{"time": %.0f, "a": 9000}`, table[0][0]+200*86400)
			publish(`{"time": %.0f.5, "a": 9000}`, table[0][0])
			publish(`{"time": %.0f, "a": NaN, "b": 1e9, "x": 1}`, table[100][0])
		}
	}
	r := s.awaitResult(t, assess(t, s.config, testkit.WriteFile(t, s.dir, "clean.csv", file)))
	want := map[string]int{
		"duplicate": 1, "malformed": 1, "bad_time": 1, "far_future": 2, "late": 1,
		"not_a_number": 1, "impossible": 1, "unknown_channel": 2,
	}
	if !maps.Equal(r.Input.SetAside, want) {
		t.Errorf("set aside %v, want %v", r.Input.SetAside, want)
	}
	mustContain(t, s.process.Output(), `"msg":"input set aside","reason":"malformed","topic":"plant/tee"`)

	var listed struct{ Cycles []result.Cycle }
	s.decode(t, "/api/v1/cycles?component=tee-1&point="+url.QueryEscape(pointName), &listed)
	var damage float64
	for _, cycle := range listed.Cycles {
		damage += cycle.Damage
	}
	testkit.Within(t, "the listed cycles' damage", damage, r.Points[0].FatigueDamage, 1e-9)
	for path, want := range map[string]int{
		"/api/v1/cycles?component=x": 404, "/api/v1/alerts?limit=0": 400, "/api/v1/alerts": 200, "/": 200,
	} {
		if code, _ := s.get(path); code != want {
			t.Errorf("%s gave %d", path, code)
		}
	}
}

// The agent is stopped in mid-stream, and the rest is published while it is away.
func TestNothingAcknowledgedIsLostByAStopOrAKill(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, plant+source(broker.Address))
	table := record(9000)
	want := assess(t, s.config, writeRecord(t, table))
	publish := publisher(t, broker.Address)
	s.start(t)
	signals := []os.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL}
	for i, row := range table {
		publish(`{"time": %.0f, "a": %g, "b": %g, "c": %g, "tc": %g}`, row[0], row[1], row[2], row[3], row[4])
		switch i % 3000 {
		case 2000:
			s.process.Signal(t, signals[i/3000])
		case 2999:
			s.start(t)
		}
	}
	if r := s.awaitResult(t, want); r.Points[0].BookedFatigueDamage == 0 {
		t.Error("the record fills no block")
	}
}

func TestTheAgentOutlivesItsBroker(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, plant+source(broker.Address))
	s.start(t)
	broker.Stop(t)
	s.awaitHealth(t, http.StatusServiceUnavailable)
	broker.Start(t)
	s.awaitHealth(t, http.StatusOK)
	file := writeRecord(t, record(100))
	succeed(t, "replay", "--config", s.config, "--speed", "max", file)
	s.awaitResult(t, assess(t, s.config, file))
}

func TestMosquittoWithTLSAndPasswords(t *testing.T) {
	t.Parallel()
	cert, key := testkit.Certificate(t)
	broker := testkit.Mosquitto(t, fmt.Sprintf(
		"cafile %s\ncertfile %[1]s\nkeyfile %s\nrequire_certificate true\npassword_file %s",
		cert, key, testkit.MosquittoPasswords(t, "agent", "s3cret")))
	settings := plant + fmt.Sprintf(`sources: [mqtt: {url: "ssl://%s", topics: "plant/+/data",
  username: agent, password: s3cret,
  tls: {ca_file: %[2]q, cert_file: %[2]q, key_file: %q}}]`, broker.Address, cert, key)
	s := newSite(t, settings)
	s.start(t)
	file := writeRecord(t, record(100))
	succeed(t, "replay", "--config", s.config, "--speed", "max", file)
	s.awaitResult(t, assess(t, s.config, file))

	stranger, _ := testkit.Certificate(t)
	for want, wrong := range map[string]string{
		"not Authorized": strings.Replace(settings, "s3cret", "s3cret2", 1),
		"certificate":    strings.Replace(settings, cert, stranger, 1),
	} {
		s := newSite(t, wrong)
		s.process = testkit.Start(t, binary, "run", "--config", s.config)
		testkit.Eventually(t, "/healthz to say "+want, func() bool {
			code, body := s.get("/healthz")
			return code == 503 && strings.Contains(body, want)
		})
		if strings.Contains(s.process.Output(), "s3cret") {
			t.Error("the password is in the log")
		}
	}
}

func TestEmbeddedBrokerWithTLSAndPasswords(t *testing.T) {
	t.Parallel()
	cert, key := testkit.Certificate(t)
	settings := plant + fmt.Sprintf(`sources: [mqtt: {topics: "plant/#"}]
broker: {listen: %q, username: gateway, password: s3cret, tls: {cert_file: %q, key_file: %q}}`,
		testkit.FreeAddress(t), cert, key)
	s := newSite(t, settings)
	s.start(t)
	file := writeRecord(t, record(3000))
	guessing := newSite(t, strings.Replace(settings, "s3cret", "guess", 1))
	if _, stderr, code := command(t, "replay", "--config", guessing.config, file); code != 1 {
		t.Errorf("a wrong password gave exit code %d: %s", code, stderr)
	}
	succeed(t, "replay", "--config", s.config, "--speed", "max", file)
	s.awaitResult(t, assess(t, s.config, file))

	_, stderr, _ := command(t, "run", "--config", s.config)
	mustContain(t, stderr, "another agent is using")
	_, stderr, _ = command(t, "run", "--config", newSite(t, settings).config)
	mustContain(t, stderr, "embedded broker", "address already in use")
}

// Each message spans more than the lateness, so one that came again behind a newer one would be lost.
func TestEmbeddedBrokerKeepsWhatWasInFlight(t *testing.T) {
	t.Parallel()
	address := testkit.FreeAddress(t)
	s := newSite(t, plant+fmt.Sprintf("broker: {listen: %q}\nsources: [mqtt: {topics: \"plant/#\"}]", address))
	table := record(45_000)
	want := assess(t, s.config, writeRecord(t, table))
	for i, signal := range []os.Signal{syscall.SIGKILL, syscall.SIGTERM, nil} {
		s.start(t)
		succeed(t, "replay", "--config", s.config, "--speed", "max", writeRecord(t, table[i*15_000:][:15_000]))
		if signal != nil {
			s.process.Signal(t, signal)
		}
	}
	s.awaitResult(t, want)
}
