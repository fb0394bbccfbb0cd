package fleet

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func newStore(t *testing.T) (*Store, *testkit.Kafka) {
	k := testkit.FakeKafka(t, 1)
	client, err := kafka.NewClient(kafka.Cluster{Brokers: k.Brokers}, "test")
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	store := NewStore(client, "group")
	testkit.Must(t, store.Prepare(t.Context()))
	return store, k
}

// advance counts offsets as an owner does. Offset n belongs to component n mod 3, whose state lists its offsets and which books each as a gap.
func advance(t *rapid.T, r *Record, to int64) {
	changes := map[string]Change{}
	for ; r.Cursor.Offset < to; r.Cursor.Offset++ {
		name := fmt.Sprint(r.Cursor.Offset % 3)
		if r.Components[name] == nil {
			r.Components[name] = &Component{Points: map[string]Point{}}
		}
		if c := r.Components[name]; r.Cursor.Offset >= c.Position {
			c.Points["p"] = Point{State: append(c.Points["p"].State, byte(r.Cursor.Offset))}
			changes[name] = Change{c, map[string]result.Booking{"p": {Gaps: append(changes[name].Booked["p"].Gaps, result.Gap{Start: r.Cursor.Offset})}}}
		}
	}
	testkit.Must(t, r.Save(t.Context(), changes))
}

func TestOwnersThatWriteAtOnceDoNoHarm(t *testing.T) {
	store, k := newStore(t)
	runs := 0
	testkit.Check(t, func(t *rapid.T) {
		runs++
		load := func() *Record {
			r, err := store.Load(t.Context(), fmt.Sprint("plant/", runs))
			testkit.Must(t, err)
			return r
		}
		owners := []*Record{load()}
		for range rapid.IntRange(1, 8).Draw(t, "steps") {
			if rapid.Bool().Draw(t, "takeover") {
				owners = append(owners, load())
			}
			owner := rapid.SampledFrom(owners).Draw(t, "owner") // with no fence at all
			advance(t, owner, owner.Cursor.Offset+rapid.Int64Range(0, 5).Draw(t, "records"))
		}
		k.Fake.Compact()
		advance(t, load(), 60)
		r := load()
		for first := range 3 {
			var want, booked []byte
			for offset := first; offset < 60; offset += 3 {
				want = append(want, byte(offset))
			}
			c := r.Components[fmt.Sprint(first)]
			testkit.Must(t, r.History(t.Context(), []*Component{c}, func(entry map[string]result.Booking) {
				for _, gap := range entry["p"].Gaps {
					booked = append(booked, byte(gap.Start))
				}
			}))
			if !bytes.Equal(c.Points["p"].State, want) || !bytes.Equal(booked, want) {
				t.Fatalf("the state is %v, and the history %v", c.Points["p"].State, booked)
			}
		}
	})
}

func TestAStateThatCannotBeTrustedIsRefused(t *testing.T) {
	store, _ := newStore(t)
	large := bytes.Repeat([]byte("state"), 300_000)
	for want, spoil := range map[string]func(l label) []kafka.Record{
		"is missing":         func(l label) []kafka.Record { return l.tombstones()[1:2] },
		"is damaged":         func(l label) []kafka.Record { return []kafka.Record{{Key: l.key(2), Value: []byte("x")}} },
		"upgrade Pipewarden": func(l label) []kafka.Record { l.Version++; return l.tombstones() },
	} {
		store.states = "group." + strings.ReplaceAll(want, " ", "-")
		testkit.Must(t, store.Prepare(t.Context()))
		r, err := store.Load(t.Context(), "plant/0")
		testkit.Must(t, err)
		testkit.Must(t, r.Save(t.Context(), map[string]Change{"tee": {Component: &Component{Points: map[string]Point{"p": {State: large}}}}}))
		r, err = store.Load(t.Context(), "plant/0")
		if testkit.Must(t, err); !slices.Equal(r.Components["tee"].Points["p"].State, large) {
			t.Fatal("a state in several parts came back changed")
		}
		testkit.Must(t, store.client.Produce(t.Context(), home(store.states, "plant/0"), spoil(r.held["tee"][0])))
		if _, err := store.Load(t.Context(), "plant/0"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestATopicThatForgetsIsRefused(t *testing.T) {
	store, k := newStore(t)
	testkit.Must(t, k.Fake.CreateTopic("other.state", spread, map[string]string{"cleanup.policy": "compact,delete"}))
	if err := NewStore(store.client, "other").Prepare(t.Context()); err == nil || !strings.Contains(err.Error(), "cleanup.policy=compact") {
		t.Errorf("got %v", err)
	}
}
