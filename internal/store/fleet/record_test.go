package fleet

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func newTopics(t *testing.T) (*Topics, *testkit.Kafka) {
	k := testkit.FakeKafka(t, 1)
	client, err := kafka.NewClient(kafka.Cluster{Brokers: k.Brokers}, "test")
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	topics := NewTopics(client, "group")
	testkit.Must(t, topics.Prepare(t.Context()))
	return topics, k
}

func stateWith(point string, state []byte) *componentState {
	points := map[string]format1.KafkaPoint{point: {State: state}}
	return &componentState{KafkaComponent: format1.KafkaComponent{Points: points}}
}

// advance counts offsets as an owner does. Offset n belongs to component n mod 3,
// whose state lists its offsets and which books each as a gap.
func advance(t *rapid.T, r *record, to int64) {
	changes := map[string]change{}
	for ; r.bookmark.Offset < to; r.bookmark.Offset++ {
		offset := r.bookmark.Offset
		name := fmt.Sprint(offset % 3)
		if r.components[name] == nil {
			r.components[name] = stateWith("p", nil)
		}
		if c := r.components[name]; offset >= c.position {
			c.Points["p"] = format1.KafkaPoint{State: append(c.Points["p"].State, byte(offset))}
			gaps := changes[name].booked["p"].Gaps
			gaps = append(gaps, result.Gap{Start: offset})
			changes[name] = change{c, map[string]result.Booking{"p": {Gaps: gaps}}}
		}
	}
	testkit.Must(t, r.save(t.Context(), changes))
}

func TestOwnersThatWriteAtOnceDoNoHarm(t *testing.T) {
	topics, k := newTopics(t)
	runs := 0
	testkit.Check(t, func(t *rapid.T) {
		runs++
		load := func() *record {
			r, err := topics.load(t.Context(), fmt.Sprint("plant/", runs))
			testkit.Must(t, err)
			return r
		}
		owners := []*record{load()}
		for range rapid.IntRange(1, 8).Draw(t, "steps") {
			if rapid.Bool().Draw(t, "takeover") {
				owners = append(owners, load())
			}
			owner := rapid.SampledFrom(owners).Draw(t, "owner") // with no fence at all
			advance(t, owner, owner.bookmark.Offset+rapid.Int64Range(0, 5).Draw(t, "records"))
		}
		k.Fake.Compact()
		advance(t, load(), 60)

		r := load()
		for first := range 3 {
			var want, booked []byte
			for offset := first; offset < 60; offset += 3 {
				want = append(want, byte(offset))
			}
			c := r.components[fmt.Sprint(first)]
			visit := func(entry map[string]result.Booking) {
				for _, gap := range entry["p"].Gaps {
					booked = append(booked, byte(gap.Start))
				}
			}
			testkit.Must(t, topics.visitHistory(t.Context(), r.origin, []string{c.History}, visit))
			if !bytes.Equal(c.Points["p"].State, want) || !bytes.Equal(booked, want) {
				t.Fatalf("the state is %v, and the history %v", c.Points["p"].State, booked)
			}
		}
	})
}

func mustLoad(t *testing.T, topics *Topics) *record {
	r, err := topics.load(t.Context(), "plant/0")
	testkit.Must(t, err)
	return r
}

func TestAStateThatCannotBeTrustedIsRefused(t *testing.T) {
	topics, _ := newTopics(t)
	large := bytes.Repeat([]byte("state"), 300_000)
	for want, spoil := range map[string]func(l label) []kafka.Record{
		"is missing": func(l label) []kafka.Record { return tombstones(l)[1:2] },
		"is damaged": func(l label) []kafka.Record { return []kafka.Record{{Key: partKey(l, 2), Value: []byte("x")}} },
		"upgrade Pipewarden": func(l label) []kafka.Record {
			l.Version++
			return tombstones(l)
		},
	} {
		topics.states = "group." + strings.ReplaceAll(want, " ", "-")
		testkit.Must(t, topics.Prepare(t.Context()))
		testkit.Must(t, mustLoad(t, topics).save(t.Context(), map[string]change{"tee": {state: stateWith("p", large)}}))
		r := mustLoad(t, topics)
		if !slices.Equal(r.components["tee"].Points["p"].State, large) {
			t.Fatal("a state in several parts came back changed")
		}
		spoilt := spoil(r.replaces["tee"][0])
		testkit.Must(t, topics.client.Produce(t.Context(), partitionOf(topics.states, "plant/0"), spoilt))
		if _, err := topics.load(t.Context(), "plant/0"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestATopicThatForgetsIsRefused(t *testing.T) {
	topics, k := newTopics(t)
	forgetful := map[string]string{"cleanup.policy": "compact,delete"}
	testkit.Must(t, k.Fake.CreateTopic("other.state", format1.KafkaPartitions, forgetful))
	err := NewTopics(topics.client, "other").Prepare(t.Context())
	if err == nil || !strings.Contains(err.Error(), "cleanup.policy=compact") {
		t.Errorf("got %v", err)
	}
}

// The upgrade lengthens the point's key, so applying it twice, or not at all, would lose the state.
func TestAnUpgradeIsAppliedOnceAndKeepsTheEarlierState(t *testing.T) {
	topics, k := newTopics(t)
	topics.upgrades = nil
	testkit.Must(t, mustLoad(t, topics).save(t.Context(), map[string]change{"tee": {state: stateWith("p", []byte{7})}}))

	topics.upgrades = []upgrade{func(_ valueKind, value []byte) ([]byte, error) {
		return bytes.ReplaceAll(value, []byte(`{"p`), []byte(`{"pp`)), nil
	}}
	for range 3 {
		r := mustLoad(t, topics)
		state := r.components["tee"]
		if !bytes.Equal(state.Points["pp"].State, []byte{7}) {
			t.Fatalf("the state is %v", state.Points)
		}
		r.bookmark.Offset++
		testkit.Must(t, r.save(t.Context(), map[string]change{"tee": {state: state}}))
		k.Fake.Compact()
	}

	var versions []int
	for _, l := range mustLoad(t, topics).replaces["tee"] {
		versions = append(versions, l.Version)
	}
	if !slices.Equal(versions, []int{2, 1}) {
		t.Errorf("the stored states have the formats %v", versions)
	}
}

// A former name may since have been given to another component, which may come first in the configuration.
func TestAComponentFindsItsStateUnderANameThatAnotherHasTaken(t *testing.T) {
	topics, _ := newTopics(t)
	stored := map[string]change{"tee": {state: stateWith(plant.Key("tee", "weld"), []byte{7})}}
	testkit.Must(t, mustLoad(t, topics).save(t.Context(), stored))

	points := []plant.Point{
		{Component: "tee", Name: "crotch"},
		{Component: "mixer", Name: "weld", Formerly: []plant.Name{{Component: "tee", Point: "weld"}}},
	}
	s, err := topics.Read(t.Context(), "plant/0", Components(points))
	testkit.Must(t, err)
	loaded, err := s.Load(plant.Key("mixer", "weld"))
	testkit.Must(t, err)
	if !bytes.Equal(loaded.State, []byte{7}) {
		t.Errorf("its state is %v", loaded.State)
	}
}
