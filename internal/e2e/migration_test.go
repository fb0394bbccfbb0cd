package e2e

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	_ "modernc.org/sqlite"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// No release has a format 2 yet, so these tests build a program that has one. Its ledger migration spoils every cycle,
// fills a table, and mends the cycles again, so that a half-done one would show. It kills its own process halfway
// while a file named by the placeholder exists.
const (
	migratedRows     = 200_000
	ledgerMigrations = `package ledger

import "os"

var migrations = []migration{func(tx *transaction) {
	tx.exec("UPDATE cycles SET damage = -damage")
	tx.exec("CREATE TABLE migrated AS WITH RECURSIVE n (i) AS " +
		"(SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT i, randomblob(20) FROM n")
	if _, err := os.Stat(%q); err == nil {
		self, _ := os.FindProcess(os.Getpid())
		self.Kill()
		select {}
	}
	tx.exec("UPDATE cycles SET damage = -damage")
}}
`
	fleetUpgrades = `package fleet

var upgrades = []upgrade{func(_ valueKind, value []byte) ([]byte, error) { return value, nil }}
`
)

// buildWithFormat2 returns the program's path.
func buildWithFormat2(t *testing.T, killSwitch string) string {
	dir, stores := t.TempDir(), filepath.Join(testkit.Root(), "internal", "store")
	migrations := fmt.Sprintf(ledgerMigrations, migratedRows, killSwitch)
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{
		filepath.Join(stores, "ledger", "migrations.go"): testkit.WriteFile(t, dir, "migrations.go", migrations),
		filepath.Join(stores, "fleet", "upgrades.go"):    testkit.WriteFile(t, dir, "upgrades.go", fleetUpgrades),
	}})
	testkit.Must(t, err)
	program := filepath.Join(dir, "pipewarden")
	overlayFile := testkit.WriteFile(t, dir, "overlay.json", string(overlay))
	compiler := exec.Command("go", "build", "-buildvcs=false", "-overlay", overlayFile, "-o", program, "./cmd/agent")
	compiler.Dir = testkit.Root()
	compiler.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return program
}

// ledgerContent is what a migration could change in a ledger file.
type ledgerContent struct {
	format, migratedRows, cycles, negativeCycles int
}

func readLedgerContent(t *testing.T, path string) (c ledgerContent) {
	db, err := sql.Open("sqlite", path)
	testkit.Must(t, err)
	defer db.Close()
	testkit.Must(t, db.QueryRow(`PRAGMA user_version`).Scan(&c.format))
	const cycles = `SELECT count(*), count(*) FILTER (WHERE damage < 0) FROM cycles`
	testkit.Must(t, db.QueryRow(cycles).Scan(&c.cycles, &c.negativeCycles))
	if err := db.QueryRow(`SELECT count(*) FROM migrated`).Scan(&c.migratedRows); err != nil {
		mustContain(t, err.Error(), "no such table")
	}
	return c
}

func TestAMigrationKeepsACopyAndSurvivesKills(t *testing.T) {
	t.Parallel()
	const fixture = "testdata/format-1"
	settings := testkit.ReadFile(t, filepath.Join(fixture, "plant.yaml"))
	killSwitch := filepath.Join(t.TempDir(), "kill")
	program := buildWithFormat2(t, killSwitch)

	t.Run("ledger", func(t *testing.T) {
		s, address := newBrokerSite(t, "embedded", settings)
		stateDir := filepath.Join(s.dir, "state")
		testkit.Must(t, os.MkdirAll(stateDir, 0o750))
		stored := testkit.Unpack(t, filepath.Join(fixture, "ledger.db.gz"))
		path := testkit.WriteFile(t, stateDir, "ledger.db", string(stored))
		before := readLedgerContent(t, path)
		if before.cycles == 0 {
			t.Fatal("the fixture has no cycle to spoil")
		}

		testkit.Must(t, exec.Command(program, "report", "--config", s.config, "--out", s.dir+"/life.json").Run())
		testkit.Must(t, os.WriteFile(killSwitch, nil, 0o600))
		if err := exec.Command(program, "run", "--config", s.config).Run(); err == nil {
			t.Fatal("the migration was not killed")
		}
		if got := readLedgerContent(t, path); got != before {
			t.Fatalf("a report and a migration that was killed changed %+v to %+v", before, got)
		}
		testkit.Must(t, os.Remove(killSwitch))
		kept := onlyCopy(t, stateDir)
		killUntilMigrated(t, program, s.config, path, before)

		if onlyCopy(t, stateDir) != kept || readLedgerContent(t, kept) != before {
			t.Errorf("the copy %s holds %+v", kept, readLedgerContent(t, kept))
		}
		_, refusal, _ := command(t, "run", "--config", s.config)
		mustContain(t, refusal, "its format is 2", "upgrade Pipewarden")
		s.process = testkit.Start(t, program, "run", "--config", s.config)
		s.awaitHealth(t, 200)
		<-send(t, address, storedPlant.messages(0)[storedMessages:])
		s.mustCarryOn(t)

		// The copy is the way back to the earlier release.
		s.process.Signal(t, syscall.SIGTERM)
		succeed(t, "restore", "--config", s.config, kept)
		s.start(t)
		<-send(t, address, storedPlant.messages(0)[storedMessages:])
		s.mustCarryOn(t)
	})

	t.Run("fleet", func(t *testing.T) {
		k := testkit.FakeKafka(t, 1)
		client := kafkaClient(t, k)
		var stored []storedRecord
		testkit.Must(t, json.Unmarshal(testkit.Unpack(t, filepath.Join(fixture, "kafka.json.gz")), &stored))
		for topic, partitions := range fleetTopics {
			testkit.Must(t, client.EnsureCompacted(t.Context(), topic, partitions))
		}
		for _, r := range stored {
			testkit.Must(t, client.Produce(t.Context(), r.Partition, []kafka.Record{{Key: r.Key, Value: r.Value}}))
		}
		k.Kcat(t, strings.Repeat("tee-0\t[]\n", storedMessages)+storedPlant.keyed(storedMessages, 600))
		s := newSite(t, settings+kafkaSource(k, ""))
		s.process = testkit.Start(t, program, "run", "--config", s.config)
		s.awaitHealth(t, 200)
		testkit.Eventually(t, "a state of format 2", func() bool {
			return strings.Contains(stateRecords(t, client), `"v":2`)
		})
		s.process.Signal(t, syscall.SIGKILL)

		k.Kcat(t, storedPlant.keyed(600, 720))
		s.process = testkit.Start(t, program, "run", "--config", s.config)
		s.awaitHealth(t, 200)
		s.mustCarryOn(t)
		k.Fake.Compact()
		remaining := stateRecords(t, client)
		for _, r := range stored {
			if r.Topic == "plant.state" && r.Value != nil && !strings.Contains(remaining, string(r.Key)+string(r.Value)) {
				t.Errorf("the state %s of format 1 is gone", r.Key)
			}
		}
	})
}

func onlyCopy(t *testing.T, stateDir string) string {
	t.Helper()
	copies, _ := filepath.Glob(filepath.Join(stateDir, "ledger-format-1-*.db"))
	if len(copies) != 1 {
		t.Fatalf("the copies are %v", copies)
	}
	return copies[0]
}

// killUntilMigrated starts the agent and kills it a little later each time. Every kill must leave a whole ledger.
func killUntilMigrated(t *testing.T, program, config, path string, before ledgerContent) {
	random := rand.New(rand.NewPCG(1, 2))
	for delay := 10 * time.Millisecond; ; delay += time.Duration(random.Float64() * float64(delay) / 2) {
		agent := exec.Command(program, "run", "--config", config)
		testkit.Must(t, agent.Start())
		time.Sleep(delay)
		testkit.Must(t, agent.Process.Kill())
		_ = agent.Wait() // it was killed
		switch got := readLedgerContent(t, path); {
		case got == before && delay < time.Minute:
		case got.format == 2 && got.migratedRows == migratedRows && got.negativeCycles == 0 && got.cycles >= before.cycles:
			return
		default:
			t.Fatalf("a kill after %v left %+v of %+v", delay, got, before)
		}
	}
}

// stateRecords returns the keys and values in the fleet's topic of states, one after another.
func stateRecords(t *testing.T, client *kafka.Client) string {
	var all strings.Builder
	for number := range fleetTopics["plant.state"] {
		partition := kafka.Partition{Topic: "plant.state", Number: number}
		offset, end, err := client.Bounds(t.Context(), partition)
		testkit.Must(t, err)
		for offset < end {
			records, err := client.Fetch(t.Context(), partition, offset, time.Second)
			testkit.Must(t, err)
			for _, r := range records {
				all.Write(r.Key)
				all.Write(r.Value)
				offset = r.Offset + 1
			}
		}
	}
	return all.String()
}
