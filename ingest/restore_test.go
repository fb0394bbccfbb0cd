package ingest_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// Damaged bytes are refused and change nothing, or else give an Aligner that can take the rest of its samples.
func TestADamagedStateDoesNotPanic(t *testing.T) {
	tracks := []ingest.Track{
		{Channel: "a", Watch: ingest.Watch{Floor: 0.1, Witnesses: []int{1}}},
		{Channel: "b", Slow: true, Recover: true, Gradual: true, Watch: ingest.Watch{Floor: 0.1}},
		{Channel: "c", OnChange: true, Slow: true, Recover: true, Gradual: true},
	}
	tolerance := ingest.Tolerance{Lateness: 2 * time.Second, ChannelLag: 2 * time.Second}
	takeSteps := func(a *ingest.Aligner) {
		for more := true; more; {
			a.NextRows(make([]int64, 4), make([]float64, 12))
			_, more = a.Next()
		}
	}
	feed := func(a *ingest.Aligner, arrivals []testkit.Arrival) {
		for _, s := range arrivals {
			if math.IsNaN(s.Value) {
				a.AddFault(s.Channel, s.Time, ingest.NotANumber)
			} else {
				a.Add(s.Channel, s.Time, s.Value)
			}
			takeSteps(a)
		}
	}
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		arrivals := testkit.TroubledRows(random, len(tracks), 60)
		half := len(arrivals) / 2
		original := ingest.NewAligner(tracks, tolerance)
		feed(original, arrivals[:half])
		saved, err := original.MarshalBinary()
		testkit.Must(t, err)
		if ingest.NewAligner(tracks, tolerance).UnmarshalBinary(saved[:random.IntN(len(saved))]) == nil {
			t.Fatalf("a state that was cut short is accepted")
		}
		for range 30 {
			damaged := append([]byte{}, saved...)
			damaged[random.IntN(len(damaged))] = byte(random.Uint32())
			aligner := ingest.NewAligner(tracks, tolerance)
			err := aligner.UnmarshalBinary(damaged)
			if err != nil && !reflect.DeepEqual(aligner, ingest.NewAligner(tracks, tolerance)) {
				t.Fatalf("the aligner has changed in spite of %v", err)
			}
			feed(aligner, arrivals[half:])
			aligner.Drain(math.MaxInt64)
			takeSteps(aligner)
		}
	})
}
