package e2e

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/http/httptest"
	"net/mail"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// inbox gathers what a destination has been sent.
type inbox struct {
	mu    sync.Mutex
	texts []string
}

func (b *inbox) add(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.texts = append(b.texts, text)
}

func (b *inbox) with(part string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(b.texts), func(text string) bool { return !strings.Contains(text, part) })
}

func (b *inbox) await(t *testing.T, part string) string {
	t.Helper()
	testkit.Eventually(t, "a message with "+part, func() bool { return len(b.with(part)) > 0 })
	return b.with(part)[0]
}

// postOffice is one connection to an SMTP server that wants STARTTLS and a password.
type postOffice struct {
	*inbox
	known bool
}

func (*postOffice) Reset()                   {}
func (*postOffice) Logout() error            { return nil }
func (*postOffice) AuthMechanisms() []string { return []string{sasl.Plain} }

func (p *postOffice) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		p.known = user == "agent" && password == "s3cret"
		if !p.known {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (p *postOffice) Mail(string, *smtp.MailOptions) error {
	if !p.known {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (*postOffice) Rcpt(string, *smtp.RcptOptions) error { return nil }

func (p *postOffice) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	body, failure := io.ReadAll(quotedprintable.NewReader(message.Body))
	p.add(subject + "\n" + string(body))
	return errors.Join(err, failure)
}

// destinations are one of each kind, with the settings that name them.
type destinations struct {
	settings            string
	manager             *testkit.Server
	mails, hooks, topic inbox
	hookDown            atomic.Bool
}

func newDestinations(t *testing.T, broker string) *destinations {
	d := &destinations{manager: testkit.Alertmanager(t)}
	cert, key := testkit.Certificate(t)
	pair, err := tls.LoadX509KeyPair(cert, key)
	testkit.Must(t, err)
	office := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) {
		return &postOffice{inbox: &d.mails}, nil
	}))
	office.TLSConfig = &tls.Config{Certificates: []tls.Certificate{pair}}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	go office.Serve(listener) //nolint:errcheck // it ends when it is closed
	t.Cleanup(func() { office.Close() })
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body struct{ Text string }
		authorized := r.Header.Get("Authorization") == "Bearer s3cret"
		if d.hookDown.Load() || !authorized || json.NewDecoder(r.Body).Decode(&body) != nil {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		d.hooks.add(body.Text)
	}))
	t.Cleanup(hook.Close)
	subscribed := make(chan error, 100)
	go mqtt.Subscription{
		Connection: mqtt.Connection{URL: "tcp://" + broker, ClientID: "test-maintenance"},
		Topics:     []string{"pipewarden/alerts"},
		Status: func(err error) {
			subscribed <- err
		},
		Deliver: func(_ context.Context, m mqtt.Message) {
			d.topic.add(string(m.Payload))
			m.Ack()
		},
	}.Run(t.Context())
	testkit.Must(t, <-subscribed)
	d.settings = fmt.Sprintf(`  notify:
    - alertmanager: {url: "http://%s"}
    - webhook: {url: "%s/hook?key=s3cret-path", token: s3cret}
    - email: {server: %q, from: agent@plant.example, to: ["Інспекція <ndt@plant.example>"],
        username: agent, password: s3cret, tls: {ca_file: %q}}
    - mqtt: {url: "tcp://%s"}
`, d.manager.Address, hook.URL, listener.Addr(), cert, broker)
	return d
}

func (d *destinations) awaitManager(t *testing.T, want ...string) {
	t.Helper()
	testkit.Eventually(t, fmt.Sprint("Alertmanager to hold ", want), func() bool {
		var active []struct{ Labels map[string]string }
		_, body := (&site{http: d.manager.Address}).get("/api/v2/alerts")
		var got []string
		if json.Unmarshal([]byte(body), &active) != nil {
			return false
		}
		for _, a := range active {
			got = append(got, a.Labels["alertname"]+" "+a.Labels["severity"]+" "+a.Labels["point"])
		}
		slices.Sort(got)
		return slices.Equal(got, want)
	})
}

func (s *site) post(t *testing.T, path, body string, headers ...string) int {
	t.Helper()
	request, err := http.NewRequest(http.MethodPost, "http://"+s.http+path, strings.NewReader(body))
	testkit.Must(t, err)
	for header := range slices.Chunk(headers, 2) {
		request.Header.Set(header[0], header[1])
		if header[0] == "Host" {
			request.Host = header[1]
		}
	}
	response, err := http.DefaultClient.Do(request)
	testkit.Must(t, err)
	testkit.Must(t, response.Body.Close())
	return response.StatusCode
}

func (s *site) changes(t *testing.T) (changes []string) {
	t.Helper()
	var listed struct{ Alerts []alerts.Alert }
	s.decode(t, "/api/v1/alerts", &listed)
	for _, a := range slices.Backward(listed.Alerts) {
		changes = append(changes, fmt.Sprint(a.Rule, " ", a.Level, " ", a.State))
	}
	return changes
}

func (s *site) awaitChange(t *testing.T, change string) {
	t.Helper()
	testkit.Eventually(t, "the alert "+change, func() bool { return slices.Contains(s.changes(t), change) })
}

const onlyUsage = "alerts:\n  usage: {warning: 0.0001, critical: 0.9}\n" +
	"  f_np: off\n  large_cycle: off\n  damage_rate: off\n"

func TestAnAlertReachesEveryDestinationOnce(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	d := newDestinations(t, broker.Address)
	s := newSite(t, plant+source(broker.Address)+onlyUsage+d.settings)
	d.hookDown.Store(true)
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", writeRecord(t, record(3000)))
	message := "tee-1/" + pointName + " has used"
	mustContain(t, d.mails.await(t, message), "[Pipewarden] WARNING: tee-1/"+pointName+", usage\n",
		"past the warning level of 0.01%. Plan an inspection.")
	d.topic.await(t, `"state":"firing"`)
	d.awaitManager(t, "pipewarden_usage warning "+pointName)
	s.awaitLog(t, "cannot deliver")

	ack := fmt.Sprintf(`{"component": "tee-1", "point": %q, "rule": "usage", "by": "shift B"}`, pointName)
	for _, c := range []struct {
		want    int
		headers []string
	}{
		{403, []string{"Sec-Fetch-Site", "cross-site"}},
		{403, []string{"Origin", "http://other.example"}},
		{403, []string{"Host", "other.example"}},
		{200, nil}, {409, nil},
	} {
		if code := s.post(t, "/api/v1/acknowledge", ack, c.headers...); code != c.want {
			t.Errorf("%v gave %d", c.headers, code)
		}
	}
	d.mails.await(t, "shift B has acknowledged")
	testkit.Eventually(t, "the mail to leave the outbox", func() bool {
		return s.metric(`outbox_waiting_bytes{target="notify:email"}`) == 0
	})
	s.process.Signal(t, syscall.SIGKILL)
	if strings.Contains(s.process.Output(), "s3cret") {
		t.Error("a secret is in the log")
	}
	d.manager.Stop(t) // which forgets its alerts
	d.manager.Start(t)
	d.hookDown.Store(false)
	s.start(t)
	d.hooks.await(t, message)
	d.awaitManager(t, "pipewarden_usage warning "+pointName)
	if standing := s.points(t)[0].Alerts; len(standing) != 1 || standing[0].Acknowledged.By != "shift B" {
		t.Errorf("after the restart: %+v", standing)
	}

	s.rewrite(t, "warning: 0.0001", "warning: 0.5")
	s.process.Send(syscall.SIGHUP)
	d.mails.await(t, "RESOLVED")
	d.awaitManager(t)
	changes := strings.Join(s.changes(t), ", ")
	wanted := "usage warning firing, usage warning acknowledged, usage warning resolved"
	if changes != wanted || len(d.mails.with("")) != 3 {
		t.Errorf("the changes are %s, in %d mails", changes, len(d.mails.with("")))
	}
}

func TestAlertsTestTriesEachDestination(t *testing.T) {
	t.Parallel()
	influx := testkit.InfluxDB(t)
	d := newDestinations(t, testkit.Mosquitto(t, "").Address)
	s := newSite(t, plant+output(influx)+"alerts:\n"+d.settings)
	mustContain(t, succeed(t, "alerts", "test", "--config", s.config),
		"alertmanager: delivered", "webhook: delivered", "email: delivered", "mqtt: delivered", "influxdb: delivered")
	for _, b := range []*inbox{&d.mails, &d.hooks, &d.topic} {
		b.await(t, "This is a test")
	}
	d.awaitManager(t, "pipewarden_test warning test")
	testkit.Near(t, "alerts in InfluxDB", number(t, influx, "SELECT count(message) FROM alert"), 1, 0)
	d.hookDown.Store(true)
	s.rewrite(t, "password: s3cret", "password: s3cret-old")
	said := refuse(t, "alerts", "test", "--config", s.config)
	mustContain(t, said, "webhook: status 503", "email: 535")
	if strings.Contains(said, "s3cret") {
		t.Error("a secret is in the error")
	}
}

func TestADeadSensorResolvesNothing(t *testing.T) {
	t.Parallel()
	s, address := newBrokerSite(t, "mosquitto", `
alerts: {temperature: {warning: 600 degC, keep: 1 min}, silence: {warning: 4 s},
  sensor: {warning: 1, for: 0}, ramp_rate: {warning: 100 K/min, keep: 1 min}}
channels: {tc: {unit: degC}}
components: [{name: line, material: 316h, points: [{name: weld, temperature: tc, sustained_stress: 60 MPa}]}]
`)
	second := 0
	feed := func(seconds int, value func(int) string) {
		var records []string
		for end := second + seconds; second < end; second++ {
			records = append(records, fmt.Sprintf(`{"time": %d, "tc": %s}`, 1767607200+second, value(second)))
		}
		<-send(t, address, []string{"[" + strings.Join(records, ",") + "]"})
	}
	s.start(t)
	// The peak is over before the agent next looks.
	feed(100, func(i int) string { return fmt.Sprint(595 + 2*max(0, 10-max(i-30, 30-i))) })
	s.awaitChange(t, "temperature warning firing")
	s.awaitChange(t, "ramp_rate warning firing")
	feed(1000, func(int) string { return "NaN" })
	s.awaitChange(t, "sensor warning firing")
	s.awaitChange(t, "silence warning firing")
	s.process.Signal(t, syscall.SIGKILL)
	s.start(t)
	s.awaitLog(t, "gone silent")
	if changes := s.changes(t); slices.ContainsFunc(changes, func(c string) bool {
		return strings.HasSuffix(c, "resolved") && !strings.HasPrefix(c, "ramp")
	}) {
		t.Fatalf("with the sensor dead: %v", changes)
	}
	for range 3 {
		feed(1000, func(i int) string { return fmt.Sprint(580 + float64(i%7)/100) })
		s.awaitSteps(t, int64(second-1000))
	}
	for _, rule := range []string{"silence", "sensor", "temperature"} {
		s.awaitChange(t, rule+" warning resolved")
	}
}

func TestAnImportSendsNoFlood(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	plant := steam{8, record(1500)}
	d := newDestinations(t, broker.Address)
	s := newSite(t, plant.settings()+source(broker.Address)+onlyUsage+
		"  temperature: {warning: 589 degC}\n  ramp_rate: {warning: 0.1 K/min}\n"+d.settings)
	for i := range plant.table { // hot at first, and cool at the end
		plant.table[i][4] = 600 - float64(i)/30
	}
	s.rewrite(t, "0.0001", "0.00001")
	succeed(t, "import", "--config", s.config, plant.file(t))
	s.start(t)
	mustContain(t, d.mails.await(t, "tee-7/weld"), "tee-0/weld", "more\n")
	if mails := d.mails.with(""); len(mails) != 1 || strings.Contains(mails[0], "°C") {
		t.Errorf("got %q", mails)
	}
}
