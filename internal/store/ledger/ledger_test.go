package ledger_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

var (
	weld    = []plant.Point{{Component: "tee", Name: "weld"}}
	weldKey = plant.Key("tee", "weld")
)

func register(t *testing.T, book *ledger.Ledger) *ledger.Store {
	record, err := book.Register(weld, ledger.Retention{})
	testkit.Must(t, err)
	return record
}

func influxLines(lines []byte) store.Log {
	return store.Log{Parcels: []outbox.Parcel{{Target: outbox.InfluxDB, Lines: lines}}}
}

func TestTheJournalReturnsWhatItWasGiven(t *testing.T) {
	book, err := ledger.Open(filepath.Join(t.TempDir(), "odd ?#% name"))
	testkit.Must(t, err)
	defer book.Close()
	decimal := rapid.Custom(func(t *rapid.T) float64 {
		digits := rapid.Int64().Draw(t, "digits")
		return float64(digits) / math.Pow10(rapid.IntRange(0, 8).Draw(t, "places"))
	})
	awkward := []float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 0.1 + 0.7, 1e15}
	value := rapid.OneOf(decimal, rapid.Float64(), rapid.SampledFrom(awkward))
	at := rapid.OneOf(rapid.Int64Range(0, 3), rapid.Int64Range(-timestamp.Limit, timestamp.Limit))
	sample := rapid.Custom(func(t *rapid.T) ingest.Sample {
		return ingest.Sample{
			Channel: rapid.StringN(0, 2, -1).Draw(t, "channel"),
			Time:    at.Draw(t, "time"),
			Value:   value.Draw(t, "value"),
			Mark:    ingest.Mark(rapid.IntRange(0, 7).Draw(t, "mark")),
		}
	})
	record := register(t, book)
	var next int64
	testkit.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(sample, 1, 50).Draw(t, "samples")
		testkit.Must(t, record.Commit(t.Context(), store.Commit{Samples: want}))
		var got []ingest.Sample
		testkit.Must(t, record.Replay(next, func(entry store.Entry) error {
			got = append(got, entry.Samples...)
			next = entry.Position + 1
			return nil
		}))
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("got %v", got)
		}
	})
}

func TestALedgerThatCannotBeTrustedIsRefused(t *testing.T) {
	for statement, want := range map[string]string{
		"PRAGMA user_version = 99":                        "upgrade Pipewarden",
		"PRAGMA application_id = 7":                       "not a Pipewarden ledger",
		"UPDATE points SET state = x'0102030405060708'":   "the ledger is damaged: its checksum",
		"UPDATE journal SET samples = substr(samples, 2)": "journal entry 1: the ledger is damaged",
	} {
		dir := t.TempDir()
		use := func() error {
			book, err := ledger.Open(dir)
			if err != nil {
				return err
			}
			defer book.Close()
			record := register(t, book)
			if _, err := record.Load(weldKey); err != nil {
				return err
			}
			testkit.Must(t, record.Commit(t.Context(), store.Commit{Samples: []ingest.Sample{{Channel: "a"}}}))
			return record.Replay(0, func(store.Entry) error { return nil })
		}
		testkit.Must(t, use())
		db, err := sql.Open("sqlite", filepath.Join(dir, ledger.FileName))
		testkit.Must(t, err)
		_, err = db.Exec(statement)
		testkit.Must(t, err)
		testkit.Must(t, db.Close())
		if err := use(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", statement, err, want)
		}
	}
}

func TestALargeLedgersDamageIsFoundByItsAudit(t *testing.T) {
	dir := t.TempDir()
	book, err := ledger.Open(dir)
	testkit.Must(t, err)
	testkit.Must(t, book.WriteLog(influxLines(bytes.Repeat([]byte("m value=1\n"), 2<<20))))
	testkit.Must(t, book.Audit(t.Context()))
	testkit.Must(t, book.Close())
	content := []byte(testkit.ReadFile(t, book.Path))
	clear(content[len(content)/2:][:64<<10])
	testkit.WriteFile(t, dir, ledger.FileName, string(content))
	book, err = ledger.Open(dir)
	testkit.Must(t, err)
	defer book.Close()
	if err := book.Audit(t.Context()); !errors.Is(err, ledger.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestAFileThatIsNoDatabaseIsLeftAlone(t *testing.T) {
	dir, junk := t.TempDir(), strings.Repeat("junk", 2000)
	path := testkit.WriteFile(t, dir, ledger.FileName, junk)
	_, openErr := ledger.Open(dir)
	if content, _ := os.ReadFile(path); openErr == nil || string(content) != junk {
		t.Errorf("got %v", openErr)
	}
}

func TestTheOutboxHandsOutWholeLinesInOrder(t *testing.T) {
	book, err := ledger.Open(t.TempDir())
	testkit.Must(t, err)
	defer book.Close()
	var want, got []byte
	for i := range 100_000 {
		want = fmt.Appendf(want, "m value=%d\n", i)
	}
	testkit.Must(t, book.WriteLog(influxLines(want)))
	for batches := 0; len(got) < len(want); batches++ {
		batch, err := book.NextBatch(outbox.InfluxDB)
		testkit.Must(t, err)
		if !bytes.HasSuffix(batch.Lines, []byte("\n")) || len(batch.Lines) > 1<<20 {
			t.Fatalf("batch %d has %d bytes", batches, len(batch.Lines))
		}
		got = append(got, batch.Lines...)
		testkit.Must(t, book.Delivered(batch, nil))
	}
	counters, err := book.Counters()
	testkit.Must(t, err)
	if waiting := counters[outbox.InfluxDB.Counter()]; !bytes.Equal(got, want) || waiting != 0 {
		t.Errorf("the lines differ, or %d bytes still wait", waiting)
	}
}
