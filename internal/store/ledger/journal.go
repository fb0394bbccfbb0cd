package ledger

import (
	"database/sql"
	"fmt"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/store"
)

// The journal's counters. They share a page with those of the input, so a commit writes no more pages for them.
const (
	entriesCounter = "journal.entries"
	bytesCounter   = "journal.bytes"  // all that it has ever taken
	judgedCounter  = "journal.judged" // the last entry whose trends and alerts have been committed

	// journalHead is the id of the latest entry, even if that has been deleted.
	journalHead   = `coalesce((SELECT value FROM counters WHERE name = '` + entriesCounter + `'), 0)`
	journalBytes  = `coalesce((SELECT value FROM counters WHERE name = '` + bytesCounter + `'), 0)`
	journalJudged = `coalesce((SELECT value FROM counters WHERE name = '` + judgedCounter + `'), 0)`

	addToJournal = `INSERT INTO journal VALUES (` + journalHead + `, ?)`
)

func (t *transaction) addToJournal(samples []ingest.Sample) {
	if len(samples) == 0 {
		return
	}
	entry := encodeSamples(samples)
	t.count(entriesCounter, 1)
	t.count(bytesCounter, int64(len(entry)))
	t.exec(addToJournal, entry)
}

func (t *transaction) markJudged() {
	t.exec(`INSERT INTO counters VALUES (?, `+journalHead+`)
		ON CONFLICT DO UPDATE SET value = excluded.value WHERE value != excluded.value`, judgedCounter)
}

// Replay implements [store.Store].
func (s *Store) Replay(from int64, visit func(store.Entry) error) error {
	for {
		page, err := s.ledger.journalPage(from)
		if err != nil || len(page) == 0 {
			return err
		}
		for _, row := range page {
			samples, err := decodeSamples(row.sealed)
			if err != nil {
				return fmt.Errorf("journal entry %d: %w", row.id, err)
			}
			if err := visit(store.Entry{Position: row.id, Samples: samples, Judged: row.judged}); err != nil {
				return err
			}
			from = row.id + 1
		}
	}
}

type journalRow struct {
	id     int64
	sealed []byte
	judged bool
}

// journalPage reads some entries ahead, so that the connection is free while they are visited.
func (l *Ledger) journalPage(from int64) (page []journalRow, err error) {
	const (
		pageBytes = 4 << 20
		query     = `SELECT id, samples, id <= ` + journalJudged + ` FROM journal WHERE id >= ? ORDER BY id`
	)
	size := 0
	err = l.each(func(rows *sql.Rows) error {
		var row journalRow
		if err := rows.Scan(&row.id, &row.sealed, &row.judged); err != nil {
			return err
		}
		page = append(page, row)
		size += len(row.sealed)
		if size >= pageBytes {
			return errEnough
		}
		return nil
	}, query, from)
	return page, err
}
