package agent

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// listSource is a whole source: it delivers one sample a second, and notes what is acknowledged.
type listSource struct {
	values []float64

	mu           sync.Mutex
	acknowledged int64
}

func (*listSource) Identity() source.Identity { return source.Identity{Key: "list"} }

func (s *listSource) Run(ctx context.Context, from source.Bookmark, to source.Receiver) error {
	for offset := from.Offset; offset < int64(len(s.values)) && sleep(ctx, time.Second); offset++ {
		sample := ingest.Sample{Channel: "a", Time: offset * int64(time.Second), Value: s.values[offset]}
		to.Deliver(source.Batch{
			Messages: []source.Message{{Position: offset, Samples: []ingest.Sample{sample}}},
			Bookmark: source.Bookmark{Offset: offset + 1},
		})
	}
	return nil
}

func (s *listSource) Acknowledge(through source.Bookmark) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.acknowledged = through.Offset
	return nil
}

// memoryStore keeps one point's record, and fails from some commit on.
type memoryStore struct {
	schedule    store.Schedule
	commitsLeft int

	mu      sync.Mutex
	record  store.Record
	journal []store.Entry
	counted source.Bookmark
	durable source.Bookmark
}

var errStoreFailed = errors.New("the store has failed")

func (s *memoryStore) Schedule() store.Schedule { return s.schedule }

func (s *memoryStore) Bookmark(string) (source.Bookmark, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.durable, nil
}

func (s *memoryStore) Load(string) (store.Record, error) { return s.record, nil }

func (s *memoryStore) History(context.Context, []store.Query) ([]store.History, error) {
	return nil, errors.ErrUnsupported
}

func (s *memoryStore) Replay(from int64, visit func(store.Entry) error) (err error) {
	for _, entry := range s.journal {
		if entry.Position >= from && err == nil {
			err = visit(entry)
		}
	}
	return err
}

func (s *memoryStore) Commit(_ context.Context, commits ...store.Commit) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.commitsLeft--
	if s.commitsLeft < 0 {
		return errStoreFailed
	}
	for _, c := range commits {
		if bookmark, found := c.Bookmarks["list"]; found {
			s.counted = bookmark
		}
		if s.schedule.Journalled && len(c.Samples) > 0 {
			s.journal = append(s.journal, store.Entry{Position: int64(len(s.journal)) + 1, Samples: c.Samples})
		}
		for _, checkpoint := range c.Checkpoints {
			s.record = store.Record{State: checkpoint.State, Journal: int64(len(s.journal)) + 1}
		}
		if s.schedule.Journalled || c.Round.Ends {
			s.durable = s.counted
		}
	}
	return nil
}

// runLoop counts a source into a store for a time. It returns the point's last result, and the loop's error.
func runLoop(t *testing.T, from *listSource, to *memoryStore, length time.Duration) (result.Result, error) {
	config := testConfig(t, 1, "")
	group := wholePlant(config)
	o := newOrigin("test", to, config, newResultCache(config.Points), quiet)
	if err := o.start(t.Context(), []*pointGroup{group}, time.Now()); err != nil {
		return result.Result{}, err
	}
	channels := map[string][]string{o.points[0].key: o.points[0].Channels()}
	l := newLoop(o, newRoutes([]*pointGroup{group}, channels), input{from, func(error) {}})
	ctx, cancel := context.WithTimeout(t.Context(), length)
	defer cancel()
	err := l.run(ctx)
	return o.points[0].view.result, err
}

func TestTheLoopAcknowledgesOnlyWhatAFailureCannotLose(t *testing.T) {
	const cycles = 20
	values := append(slices.Repeat([]float64{0, 1000}, cycles), 0)
	for _, journalled := range []bool{true, false} {
		schedule := store.Schedule{Journalled: journalled, ShortestRound: 7 * time.Second, LongestRound: 7 * time.Second}
		for failsAfter := 0; failsAfter < 100; failsAfter += 9 {
			t.Run(fmt.Sprint(journalled, " ", failsAfter), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					from := &listSource{values: values}
					to := &memoryStore{schedule: schedule, commitsLeft: failsAfter}
					if _, err := runLoop(t, from, to, time.Minute); !errors.Is(err, errStoreFailed) {
						t.Fatalf("the loop went on without its store: %v", err)
					}
					if from.acknowledged != to.durable.Offset {
						t.Fatalf("%d messages are acknowledged, and %d stored", from.acknowledged, to.durable.Offset)
					}

					to.counted = to.durable
					to.commitsLeft = 1000
					got, err := runLoop(t, from, to, time.Minute)
					testkit.Must(t, err)
					testkit.Near(t, "the messages acknowledged", float64(from.acknowledged), float64(len(values)), 0)
					testkit.Near(t, "the steps", float64(got.Samples), float64(len(values)), 0)
					testkit.Near(t, "the cycles", got.CycleCount, cycles, 0)
					if len(got.SetAside) > 0 {
						t.Errorf("some samples came twice: %v", got.SetAside)
					}
				})
			})
		}
	}
}

// A save that is cut short leaves a state ahead of the bookmark, so the source delivers some messages again.
func TestAStateAheadOfItsBookmarkCountsNothingTwice(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		from := &listSource{values: []float64{0, 1000, 0, 1000, 0}}
		to := &memoryStore{schedule: store.Schedule{LongestRound: time.Hour, ShortestRound: time.Hour}, commitsLeft: 1000}
		_, err := runLoop(t, from, to, 3200*time.Millisecond)
		testkit.Must(t, err)

		to.record.Input = to.durable.Offset
		to.durable = source.Bookmark{Offset: 1}
		got, err := runLoop(t, from, to, time.Minute)
		testkit.Must(t, err)
		if to.record.State == nil || got.Samples != 5 || len(got.SetAside) > 0 {
			t.Errorf("%d steps are counted, and %v set aside", got.Samples, got.SetAside)
		}
	})
}
