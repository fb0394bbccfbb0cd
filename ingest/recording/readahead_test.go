package recording_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The file fills every batch several times over, with rows of no, one and two samples, and rejected ones.
func TestReadingAheadKeepsEachRowWholeAndInItsPlace(t *testing.T) {
	const rows = 120_000
	var text strings.Builder
	var want []string
	text.WriteString("time,a,b\n")
	for i := range rows {
		a := ingest.Sample{Channel: "a", Time: int64(i) * 1e9, Value: float64(i)}
		b := ingest.Sample{Channel: "b", Time: a.Time, Value: 0.5}
		var samples []ingest.Sample
		var rejections int
		switch i % 7 {
		case 1:
			fmt.Fprintf(&text, "%d,,\n", i)
		case 2:
			fmt.Fprintf(&text, "%d,,0.5\n", i)
			samples = []ingest.Sample{b}
		case 5:
			fmt.Fprintf(&text, "%d,1,2,3\n", i)
			rejections = 1
		default:
			fmt.Fprintf(&text, "%d,%d,0.5\n", i, i)
			samples = []ingest.Sample{a, b}
		}
		want = append(want, fmt.Sprint(i+2, samples, rejections))
	}

	set := open(t, text.String())
	var done, total int64
	set.Progress = func(bytesDone, bytesInAll int64) {
		done = bytesDone
		total = bytesInAll
	}
	visits := 0
	err := set.Each(t.Context(), noRestart, func(_ string, row recording.Row) error {
		if got := fmt.Sprint(row.Line, row.Samples, len(row.Rejections)); visits == rows || got != want[visits] {
			return fmt.Errorf("visit %d got %s", visits, got)
		}
		visits++
		return nil
	})
	testkit.Must(t, err)
	if visits != rows || done != total || total != int64(text.Len()) {
		t.Errorf("%d visits, and %d of %d bytes", visits, done, total)
	}
}

func TestAVisitOrTheContextStopsTheReading(t *testing.T) {
	set := open(t, "time,a\n"+strings.Repeat("5,1\n", 500_000))
	errStop := errors.New("stop")
	err := set.Each(t.Context(), noRestart, func(string, recording.Row) error { return errStop })
	if !errors.Is(err, errStop) {
		t.Errorf("got %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = set.Each(ctx, noRestart, func(string, recording.Row) error {
		cancel()
		return nil
	})
	if err == nil {
		t.Error("an interrupted pass passed for a whole one")
	}
}
