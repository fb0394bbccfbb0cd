package ledger

import (
	"database/sql"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/pipewarden/pipewarden/ingest"
)

// The journal's counters. They share a page with those of the input, so a commit writes no more pages for them.
const (
	journalEntries = "journal.entries"
	journalBytes   = "journal.bytes" // all that it has ever taken
	journalJudged  = "journal.judged"

	// journalHead is the id of the latest entry, even if that has been deleted.
	journalHead = `coalesce((SELECT value FROM counters WHERE name = '` + journalEntries + `'), 0)`
	journalled  = `coalesce((SELECT value FROM counters WHERE name = '` + journalBytes + `'), 0)`
)

var errDamaged = damaged("its checksum or its encoding is wrong")

// seal appends a checksum: SQLite has none of its own, and flash decays.
func seal(data []byte) []byte {
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func unseal(sealed []byte) ([]byte, error) {
	n := len(sealed) - crc32.Size
	if n < 0 || binary.LittleEndian.Uint32(sealed[n:]) != crc32.ChecksumIEEE(sealed[:n]) {
		return nil, errDamaged
	}
	return sealed[:n], nil
}

// Judged returns the last journal entry whose trends and alerts have been committed.
func (l *Ledger) Judged() (id int64, err error) {
	err = l.db.QueryRow(`SELECT coalesce((SELECT value FROM counters WHERE name = ?), 0)`, journalJudged).Scan(&id)
	return id, classify(err)
}

// Replay visits the journal's entries after one, in order. visit may use the ledger.
func (l *Ledger) Replay(after int64, visit func(id int64, samples []ingest.Sample) error) error {
	const pageBytes = 4 << 20
	for {
		var ids []int64
		var page [][]byte
		size := 0
		err := l.each(func(rows *sql.Rows) error {
			var sealed []byte
			if err := rows.Scan(&after, &sealed); err != nil {
				return err
			}
			if ids, page, size = append(ids, after), append(page, sealed), size+len(sealed); size >= pageBytes {
				return errEnough
			}
			return nil
		}, `SELECT id, samples FROM journal WHERE id > ? ORDER BY id`, after)
		if err != nil || len(page) == 0 {
			return err
		}
		for i, sealed := range page {
			samples, err := decodeSamples(sealed)
			if err != nil {
				return fmt.Errorf("journal entry %d: %w", ids[i], err)
			}
			if err := visit(ids[i], samples); err != nil {
				return err
			}
		}
	}
}

// verifyChecksums reads every state and journal entry.
func (l *Ledger) verifyChecksums() error {
	return l.each(func(rows *sql.Rows) error {
		var sealed sql.RawBytes
		err := rows.Scan(&sealed)
		if err == nil {
			_, err = unseal(sealed)
		}
		return err
	}, `SELECT state FROM points WHERE state IS NOT NULL UNION ALL SELECT state FROM base_states WHERE state IS NOT NULL UNION ALL SELECT samples FROM journal`)
}
