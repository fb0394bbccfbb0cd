package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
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
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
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

var (
	// ofThisRun matches what depends on the time of the run, or on its folder, addresses and agent id.
	ofThisRun = regexp.MustCompile(`^(made|source|version|config_hash)$|\.agent$`)
	// ofItsTiming matches what also depends on when results were refreshed, and on what else the agent was sent.
	ofItsTiming = regexp.MustCompile(`\.(agent|alert|alerts.*)$|^input|^retired`)
)

// roundOff is the share by which a recomputed number may differ on another machine, whose exponentials and
// multiply-adds round otherwise. Numbers below leastNumber are what is left of a cancellation.
const (
	roundOff    = 1e-6
	leastNumber = 1e-13
)

// flatten leaves out the warning "silent", which a slow machine can raise.
func flatten(t *testing.T, answer json.RawMessage) map[string]string {
	compact, err := json.Marshal(answer)
	testkit.Must(t, err)
	record, err := flat.JSON(silentWarning.ReplaceAll(compact, nil))
	testkit.Must(t, err)
	return record.Values
}

var silentWarning = regexp.MustCompile(`,?\{"code":"silent","message":"[^"]*"\}`)

// shortfalls lists the released values that an answer lacks or gives otherwise. It may have more keys.
func shortfalls(got, want map[string]string, ignored func(path string) bool, mayRound func(path string) bool) []string {
	compared := map[string]string{}
	for path, released := range want {
		compared[path] = got[path]
		if ignored(path) || got[path] != released && mayRound(path) && nearlyEqual(got[path], released) {
			compared[path] = released
		}
	}
	return flat.Differences(compared, want)
}

func nearlyEqual(got, want string) bool {
	a, errA := strconv.ParseFloat(got, 64)
	b, errB := strconv.ParseFloat(want, 64)
	return errA == nil && errB == nil && math.Abs(a-b) <= max(roundOff*math.Abs(b), leastNumber)
}

// recomputedIn tells which values of an answer the agent works out anew: results, and what is still open. All that
// has been booked is only read, and must come back to the last bit.
func recomputedIn(request string, answer map[string]string) func(path string) bool {
	return func(path string) bool {
		item, _, _ := strings.Cut(path, ".")
		openDay := item == "days[0]"
		return request == pointsRequest || request == reportRequest || openDay || answer[item+".open"] == "true"
	}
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
func (s *site) mustAnswerAsReleased(t *testing.T, released map[string]json.RawMessage) {
	t.Helper()
	awaitNone(t, "the released binary's answers", func() (found []string) {
		answers := s.answers(t)
		for _, request := range slices.Sorted(maps.Keys(released)) {
			want := flatten(t, released[request])
			got := flatten(t, answers[request])
			for _, shortfall := range shortfalls(got, want, ofThisRun.MatchString, recomputedIn(request, want)) {
				found = append(found, request+": "+shortfall)
			}
		}
		return found
	})
}

// mustReachUnbroken passes over the component "live", whose result depends on arrival times and restarts.
func (s *site) mustReachUnbroken(t *testing.T, unbroken json.RawMessage) {
	t.Helper()
	want := flatten(t, unbroken)
	ignored := func(path string) bool {
		item, _, _ := strings.Cut(path, ".")
		return ofItsTiming.MatchString(path) || want[item+".component"] == `"live"`
	}
	awaitNone(t, "the released binary's unbroken result", func() []string {
		_, body := s.get(pointsRequest)
		return shortfalls(flatten(t, json.RawMessage(body)), want, ignored, recomputedIn(pointsRequest, want))
	})
}

// mustRecomputeAsReleased compares word by word, as the figures are rounded to six digits.
func (s *site) mustRecomputeAsReleased(t *testing.T, released string) {
	t.Helper()
	output := succeed(t, "recompute", "--config", s.config)
	same := func(got, want string) bool { return got == want || nearlyEqual(got, want) }
	if !slices.EqualFunc(strings.Fields(output), strings.Fields(released), same) {
		t.Errorf("recompute gives\n%s\nand the released binary gave\n%s", output, released)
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
			s.mustRecomputeAsReleased(t, released.Recomputed)
			s.start(t)
			s.mustAnswerAsReleased(t, released.Opened)
			s.mustDeliverOutbox(t, fixture)
			s.publish(t, later.Ledger...)
			s.mustReachUnbroken(t, released.Unbroken)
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
			s.mustAnswerAsReleased(t, released.Opened)
			s.produce(t, mainTopic, time.Now(), later.Fleet...)
			s.mustReachUnbroken(t, released.Unbroken)
		})
	}
}
