package agent

import (
	"context"
	"maps"
	"sync"

	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
)

// waitingCommits is how many batches may be counted while a sync is under way. They share the next.
const waitingCommits = 3

// writer stores commits in order, on a goroutine of its own.
type writer struct {
	commits   chan store.Commit
	unwritten sync.WaitGroup
	running   sync.WaitGroup

	failed  chan struct{} // closed once a write has failed; nothing is written after that
	failure error
}

func startWriter(ctx context.Context, s store.Store) *writer {
	w := &writer{commits: make(chan store.Commit, waitingCommits), failed: make(chan struct{})}
	w.running.Go(func() { w.run(ctx, s) })
	return w
}

func (w *writer) run(ctx context.Context, s store.Store) {
	for first := range w.commits {
		commits := []store.Commit{first}
		for range len(w.commits) {
			commits = append(commits, <-w.commits)
		}
		if w.failure == nil {
			w.failure = s.Commit(ctx, commits...)
			if w.failure != nil {
				close(w.failed)
			}
		}
		w.unwritten.Add(-len(commits))
	}
}

// write does not wait for the store, unless that is behind.
func (w *writer) write(commit store.Commit) {
	w.unwritten.Add(1)
	w.commits <- commit
}

// wait returns once every commit so far is stored, or one has failed.
func (w *writer) wait() error {
	w.unwritten.Wait()
	return w.failure
}

func (w *writer) stop() {
	close(w.commits)
	w.running.Wait()
}

// acknowledgingStore tells the sources about each message as soon as a crash could no longer lose it.
// That is once it is in a journal or, with a store that keeps none, once a round of checkpoints includes it.
type acknowledgingStore struct {
	store.Store
	inputs  []input
	pending map[string]source.Bookmark // the latest of each source that has unacknowledged messages
}

func newAcknowledgingStore(s store.Store, inputs []input) *acknowledgingStore {
	return &acknowledgingStore{Store: s, inputs: inputs, pending: map[string]source.Bookmark{}}
}

func (s *acknowledgingStore) Commit(ctx context.Context, commits ...store.Commit) error {
	if err := s.Store.Commit(ctx, commits...); err != nil {
		return err
	}
	for _, c := range commits {
		maps.Copy(s.pending, c.Bookmarks)
	}
	if !s.Schedule().Journalled && !commits[len(commits)-1].Round.Ends {
		return nil
	}
	for _, in := range s.inputs {
		if bookmark, found := s.pending[in.Identity().Key]; found {
			if err := in.Acknowledge(bookmark); err != nil {
				return err
			}
		}
	}
	clear(s.pending)
	return nil
}
