package recording_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// begin is in January 2026, in Unix seconds.
const begin = 1767607200

// logged is a row whose value is the true second at which it was measured, counted from begin.
type logged struct{ second, wrong int64 }

func logEvery(period, from, to, wrong int64) (rows []logged) {
	for second := from; second < to; second += period {
		rows = append(rows, logged{second, wrong})
	}
	return rows
}

// readLogged reads files of one channel each. It returns the first channel's samples as rows again, and their marks.
func readLogged(t testkit.T, channels string, files ...[]logged) (rows []logged, marks map[ingest.Mark]int) {
	dir, err := os.MkdirTemp("", "pipewarden-test-")
	testkit.Must(t, err)
	defer os.RemoveAll(dir)
	var paths []string
	for i, file := range files {
		var text strings.Builder
		fmt.Fprintf(&text, "time,%c\n", channels[i])
		for _, row := range file {
			stamp := time.Unix(begin+row.second+row.wrong, 0).UTC().Format(time.RFC3339)
			fmt.Fprintf(&text, "%s,%d\n", stamp, row.second)
		}
		paths = append(paths, testkit.WriteFile(t, dir, fmt.Sprint(i, ".csv"), text.String()))
	}
	set, err := recording.Open(paths, recording.Options{}, nil)
	testkit.Must(t, err)
	defer set.Close()
	marks = map[ingest.Mark]int{}
	testkit.Must(t, set.Each(context.Background(), nil, func(_ string, row recording.Row) error {
		for _, s := range row.Samples {
			if s.Channel == channels[:1] {
				rows = append(rows, logged{int64(s.Value), s.Time/1e9 - begin - int64(s.Value)})
				marks[s.Mark]++
			}
		}
		return nil
	}))
	return rows, marks
}

func TestWrongSpellsOfAFilesClockAreUndone(t *testing.T) {
	const spell = 1200
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		period := []int64{5, 10, 20}[random.IntN(3)]
		var file, want []logged
		moved := 0
		for from := int64(0); from < 6*spell; from += 2 * spell {
			length := period * (5 + random.Int64N(50))
			year := []int{1970, 1980, 2000, 2010}[random.IntN(4)]
			wrong := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix() - begin - from
			if from > 0 && random.IntN(2) == 0 {
				wrong = (200 + random.Int64N(900)) * (1 - 2*random.Int64N(2))
			}
			t.Logf("every %d s, wrong by %d s from %d for %d s", period, wrong, from, length)
			file = slices.Concat(file, logEvery(period, from, from+length, wrong))
			file = slices.Concat(file, logEvery(period, from+length, from+2*spell, 0))
			want = slices.Concat(want, logEvery(period, from, from+2*spell, 0))
			moved += int(length / period)
		}
		if got, marks := readLogged(t, "a", file); !slices.Equal(got, want) || marks[ingest.Retimed] != moved {
			t.Fatalf("%d are moved, want %d", marks[ingest.Retimed], moved)
		}
	})
}

func TestOtherDisorderMovesNoRow(t *testing.T) {
	part := func(from, to int64) []logged { return logEvery(10, from, to, 0) }
	descending := part(0, 900)
	slices.Reverse(descending)
	for name, file := range map[string][]logged{
		"two exports that overlap": slices.Concat(part(0, 600), part(300, 900)),
		"and an equal gap":         slices.Concat(part(0, 100), part(400, 900), part(600, 1500)),
		"a part written late":      slices.Concat(part(0, 300), part(600, 900), part(300, 600), part(900, 1200)),
		"a row written late":       slices.Concat(part(0, 100), part(110, 900), part(100, 110), part(900, 1200)),
		"parts in reverse": slices.Concat(
			part(0, 300), part(900, 1200), part(600, 900), part(300, 600), part(1200, 1500)),
		"descending":               descending,
		"an outage of seven years": slices.Concat(part(-7*365*86400, 300-7*365*86400), part(0, 300)),
		"times from zero":          logEvery(10, 0, 900, -begin),
	} {
		got, marks := readLogged(t, "a", file)
		if len(got) != len(file) || marks[0] != len(file) {
			t.Errorf("%s: %d rows of %d, marked %v", name, len(got), len(file), marks)
		}
	}
}

func TestALoneSetbackIsJudgedByTheOtherFiles(t *testing.T) {
	right := logEvery(10, 0, 2000, 0)
	putRight := slices.Concat(logEvery(10, 0, 1000, 300), logEvery(10, 1000, 2000, 0))
	wentWrong := slices.Concat(logEvery(10, 0, 1000, 0), logEvery(10, 1000, 2000, -300))
	for name, files := range map[string][][]logged{
		"alone": {putRight}, "put right": {putRight, right}, "gone wrong": {wentWrong, right},
	} {
		if got, _ := readLogged(t, "ab", files...); !slices.Equal(got, right) {
			t.Errorf("%s: got %v", name, got)
		}
	}
	got, _ := readLogged(t, "aa", putRight, logEvery(10, 2000, 2100, 0))
	if want := slices.Concat(putRight[:100], logEvery(10, 1300, 2100, 0)); !slices.Equal(got, want) {
		t.Errorf("beside a file of the same channel: got %v", got)
	}
}

func TestAStepAheadIsAGapUnlessAnotherFileEndsThatMuchSooner(t *testing.T) {
	right := logEvery(10, 0, 9000, 0)
	jumped := slices.Concat(logEvery(10, 0, 1000, 0), logEvery(10, 1000, 9000, 7200))
	if got, _ := readLogged(t, "ab", jumped, right); !slices.Equal(got, right) {
		t.Errorf("a jump gives %v", got)
	}
	gap := slices.Concat(logEvery(10, 0, 1000, 0), logEvery(10, 8200, 9000, 0))
	if got, _ := readLogged(t, "ab", gap, right); !slices.Equal(got, gap) {
		t.Errorf("a gap gives %v", got)
	}
}

func TestAnUndatedFileAmongDatedOnesIsDoubted(t *testing.T) {
	_, marks := readLogged(t, "aa", logEvery(10, 0, 300, -begin), logEvery(10, 300, 900, 0))
	if marks[ingest.Doubted] != 30 || marks[0] != 60 {
		t.Errorf("the marks are %v", marks)
	}
}
