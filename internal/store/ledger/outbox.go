package ledger

import (
	"bytes"
	"database/sql"

	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

const (
	rowBytes        = 256 << 10 // or a line more
	batchBytes      = 512 << 10
	maxRowsPerBatch = 1000
	// keptRefusals, in bytes, is how much of what was refused stays for inspection.
	keptRefusals = 16 << 20

	addToOutbox = `INSERT INTO outbox (target, thinning, lines) VALUES (?, iif(?, 0, NULL), ?)`
)

func (t *transaction) addParcel(p outbox.Parcel) {
	for lines := p.Lines; len(lines) > 0; {
		end := len(lines)
		if end > rowBytes {
			end = rowBytes + bytes.IndexByte(lines[rowBytes:], '\n') + 1
		}
		t.exec(addToOutbox, string(p.Target), p.Trends, lines[:end])
		lines = lines[end:]
	}
}

// NextBatch implements [outbox.Queue].
func (l *Ledger) NextBatch(target outbox.Target) (outbox.Batch, error) {
	batch := outbox.Batch{Target: target}
	err := l.each(func(rows *sql.Rows) error {
		var lines sql.RawBytes
		if err := rows.Scan(&batch.Last, &lines); err != nil {
			return err
		}
		batch.Lines = append(batch.Lines, lines...)
		if len(batch.Lines) >= batchBytes {
			return errEnough
		}
		return nil
	}, `SELECT id, lines FROM outbox WHERE target = ? ORDER BY id LIMIT ?`, string(target), maxRowsPerBatch)
	return batch, err
}

// Delivered implements [outbox.Queue].
func (l *Ledger) Delivered(batch outbox.Batch, refusals []outbox.Refusal) error {
	const (
		refused         = string(outbox.Refused)
		dropOldRefusals = `DELETE FROM outbox WHERE id IN (SELECT id FROM (
			SELECT id, sum(length(lines)) OVER (ORDER BY id DESC) AS newer FROM outbox WHERE target = ?)
			WHERE newer > ?)`
	)
	return l.transact(func(tx *transaction) {
		tx.exec(`DELETE FROM outbox WHERE target = ? AND id <= ?`, string(batch.Target), batch.Last)
		for _, r := range refusals {
			tx.exec(`INSERT INTO outbox (target, refusal, lines) VALUES (?, ?, ?)`, refused, r.Answer, r.Lines)
		}
		if len(refusals) > 0 {
			tx.exec(dropOldRefusals, refused, keptRefusals)
		}
	})
}
