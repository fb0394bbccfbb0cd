package e2e

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func output(influx *testkit.Influx) string {
	return fmt.Sprintf("influxdb: {url: %q, org: plant, bucket: piping}\n", influx.URL())
}

func number(t *testing.T, influx *testkit.Influx, query string) float64 {
	t.Helper()
	rows := influx.Query(t, strings.Replace(query, " FROM ", " AS n FROM ", 1))
	if len(rows) == 0 {
		return 0
	}
	return rows[0]["n"].(float64)
}

// awaitInflux requires InfluxDB to hold exactly what assess gave.
func awaitInflux(t *testing.T, influx *testkit.Influx, want point) {
	t.Helper()
	testkit.Eventually(t, "the last damage in InfluxDB", func() bool {
		return number(t, influx, "SELECT last(samples) FROM damage") == float64(want.Samples)
	})
	got := influx.Query(t, "SELECT * FROM damage ORDER BY time DESC LIMIT 1")[0]
	if got["fatigue_damage"] != want.FatigueDamage || got["creep_damage"] != want.CreepDamage ||
		got["usage"] != want.Usage || got["point"] != want.Name {
		t.Fatalf("InfluxDB has %v\nassess has %+v", got, want.Result)
	}
	// A block that ends among the samples still held back is booked by assess, but not yet by the agent.
	booked := number(t, influx, "SELECT sum(damage) FROM cycle")
	testkit.Within(t, "the booked cycles' damage", booked, got["booked_fatigue_damage"].(float64), 1e-9)
	stored := int(number(t, influx, "SELECT count(damage) FROM cycle"))
	var sum, costliest float64
	for i, cycle := range want.Cycles {
		if i < stored {
			sum += cycle.Damage
		} else {
			costliest = max(costliest, cycle.Damage)
		}
	}
	testkit.Within(t, "the damage of as many cycles from assess", sum, got["booked_fatigue_damage"].(float64), 1e-9)
	if stored == 0 || want.Cycles[stored-1].Open {
		t.Fatalf("InfluxDB has %d booked cycles", stored)
	}
	testkit.Eventually(t, "the open cycles in InfluxDB", func() bool {
		return number(t, influx, "SELECT last(damage) FROM open_cycle WHERE rank = '01'") == costliest
	})
	spectrum := number(t, influx, "SELECT sum(last) FROM (SELECT last(damage) FROM spectrum GROUP BY up_to)")
	testkit.Within(t, "the spectrum's damage", spectrum, want.FatigueDamage, 1e-9)
}

func TestGeneratedRecordThroughMosquittoIntoInfluxDB(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	influx := testkit.InfluxDB(t)
	s := newSite(t, plant+source(broker.Address)+output(influx)+"alerts: {usage: {warning: 0.0001, critical: 0.001}}")
	table := record(12_000)
	file := writeRecord(t, table)
	want := assess(t, s.config, file)
	if want.BookedFatigueDamage == 0 || want.CreepDamage == 0 || want.Gaps != 1 || want.Alert != "critical" {
		t.Fatalf("the record no longer exercises everything: %+v", want.Result)
	}
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", file)
	s.awaitResult(t, want)
	awaitInflux(t, influx, want)

	last := table[len(table)-1]
	testkit.Near(t, "strain points", number(t, influx, "SELECT count(axial) FROM strain"), 12_000, 0)
	shear := number(t, influx, "SELECT last(shear) FROM strain")
	testkit.Near(t, "the last shear", shear, (2*last[2]-last[1]-last[3])*1e-6, 1e-15)
	testkit.Near(t, "the last temperature", number(t, influx, "SELECT last(value) FROM temperature"), last[4], 0)
	mustHaveTheOutage(t, number(t, influx, "SELECT sum(seconds) FROM gap"))
	_, metrics := s.get("/metrics")
	mustContain(t, metrics, `pipewarden_alert_firing{component="tee-1",level="critical",point="溶接 \"A\", x=1 <b>"} 1`,
		"pipewarden_samples_total 48000")

	// A restart changes nothing, and fires no alert again.
	if code := s.process.Signal(t, syscall.SIGTERM); code != 0 {
		t.Fatalf("SIGTERM gave exit code %d", code)
	}
	s.start(t)
	s.awaitResult(t, want)
	s.process.Signal(t, syscall.SIGTERM)
	awaitInflux(t, influx, want)
	alerts := influx.Query(t, "SELECT * FROM alert")
	if len(alerts) != 2 {
		t.Fatalf("alerts are %v", alerts)
	}
	mustContain(t, fmt.Sprint(alerts), "level:warning", "level:critical", "state:firing", "tee-1/"+pointName+" has used")

	db, err := sql.Open("sqlite", filepath.Join(s.dir, "state", "ledger.db"))
	testkit.Must(t, err)
	defer db.Close()
	var damage, usage float64
	var stored, waiting int
	testkit.Must(t, db.QueryRow(`SELECT (SELECT sum(damage) FROM cycles), (SELECT result ->> 'usage' FROM results),
		(SELECT count(*) FROM alerts), (SELECT count(*) FROM outbox)`).Scan(&damage, &usage, &stored, &waiting))
	testkit.Within(t, "the ledger's cycles", damage, want.BookedFatigueDamage, 1e-9)
	testkit.Within(t, "the ledger's usage", usage, want.Usage, 1e-12)
	if stored != 2 || waiting != 0 {
		t.Errorf("the ledger has %d alerts, and %d entries waiting", stored, waiting)
	}
}

func TestRealRecordingThroughMosquittoIntoInfluxDB(t *testing.T) {
	t.Parallel()
	file := testkit.SharedData(t, "catman/init_sample_1_test_2.asc")
	broker := testkit.Mosquitto(t, "")
	influx := testkit.InfluxDB(t)
	s := newSite(t, source(broker.Address)+output(influx)+`
channels: {FTG1 CH=10: {unit: microstrain}}
components: [{name: specimen, material: 316h,
  points: [{name: FTG1, gauge: FTG1 CH=10, temperature: 20 degC, counting: {gate: 0}}]}]`)
	want := assess(t, s.config, file)
	if want.Samples != 38_730 || want.BookedFatigueDamage == 0 {
		t.Fatalf("assess gave %+v", want.Result)
	}
	s.start(t)
	succeed(t, "replay", "--url", "tcp://"+broker.Address, "--speed", "1000", file)
	s.awaitResult(t, want)
	awaitInflux(t, influx, want)
}

func TestResultsWaitWhileInfluxDBIsDown(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	influx := testkit.InfluxDB(t)
	influx.Stop(t)
	s := newSite(t, plant+source(broker.Address)+output(influx))
	file := writeRecord(t, record(6000))
	want := assess(t, s.config, file)
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", file)
	s.awaitResult(t, want)
	_, metrics := s.get("/metrics")
	mustContain(t, metrics, `pipewarden_output_failing{target="influxdb"} 1`)
	s.process.Signal(t, syscall.SIGKILL)
	influx.Start(t)
	s.start(t)
	awaitInflux(t, influx, want)
}
