package compat

import (
	"database/sql"
	"encoding/json"
	"path/filepath"
	"testing"

	_ "modernc.org/sqlite" // the ledger's driver

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The packed files of a fixture.
const (
	LedgerFile        = "ledger.db.gz"
	KafkaFile         = "kafka.json.gz"
	LaterFile         = "later.json.gz"
	LedgerAnswersFile = "ledger-answers.json.gz"
	KafkaAnswersFile  = "kafka-answers.json.gz"
)

// Fixture is the name of a folder in testdata.
type Fixture string

// Format1 was written by the first release.
const Format1 Fixture = "format-1"

// Fixtures lists those of every released format.
func Fixtures() []Fixture { return []Fixture{Format1} }

// Path is that of one of the fixture's files.
func (f Fixture) Path(file string) string {
	return filepath.Join(testkit.Root(), "internal", "compat", "testdata", string(f), file)
}

// Plant is the text of plant.yaml.
func (f Fixture) Plant(t *testing.T) string { return testkit.ReadFile(t, f.Path("plant.yaml")) }

// Decode reads one of the packed JSON files.
func (f Fixture) Decode(t *testing.T, file string, into any) {
	t.Helper()
	testkit.Must(t, json.Unmarshal(testkit.Unpack(t, f.Path(file)), into))
}

// Ledger unpacks the ledger, and returns the path of that copy.
func (f Fixture) Ledger(t *testing.T) string {
	t.Helper()
	return testkit.WriteFile(t, t.TempDir(), "ledger.db", string(testkit.Unpack(t, f.Path(LedgerFile))))
}

// Database opens a copy of the ledger.
func (f Fixture) Database(t *testing.T) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite", f.Ledger(t))
	testkit.Must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

// Kafka is the content of [KafkaFile].
type Kafka struct {
	// Counted is the number of records that each input topic had. Each has one partition.
	Counted map[string]int
	Records []KafkaRecord
}

// KafkaRecord is a record of one of the fleet's own topics, all of which hold text.
type KafkaRecord struct {
	Topic     string
	Partition int
	Key       string
	Value     string // empty in a tombstone
}

// Column returns the values of a query that selects one column.
func Column[T any](t *testing.T, db *sql.DB, query string, args ...any) (values []T) {
	t.Helper()
	rows, err := db.Query(query, args...)
	testkit.Must(t, err)
	defer rows.Close()
	for rows.Next() {
		var value T
		testkit.Must(t, rows.Scan(&value))
		values = append(values, value)
	}
	testkit.Must(t, rows.Err())
	return values
}
