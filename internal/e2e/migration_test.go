package e2e

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	_ "modernc.org/sqlite"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// These tests build a program with one format more than the checkout has. Its ledger migration spoils every cycle,
// fills a table, and mends the cycles again, so that a half-done one would show. It kills its own process halfway
// while a file named by the placeholder exists.
const (
	migratedRows  = 200_000
	nextMigration = `package ledger

import "os"

func init() { migrations = append(migrations, toNextFormat) }

func toNextFormat(tx *transaction) {
	tx.exec("UPDATE cycles SET damage = -damage")
	tx.exec("CREATE TABLE migrated AS WITH RECURSIVE n (i) AS " +
		"(SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT i, randomblob(20) FROM n")
	if _, err := os.Stat(%q); err == nil {
		self, _ := os.FindProcess(os.Getpid())
		self.Kill()
		select {}
	}
	tx.exec("UPDATE cycles SET damage = -damage")
}
`
	nextUpgrade = `package fleet

func init() { upgrades = append(upgrades, toNextFormat) }

func toNextFormat(_ valueKind, value []byte) ([]byte, error) { return value, nil }
`
)

// buildWithNextFormat returns the program's path.
func buildWithNextFormat(t *testing.T, killSwitch string) string {
	dir, stores := t.TempDir(), filepath.Join(testkit.Root(), "internal", "store")
	migration := fmt.Sprintf(nextMigration, migratedRows, killSwitch)
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{
		filepath.Join(stores, "ledger", "next_format.go"): testkit.WriteFile(t, dir, "migration.go", migration),
		filepath.Join(stores, "fleet", "next_format.go"):  testkit.WriteFile(t, dir, "upgrade.go", nextUpgrade),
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

// writtenFormat is that of a new ledger of the program under test.
func writtenFormat(t *testing.T) int {
	s := newSite(t, plant)
	succeed(t, "import", "--config", s.config, writeRecord(t, record(10)))
	return readLedgerContent(t, filepath.Join(s.dir, "state", "ledger.db")).format
}

func TestAMigrationKeepsACopyAndSurvivesKills(t *testing.T) {
	t.Parallel()
	const fixture = "testdata/format-1"
	settings := testkit.ReadFile(t, filepath.Join(fixture, "plant.yaml"))
	killSwitch := filepath.Join(t.TempDir(), "kill")
	program := buildWithNextFormat(t, killSwitch)
	next := writtenFormat(t) + 1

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
		killUntilMigrated(t, program, s.config, path, before, next)

		if onlyCopy(t, stateDir) != kept || readLedgerContent(t, kept) != before {
			t.Errorf("the copy %s holds %+v", kept, readLedgerContent(t, kept))
		}
		_, refusal, _ := command(t, "run", "--config", s.config)
		mustContain(t, refusal, fmt.Sprint("its format is ", next), "upgrade Pipewarden")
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
		produceStored(t, k, fixture)
		stored := storedStates(t, k)
		if len(stored) == 0 {
			t.Fatal("the fixture has no state")
		}
		k.Kcat(t, strings.Repeat("tee-0\t[]\n", storedMessages)+storedPlant.keyed(storedMessages, 600))
		s := newSite(t, settings+kafkaSource(k, ""))
		s.process = testkit.Start(t, program, "run", "--config", s.config)
		s.awaitHealth(t, 200)
		testkit.Eventually(t, "a state of the next format", func() bool {
			keys := slices.Collect(maps.Keys(storedStates(t, k)))
			return strings.Contains(strings.Join(keys, ""), fmt.Sprintf(`"v":%d,`, next))
		})
		s.process.Signal(t, syscall.SIGKILL)

		k.Kcat(t, storedPlant.keyed(600, 720))
		s.process = testkit.Start(t, program, "run", "--config", s.config)
		s.awaitHealth(t, 200)
		s.mustCarryOn(t)
		remaining := storedStates(t, k)
		for key, value := range stored {
			if remaining[key] != value {
				t.Errorf("the state %s of format 1 is gone", key)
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
func killUntilMigrated(t *testing.T, program, config, path string, before ledgerContent, next int) {
	random := rand.New(rand.NewPCG(1, 2))
	for delay := 10 * time.Millisecond; ; delay += time.Duration(random.Float64() * float64(delay) / 2) {
		agent := exec.Command(program, "run", "--config", config)
		testkit.Must(t, agent.Start())
		time.Sleep(delay)
		testkit.Must(t, agent.Process.Kill())
		_ = agent.Wait() // it was killed
		got := readLedgerContent(t, path)
		whole := got.migratedRows == migratedRows && got.negativeCycles == 0 && got.cycles >= before.cycles
		switch {
		case got == before && delay < time.Minute:
		case got.format == next && whole:
			return
		default:
			t.Fatalf("a kill after %v left %+v of %+v", delay, got, before)
		}
	}
}

// storedStates returns what compaction leaves in the fleet's topic of states, by key.
func storedStates(t *testing.T, k *testkit.Kafka) map[string]string {
	states := map[string]string{}
	for number := range fleetTopics["plant.state"] {
		for _, r := range readPartition(t, k, "plant.state", number) {
			if r.Value == nil {
				delete(states, string(r.Key))
			} else {
				states[string(r.Key)] = string(r.Value)
			}
		}
	}
	return states
}
