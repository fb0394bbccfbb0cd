package ledger

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// doubleCounters stands for a migration that must not be applied twice.
func doubleCounters(tx *transaction) { tx.exec(`UPDATE counters SET value = 2 * value`) }

func withMigrations(t *testing.T, steps ...migration) {
	released := migrations
	migrations = steps
	t.Cleanup(func() { migrations = released })
}

// countingLedger makes a ledger of format 1, with a counter.
func countingLedger(t *testing.T, dir string, count int64) {
	withMigrations(t)
	l, err := Open(dir)
	testkit.Must(t, err)
	testkit.Must(t, l.WriteLog(store.Log{Counters: map[string]int64{"messages": count}}))
	testkit.Must(t, l.Close())
}

func mustHold(t *testing.T, path string, wantVersion int, wantCount int64) {
	t.Helper()
	l, err := openReadOnly(path)
	testkit.Must(t, err)
	defer l.Close()
	version, err := l.verify(audited)
	testkit.Must(t, err)
	counters, err := l.Counters()
	testkit.Must(t, err)
	if count := counters["messages"]; version != wantVersion || count != wantCount {
		t.Fatalf("%s has format %d and a count of %d, want %d and %d", path, version, count, wantVersion, wantCount)
	}
}

func keptCopies(dir string) []string {
	copies, _ := filepath.Glob(filepath.Join(dir, "ledger-format-*"))
	return copies
}

func TestAMigrationThatFailsLeavesTheLedgerAndOneCopy(t *testing.T) {
	dir := t.TempDir()
	countingLedger(t, dir, 5)
	withMigrations(t, doubleCounters, func(tx *transaction) { tx.fail(errors.New("out of luck")) })
	for range 2 {
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "format 1, which it still has") {
			t.Fatalf("got %v", err)
		}
		mustHold(t, filepath.Join(dir, FileName), 1, 5)
	}

	withMigrations(t, doubleCounters, doubleCounters)
	for range 2 {
		l, err := Open(dir)
		testkit.Must(t, err)
		testkit.Must(t, l.Close())
		mustHold(t, l.Path, 3, 20)
	}
	copies := keptCopies(dir)
	if len(copies) != 1 {
		t.Fatalf("the copies are %v", copies)
	}
	mustHold(t, copies[0], 1, 5)
}

func TestTheCopyOfOneLedgerNeverReplacesAnothers(t *testing.T) {
	dir := t.TempDir()
	for _, count := range []int64{5, 7} {
		testkit.Must(t, removeIfThere(filepath.Join(dir, FileName)))
		testkit.Must(t, removeIfThere(filepath.Join(dir, markerName)))
		countingLedger(t, dir, count)
		withMigrations(t, doubleCounters)
		l, err := Open(dir)
		testkit.Must(t, err)
		testkit.Must(t, l.Close())
		mustHold(t, l.Kept, 1, count)
	}
	if copies := keptCopies(dir); len(copies) != 2 {
		t.Errorf("the copies are %v", copies)
	}
}

func TestAViewOfAnEarlierFormatChangesNothing(t *testing.T) {
	dir := t.TempDir()
	countingLedger(t, dir, 5)
	withMigrations(t, doubleCounters)
	view, err := View(dir)
	testkit.Must(t, err)
	mustHold(t, view.Path, 2, 10)
	testkit.Must(t, view.Close())

	mustHold(t, filepath.Join(dir, FileName), 1, 5)
	if _, err := os.Stat(view.Path); err == nil || len(keptCopies(dir)) > 0 {
		t.Errorf("a copy is left: %v", err)
	}
}

func TestANewLedgerHasTheLatestFormatAndNoCopy(t *testing.T) {
	withMigrations(t, func(tx *transaction) { tx.exec(`INSERT INTO counters VALUES ('messages', 3)`) })
	l, err := Open(t.TempDir())
	testkit.Must(t, err)
	testkit.Must(t, l.Close())
	mustHold(t, l.Path, 2, 3)
	if l.Kept != "" {
		t.Errorf("%s is kept", l.Kept)
	}
}
