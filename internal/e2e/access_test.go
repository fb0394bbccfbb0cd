package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheServerNeedsItsTokenAndTellsNoSecret(t *testing.T) {
	t.Parallel()
	cert, key := testkit.Certificate(t)
	s := newSite(t, plant+fmt.Sprintf(`
sources: [mqtt: {url: "tcp://%s", topics: plant, username: u, password: s3cret-mqtt}]
influxdb: {url: "http://%s", bucket: b, token: s3cret-influx}
log: {level: debug}`, testkit.FreeAddress(t), testkit.FreeAddress(t)))
	s.rewrite(t, "http: {", fmt.Sprintf("http: {token: s3cret-http, tls: {cert_file: %q, key_file: %q}, ", cert, key))
	s.process = testkit.Start(t, binary, "run", "--config", s.config)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(testkit.ReadFile(t, cert)))
	client := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}}
	said := ""
	get := func(path, authorization string) int {
		request, _ := http.NewRequest(http.MethodGet, "https://"+s.http+path, nil)
		request.Header.Set("Authorization", authorization)
		response, err := client.Do(request)
		if err != nil {
			return 0
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		said += string(body)
		return response.StatusCode
	}
	testkit.Eventually(t, "/healthz with no token", func() bool {
		return get("/healthz", "") == http.StatusServiceUnavailable
	})
	for _, path := range []string{"/", "/metrics", "/api/v1/points", "/api/v1/alerts"} {
		wants := map[string]int{
			"": 401, "Bearer s3cret": 401, "Bearer s3cret-http": 200, "Basic b3BlcmF0b3I6czNjcmV0LWh0dHA=": 200,
		}
		for authorization, want := range wants {
			if code := get(path, authorization); code != want {
				t.Errorf("%s with %q gave %d", path, authorization, code)
			}
		}
	}
	said += s.process.Output() + succeed(t, "check", "--config", s.config)
	if strings.Contains(said, "s3cret") {
		t.Errorf("a secret is in:\n%s", said)
	}
}

// check reads the configuration and binds nothing.
func TestOffLoopbackNeedsCredentials(t *testing.T) {
	t.Parallel()
	for _, section := range []string{"http", "broker"} {
		write := func(more string) string {
			return testkit.WriteFile(t, t.TempDir(), "plant.yaml", plant+section+": {listen: 0.0.0.0:9"+more+"}")
		}
		mustContain(t, refuse(t, "check", "--config", write("")), section+".listen", "allow_anonymous")
		succeed(t, "check", "--config", write(", allow_anonymous: true"))
	}
}

func TestMessagesPastTheLimitsAreSetAside(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(100)}
	s, address := newBrokerSite(t, "mosquitto", plant.settings())
	s.start(t)
	<-send(t, address, append([]string{
		strings.Repeat(" ", ingest.MaxMessageSize+1), strings.Repeat("[", 100_000),
		"[" + strings.Repeat("{},", 200_000) + "{}]",
	}, plant.messages(0)...))
	if r := s.awaitUnbroken(t, plant.unbroken(t, s.config)); r.Input.SetAside["malformed"] != 3 {
		t.Errorf("set aside: %v", r.Input.SetAside)
	}
}
