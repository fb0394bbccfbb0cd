package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// during runs a command, and publishes again and again until it has said something.
func during(t *testing.T, publish func(), until string, args ...string) string {
	t.Helper()
	p := testkit.Start(t, binary, args...)
	testkit.Eventually(t, "the command to say "+until, func() bool {
		publish()
		return strings.Contains(p.Output(), until)
	})
	p.Signal(t, syscall.Signal(0))
	return p.Output()
}

func TestInitListensToABroker(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	config := filepath.Join(t.TempDir(), "plant.yaml")
	publish := gateway(t, broker.Address)
	both := func() {
		publish("plant/line", fmt.Appendf(nil, `{"ts": %d, "values": [{"id": "TC 7", "v": 538, "unit": "degC"}]}`,
			time.Now().UnixMilli()))
		publish("plant/logger", fmt.Appendf(nil, `[{"n": "p", "u": "Pa", "v": 17e6, "t": %.3f}]`,
			float64(time.Now().UnixMilli())/1000))
	}
	during(t, both, "Wrote", "init", "--mqtt", "tcp://"+broker.Address, "--listen", "3s", "--out", config)
	text := testkit.ReadFile(t, config)
	mustContain(t, text, `format: "tag"`, `records: "values"`, `format: "senml"`, "degC", "Pa", "TODO")
	mustContain(t, refuse(t, "check", "--config", config), "components[0]")

	text, _, _ = strings.Cut(text, "\ncomponents:")
	testkit.WriteFile(t, filepath.Dir(config), "plant.yaml", text+"\ncomponents: [{name: line, material: 316h, "+
		"pipe: {outer_diameter: 168 mm, wall: 11 mm}, pressure: p, points: [{name: weld, temperature: TC 7}]}]")
	said := during(t, both, "arriving but unused", "check", "--config", config, "--listen", "3s")
	if strings.Count(said, " arriving ") != 2 {
		t.Errorf("check said:\n%s", said)
	}
}

func TestOtherFormatsAndCheckOnKafka(t *testing.T) {
	t.Parallel()
	k := testkit.AnyKafka(t, 2)
	table := record(300)
	s := newSite(t, plant+kafkaSource(k, ""))
	s.rewrite(t, "format: json", `format: influx, channel: "{name}"`)
	var lines strings.Builder
	for _, row := range table {
		fmt.Fprintf(&lines, "tee-1\tpipe a=%g,b=%g,c=%g,tc=%g %.0f000000000\n", row[1], row[2], row[3], row[4], row[0])
	}
	k.Kcat(t, lines.String())
	s.start(t)
	s.awaitResult(t, assess(t, s.config, writeRecord(t, table)))
	said := during(t, func() {
		k.Kcat(t, "tee-1\tpipe a=1,spare=2 1767707200000000000\n")
	}, "arriving but unused", "check", "--config", s.config, "--listen", "3s")
	mustContain(t, said, "NOT ARRIVING", `"spare"`)
}
