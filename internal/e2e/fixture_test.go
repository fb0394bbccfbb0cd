package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/internal/compat"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// releasedAnswers are what the binary that wrote a record made of it.
type releasedAnswers struct {
	// Opened are the answers of an agent that has just opened the record, by request.
	Opened map[string]json.RawMessage
	// Recomputed is the output of the command recompute, for a ledger.
	Recomputed string `json:",omitempty"`
	// Unbroken are the points of an agent that had the stored and the later messages in one run.
	Unbroken json.RawMessage
}

type laterMessages struct{ Ledger, Fleet []sentMessage }

const (
	pointsRequest = "/api/v1/points"
	alertsRequest = "/api/v1/alerts"
	reportRequest = "report"
)

// answers asks for everything that rests on the record. Of a long list, the API gives the first thousand.
func (s *site) answers(t *testing.T) map[string]json.RawMessage {
	requests := []string{pointsRequest, alertsRequest}
	for _, p := range s.points(t) {
		query := url.Values{"component": {p.Component}, "point": {p.Name}}.Encode()
		for _, list := range []string{"cycles", "faults", "settings", "days", "events"} {
			requests = append(requests, "/api/v1/"+list+"?"+query)
		}
	}
	answers := map[string]json.RawMessage{}
	for _, request := range requests {
		code, body := s.get(request)
		if code != http.StatusOK {
			body = strconv.Quote(fmt.Sprint("status ", code))
		}
		answers[request] = json.RawMessage(body)
	}
	path := filepath.Join(t.TempDir(), "report.json")
	succeed(t, "report", "--config", s.config, "--out", path)
	answers[reportRequest] = json.RawMessage(testkit.ReadFile(t, path))
	return answers
}

// awaitNone waits until a comparison finds nothing, and otherwise shows what it last found.
func awaitNone(t *testing.T, what string, compare func() []string) {
	t.Helper()
	var found []string
	defer func() {
		if len(found) > 0 {
			t.Logf("%d values differ:\n%s", len(found), strings.Join(found[:min(len(found), 30)], "\n"))
		}
	}()
	testkit.Eventually(t, what, func() bool {
		found = compare()
		return len(found) == 0
	})
}

// mustAnswerAsReleased waits, as a fleet's agent is healthy before it has taken its partitions over.
func (s *site) mustAnswerAsReleased(t *testing.T, fixture compat.Fixture, released map[string]json.RawMessage) {
	t.Helper()
	awaitNone(t, "the released binary's answers", func() (found []string) {
		answers := s.answers(t)
		for _, request := range slices.Sorted(maps.Keys(released)) {
			want := valuesOf(t, request, released[request])
			got := valuesOf(t, request, answers[request])
			found = append(found, shortfalls(fixture, got, want, recomputedIn(request, want))...)
		}
		return found
	})
}

// ofItsTiming matches what depends on when results were refreshed, and on what else the agent was sent. The results of
// the component "live" depend on arrival times and restarts.
var ofItsTiming = regexp.MustCompile(` (alert$|alerts)|^input|^retired|^live/`)

func (s *site) mustReachUnbroken(t *testing.T, fixture compat.Fixture, unbroken json.RawMessage) {
	t.Helper()
	want := valuesOf(t, pointsRequest, unbroken)
	maps.DeleteFunc(want, func(name, _ string) bool { return ofItsTiming.MatchString(name) })
	awaitNone(t, "the released binary's unbroken result", func() []string {
		_, body := s.get(pointsRequest)
		return shortfalls(fixture, valuesOf(t, pointsRequest, json.RawMessage(body)), want, always)
	})
}

func (s *site) mustRecomputeAsReleased(t *testing.T, fixture compat.Fixture, released string) {
	t.Helper()
	want := recomputedValues(released)
	if len(want) < 2 {
		t.Fatalf("no point is found in\n%s", released)
	}
	got := recomputedValues(succeed(t, "recompute", "--config", s.config))
	if found := shortfalls(fixture, got, want, always); len(found) > 0 {
		t.Errorf("recompute differs from the released binary's:\n%s", strings.Join(found, "\n"))
	}
}

// mustDeliverOutbox requires every line that waited for InfluxDB, and the message of every alert for the webhook.
func (s *ledgerSite) mustDeliverOutbox(t *testing.T, fixture compat.Fixture) {
	t.Helper()
	db := fixture.Database(t)
	waiting := func(target string) []string {
		rows := compat.Column[string](t, db, `SELECT lines FROM outbox WHERE target = ?`, target)
		return slices.Collect(strings.Lines(strings.Join(rows, "")))
	}
	lines, alerts := waiting("influxdb"), waiting("notify:webhook")
	if len(lines) == 0 || len(alerts) == 0 {
		t.Fatalf("the fixture's outbox has %d lines and %d alerts", len(lines), len(alerts))
	}
	awaitNone(t, "the stored outbox to be delivered", func() (missing []string) {
		written, notified := s.influx.text(), s.webhook.text()
		for _, line := range lines {
			if !strings.Contains(written, line) {
				missing = append(missing, line)
			}
		}
		for _, alert := range alerts {
			if !strings.Contains(notified, strings.TrimSpace(alert)) {
				missing = append(missing, alert)
			}
		}
		return missing
	})
}

// A result that is corrected on purpose needs a line in internal/compat/corrections.go.
func TestAReleasedLedgerOpensWholeAndCarriesOn(t *testing.T) {
	t.Parallel()
	for _, fixture := range compat.Fixtures() {
		t.Run(string(fixture), func(t *testing.T) {
			var released releasedAnswers
			var later laterMessages
			fixture.Decode(t, compat.LedgerAnswersFile, &released)
			fixture.Decode(t, compat.LaterFile, &later)
			s := openLedger(t, fixture)
			s.webhook.down.Store(false)
			s.mustRecomputeAsReleased(t, fixture, released.Recomputed)
			s.start(t)
			s.mustAnswerAsReleased(t, fixture, released.Opened)
			s.mustDeliverOutbox(t, fixture)
			s.publish(t, later.Ledger...)
			s.mustReachUnbroken(t, fixture, released.Unbroken)
		})
	}
}

func TestAReleasedFleetOpensWholeAndCarriesOn(t *testing.T) {
	t.Parallel()
	for _, fixture := range compat.Fixtures() {
		t.Run(string(fixture), func(t *testing.T) {
			var released releasedAnswers
			var later laterMessages
			fixture.Decode(t, compat.KafkaAnswersFile, &released)
			fixture.Decode(t, compat.LaterFile, &later)
			s := openFleet(t, fixture)
			s.start(t)
			s.mustAnswerAsReleased(t, fixture, released.Opened)
			s.produce(t, mainTopic, time.Now(), later.Fleet...)
			s.mustReachUnbroken(t, fixture, released.Unbroken)
		})
	}
}
