package ledger

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
)

// Commit implements [store.Store]. The commits share one transaction, and so one sync.
func (s *Store) Commit(_ context.Context, commits ...store.Commit) error {
	if slices.ContainsFunc(commits, hasContent) {
		err := s.ledger.write(func(tx *transaction) {
			for i := range commits {
				s.add(tx, &commits[i])
			}
		})
		if err != nil {
			return err
		}
	}
	if slices.ContainsFunc(commits, func(c store.Commit) bool { return c.Judged }) {
		return s.trimJournal()
	}
	return nil
}

func hasContent(c store.Commit) bool {
	items := len(c.Samples) + len(c.Bookmarks) + len(c.Checkpoints) + len(c.Results) + len(c.Round.Covered)
	return items > 0 || c.Round.Begins || c.Round.Ends || !c.Log.Empty()
}

func (l *Ledger) write(work func(*transaction)) error {
	if err := l.transact(work); err != nil {
		return fmt.Errorf("writing the ledger: %w", err)
	}
	return nil
}

func (s *Store) add(tx *transaction, c *store.Commit) {
	tx.addToJournal(c.Samples)
	if c.Judged {
		tx.markJudged()
	}
	for key, bookmark := range c.Bookmarks {
		if !bytes.Equal(bookmark.Decoder, s.memos[key]) {
			s.memos[key] = bookmark.Decoder
			tx.exec(`INSERT OR REPLACE INTO memos VALUES (?, ?)`, key, seal(slices.Clip(bookmark.Decoder)))
		}
	}
	for _, checkpoint := range c.Checkpoints {
		tx.addCheckpoint(s.ids[checkpoint.Point], checkpoint, c.Replayed)
	}
	s.addRoundStep(tx, c.Round)
	execEach(tx, `INSERT OR REPLACE INTO results VALUES (?, ?)`, c.Results, func(r store.Result) []any {
		stored, err := result.Encode(r.Result)
		tx.fail(err)
		return []any{s.ids[r.Point], string(stored)}
	})
	tx.addLog(&c.Log)
}

func (t *transaction) addCheckpoint(id int64, c store.Checkpoint, replayed int64) {
	const move = `UPDATE positions SET journal_id = coalesce(nullif(?, 0), ` + journalHead + `) WHERE point_id = ?`
	t.exec(`UPDATE points SET state = ? WHERE id = ?`, seal(c.State), id)
	t.exec(move, replayed, id)
	t.addBooking(id, &c.Booked)
}
