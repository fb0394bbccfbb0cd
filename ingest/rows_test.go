package ingest_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// recorder writes down all that comes out of an Aligner.
type recorder struct {
	*ingest.Aligner
	width int
	notes []byte
	rows  int // how many steps came from NextRows
}

func newRecorder(tracks []ingest.Track) *recorder {
	return &recorder{Aligner: ingest.NewAligner(tracks, tolerance), width: len(tracks)}
}

// add gives it a sample by Add or AddFault, and takes the steps by Next.
func (r *recorder) add(a testkit.Arrival) {
	var rejections []ingest.Rejection
	if math.IsNaN(a.Value) {
		rejections = r.AddFault(a.Channel, a.Time, ingest.NotANumber)
	} else {
		rejections = r.Add(a.Channel, a.Time, a.Value)
	}
	for _, rejection := range rejections {
		r.notes = fmt.Appendln(r.notes, rejection)
	}
	for step, ok := r.Next(); ok; step, ok = r.Next() {
		r.notes = fmt.Appendln(r.notes, step)
	}
}

// takeRows takes all the steps that are ready, as rows wherever it can, and at most so many at once.
func (r *recorder) takeRows(atOnce int) {
	times := make([]int64, atOnce)
	values := make([]float64, 100)
	for {
		count := r.NextRows(times, values)
		for row, at := range times[:count] {
			step := ingest.Step{Time: at}
			for _, value := range values[row*r.width:][:r.width] {
				step.Readings = append(step.Readings, ingest.Reading{Value: value, Sampled: true})
			}
			r.notes = fmt.Appendln(r.notes, step)
		}
		r.rows += count
		if step, ok := r.Next(); ok {
			r.notes = fmt.Appendln(r.notes, step)
		} else if count == 0 {
			return
		}
	}
}

func (r *recorder) state(t testkit.T) string {
	saved, err := r.MarshalBinary()
	testkit.Must(t, err)
	return string(saved)
}

func randomWatchedTracks(random *rand.Rand) []ingest.Track {
	stuckAfter := []time.Duration{0, ingest.NeverStuck, 10 * time.Second}[random.IntN(3)]
	slowWatch := ingest.Watch{Floor: 0.1 * float64(random.IntN(3)), Smooth: time.Second}
	return []ingest.Track{
		{Channel: "a", Watch: ingest.Watch{Floor: 0.1, Refuted: 4, Witnesses: []int{1}}},
		{Channel: "b", Watch: ingest.Watch{Floor: 0.1, Allies: []int{0}, StuckAfter: stuckAfter}},
		{Channel: "c", Slow: true, OnChange: random.IntN(4) == 0, Watch: slowWatch},
	}
}

func TestAppendAndNextRowsEqualAddAndNext(t *testing.T) {
	var rows int
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		tracks := randomWatchedTracks(random)
		byRows := newRecorder(tracks)
		bySteps := newRecorder(tracks)
		atOnce := 1 + random.IntN(40)
		resolution := 0.001 * float64(int(1)<<random.IntN(10))
		meanGathered := 1 + random.IntN(200)
		for _, a := range testkit.TroubledRows(random, len(tracks), 400) {
			a.Value = math.Round(a.Value/resolution) * resolution
			bySteps.add(a)
			appended := !math.IsNaN(a.Value) && byRows.Append(a.Channel, a.Time, a.Value)
			if !appended {
				byRows.takeRows(atOnce)
				byRows.add(a)
			} else if random.IntN(meanGathered) == 0 {
				byRows.takeRows(atOnce)
			}
		}
		byRows.takeRows(atOnce)
		if string(byRows.notes) != string(bySteps.notes) {
			t.Fatalf("got\n%s\nwant\n%s", byRows.notes, bySteps.notes)
		}
		if byRows.state(t) != bySteps.state(t) {
			t.Fatalf("their states differ")
		}
		rows += byRows.rows
	})
	if rows < 1000 {
		t.Errorf("only %d steps came as rows", rows)
	}
}
