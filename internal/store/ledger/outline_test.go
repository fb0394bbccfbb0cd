package ledger_test

import (
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestAnOutlineAddsUpToTheWholeHistory(t *testing.T) {
	for _, days := range []int{0, 5, 1001} {
		book, err := ledger.Open(t.TempDir())
		testkit.Must(t, err)
		defer book.Close()
		record := register(t, book)
		var whole result.Booking
		first := time.Unix(1e9, 0).UTC()
		kinds := []result.EventKind{result.Start, result.Stop, result.Trip}
		want := result.EventSums{}
		for i := range days {
			cost, kind := life.Damage{Fatigue: float64(i%17) * 1e-6, Creep: 1e-5}, kinds[i%len(kinds)]
			day := result.Day{Start: first.AddDate(0, 0, i), End: first.AddDate(0, 0, i+1), Monitored: 23, Damage: cost}
			whole.Days = append(whole.Days, day)
			whole.Events = append(whole.Events, result.Event{Kind: kind, Start: first, End: first, Damage: cost})
			want[kind] = result.EventSum{Count: want[kind].Count + 1, Cost: want[kind].Cost + cost.Fatigue + cost.Creep}
		}
		commit := store.Commit{Checkpoints: []store.Checkpoint{{Point: weldKey, Booked: whole}}}
		testkit.Must(t, record.Commit(t.Context(), commit))

		answers, err := record.History(t.Context(), []store.Query{{Point: weldKey, Limit: 10, Outline: true}})
		testkit.Must(t, err)
		outline, got := answers[0].Booking, answers[0].Unlisted
		end, cost := first, 0.0
		for _, d := range outline.Days {
			if !d.Start.Equal(end) {
				t.Fatalf("%v follows %v", d.Start, end)
			}
			testkit.Within(t, "the monitored hours", d.Monitored, d.End.Sub(d.Start).Hours()*23/24, 1e-12)
			end, cost = d.End, cost+d.Fatigue+d.Creep
		}
		if !end.Equal(first.AddDate(0, 0, days)) || len(outline.Days) > 366 || len(outline.Events) != min(days, 20) {
			t.Errorf("%d days became %d up to %v, with %d events", days, len(outline.Days), end, len(outline.Events))
		}
		for _, e := range outline.Events {
			got[e.Kind] = result.EventSum{Count: got[e.Kind].Count + 1, Cost: got[e.Kind].Cost + e.Cost}
			if days > 1000 && e.Fatigue < 15.5e-6 {
				t.Errorf("%+v is not among the costliest", e)
			}
		}
		for _, kind := range kinds {
			testkit.Near(t, "the number of a kind", float64(got[kind].Count), float64(want[kind].Count), 0)
			testkit.Within(t, "the cost of a kind", got[kind].Cost, want[kind].Cost, 1e-12)
			cost -= want[kind].Cost
		}
		testkit.Near(t, "the days' damage less the events'", cost, 0, 1e-14)
	}
}
