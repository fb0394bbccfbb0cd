package recording_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestMoreRowsThanMemoryHoldsAreSorted(t *testing.T) {
	const rows = 600_000
	const stride = 7919 // It is coprime with rows, so it visits every row.
	var text strings.Builder
	text.WriteString("time,a,b\n")
	for i := range int64(rows) {
		fmt.Fprintf(&text, "%d,%[1]d,%[1]d.5\n", i*stride%rows)
	}
	got, err := read(t, text.String(), "", "a", "b")
	testkit.Must(t, err)
	if got.rows != rows || len(got.samples) != 2*rows || got.restarts != 1 {
		t.Fatalf("%d rows, %d samples, %d restarts", got.rows, len(got.samples), got.restarts)
	}
	for i, s := range got.samples {
		if s.Time != int64(i/2)*1e9 || s.Value != float64(i)/2 || s.Channel != string(rune('a'+i%2)) {
			t.Fatalf("sample %d is %+v", i, s)
		}
	}
}

func TestOrderedFilesAreMergedInOnePass(t *testing.T) {
	dir := t.TempDir()
	got, err := readPaths([]string{
		testkit.WriteFile(t, dir, "late", "time,a\n2,20\n3,3\n"),
		testkit.WriteFile(t, dir, "empty", ""),
		testkit.WriteFile(t, dir, "early", "time;a\n1;1\n2;2\n"),
	}, "", "a")
	if got.String() != "a@1000=1 a@2000=20 a@2000=2 a@3000=3" || got.restarts != 0 || err != nil {
		t.Errorf("got %v after %d restarts, %v", got, got.restarts, err)
	}
}

func TestWithNoRestartNothingIsVisitedTwiceOrInVain(t *testing.T) {
	long := "time,a\n" + strings.Repeat("5,1.5\n", 50_000)
	for tail, want := range map[string]int{"": 50_000, "1,1\n": 50_001, "6,\"1,5\"\n": 0} {
		visits := 0
		err := open(t, long+tail).Each(t.Context(), nil, func(string, recording.Row) error {
			visits++
			return nil
		})
		if visits != want || (err != nil) != (want == 0) {
			t.Errorf("ending in %q: %d visits, %v", tail, visits, err)
		}
	}
}
