package input_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func open(t *testing.T, content string) *input.Files {
	t.Helper()
	files, err := input.Open([]string{testkit.WriteFile(t, t.TempDir(), "record.csv", content)}, recording.Options{})
	testkit.Must(t, err)
	t.Cleanup(files.Close)
	return files
}

// rising has one channel whose value in each row is the row's time in seconds, counted from first.
func rising(first, rows int) string {
	var text strings.Builder
	for i := first; i < first+rows; i++ {
		fmt.Fprintf(&text, "%d,%[1]d\n", i)
	}
	return text.String()
}

// recorder keeps the values that it takes, and refuses the negative ones as duplicates.
type recorder struct{ values []float64 }

func (r *recorder) take(samples []ingest.Sample) ([]engine.Refusal, error) {
	var refusals []engine.Refusal
	for i, sample := range samples {
		r.values = append(r.values, sample.Value)
		if sample.Value < 0 {
			rejection := ingest.Rejection{Reason: ingest.Duplicate, Channel: sample.Channel, Time: sample.Time}
			refusals = append(refusals, engine.Refusal{Sample: i, Rejection: rejection})
		}
	}
	return refusals, nil
}

func TestEachRowIsCountedOnceWhateverTheBatchSize(t *testing.T) {
	const content = "time,a,b\n" +
		"0,1,2\n" +
		"1,-1,2\n" + // One sample is left, so the row is used.
		"2,-1,-2\n" +
		"3,1\n" +
		"4,,\n" +
		"5,1,2\n"
	wantSkipped := map[ingest.Reason]int64{ingest.Duplicate: 1, ingest.Malformed: 1, "no_reading": 1}
	wantSetAside := map[ingest.Reason]int64{ingest.Duplicate: 3, ingest.Malformed: 1}
	for _, size := range []int{0, 3, 1000} {
		got, err := open(t, content).Read(t.Context(), input.Consumer{Take: new(recorder).take, BatchSize: size})
		testkit.Must(t, err)
		if got.Rows != 6 || got.UsedRows != 3 || got.UnreadRows != 1 || got.Samples != 8 {
			t.Errorf("batches of %d: got %+v", size, got)
		}
		if !maps.Equal(got.SkippedRows, wantSkipped) || !maps.Equal(got.SetAside, wantSetAside) {
			t.Errorf("batches of %d: skipped %v, and set aside %v", size, got.SkippedRows, got.SetAside)
		}
		var text strings.Builder
		got.Print(&text)
		if !strings.Contains(text.String(), `record.csv:3: duplicate: "a"`) {
			t.Errorf("batches of %d: the first refusal is not given its line:\n%s", size, &text)
		}
	}
}

func TestRowsOutOfOrderAreTakenOnceAndSorted(t *testing.T) {
	const rows = 20_000
	content := "time,a\n" + rising(1, rows-1) + rising(0, 1)
	for _, canRestart := range []bool{false, true} {
		var taken recorder
		consumer := input.Consumer{Take: taken.take, BatchSize: 100}
		if canRestart {
			consumer.Restart = func() error {
				taken.values = nil
				return nil
			}
		}
		summary, err := open(t, content).Read(t.Context(), consumer)
		testkit.Must(t, err)
		if summary.Rows != rows || len(taken.values) != rows || !slices.IsSorted(taken.values) {
			t.Errorf("with restart %v: %d rows are counted, and %d taken", canRestart, summary.Rows, len(taken.values))
		}
	}
}

func TestCollectComesAfterAllEarlierRowsAreTaken(t *testing.T) {
	var taken recorder
	var takenAtCollect []int
	_, err := open(t, "time,a\n"+rising(0, 10_000)).Read(t.Context(), input.Consumer{
		Take:      taken.take,
		BatchSize: input.BatchSize(1),
		Collect: func() error {
			takenAtCollect = append(takenAtCollect, len(taken.values))
			return nil
		},
	})
	testkit.Must(t, err)
	if want := []int{4096, 8192}; !slices.Equal(takenAtCollect, want) {
		t.Errorf("got %v, want %v", takenAtCollect, want)
	}
}

func TestNothingIsTakenIfTheFirstRowIsRefused(t *testing.T) {
	refused := errors.New("refused")
	var taken recorder
	var line int
	_, err := open(t, "time,a,b\n0,,\n1,1,2\n2,1,2\n").Read(t.Context(), input.Consumer{
		Take: taken.take,
		CheckFirstRow: func(_ string, row recording.Row) error {
			line = row.Line
			return refused
		},
	})
	if !errors.Is(err, refused) || line != 3 || len(taken.values) > 0 {
		t.Errorf("got %v at line %d, after taking %v", err, line, taken.values)
	}
}
