package ledger

import (
	"bytes"
	"database/sql"
	"hash/fnv"
	"math/bits"

	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

const (
	chunkSize       = 256 << 10 // bytes in one row, or a line more
	batchSize       = 512 << 10
	maxRowsPerBatch = 1000
	// keptRefusals, in bytes, is how much of what InfluxDB refused stays for inspection.
	keptRefusals = 16 << 20
	// Trends that have been halved this often are dropped.
	lastThinning = 8
	// ThinnedCounter counts the trend lines that were dropped at the outbox's limit.
	ThinnedCounter = "outbox.thinned_lines"
)

func (t *transaction) addParcel(p outbox.Parcel) {
	for lines := p.Lines; len(lines) > 0; {
		end := len(lines)
		if end > chunkSize {
			end = chunkSize + bytes.IndexByte(lines[chunkSize:], '\n') + 1
		}
		t.exec(addToOutbox, string(p.Target), p.Trends, lines[:end])
		lines = lines[end:]
	}
}

// NextBatch returns the lines to send next.
func (l *Ledger) NextBatch(target outbox.Target) (outbox.Batch, error) {
	batch := outbox.Batch{Target: target}
	err := l.each(func(rows *sql.Rows) error {
		var lines sql.RawBytes
		if err := rows.Scan(&batch.Last, &lines); err != nil {
			return err
		}
		if batch.Lines = append(batch.Lines, lines...); len(batch.Lines) >= batchSize {
			return errEnough
		}
		return nil
	}, `SELECT id, lines FROM outbox WHERE target = ? ORDER BY id LIMIT ?`, string(target), maxRowsPerBatch)
	return batch, err
}

// Delivered removes a batch from the outbox, and keeps the lines of it that were refused out of the way.
func (l *Ledger) Delivered(batch outbox.Batch, refusals []outbox.Refusal) error {
	return l.transact(func(tx *transaction) {
		tx.exec(`DELETE FROM outbox WHERE target = ? AND id <= ?`, string(batch.Target), batch.Last)
		for _, r := range refusals {
			tx.exec(`INSERT INTO outbox (target, refusal, lines) VALUES (?, ?, ?)`, string(outbox.Refused), r.Answer, r.Lines)
		}
		if len(refusals) > 0 {
			tx.exec(`DELETE FROM outbox WHERE id IN (SELECT id FROM (
				SELECT id, sum(length(lines)) OVER (ORDER BY id DESC) AS newer FROM outbox WHERE target = ?) WHERE newer > ?)`, string(outbox.Refused), keptRefusals)
		}
	})
}

// Thin halves trends, the least thinned and oldest first, if the outbox is over a limit. It does a bounded
// amount of work. It reports whether the outbox is still over, with nothing left but what must be kept.
func (l *Ledger) Thin(limit int64) (overflows bool, err error) {
	var size int64
	if err := l.db.QueryRow(`SELECT coalesce(sum(value), 0) FROM counters WHERE name IN ('outbox.influxdb', 'outbox.kafka')`).Scan(&size); err != nil || size <= limit {
		return false, classify(err)
	}
	type row struct {
		id, thinning int64
		lines        []byte
	}
	var thinned []row
	var dropped, read int64
	excess := size - limit + limit/20 // a margin, so that this is not needed at every commit
	err = l.each(func(rows *sql.Rows) error {
		var r row
		var lines sql.RawBytes
		if err := rows.Scan(&r.id, &r.thinning, &lines); err != nil {
			return err
		}
		for line := range bytes.Lines(lines) {
			if r.thinning < lastThinning && survives(line) > r.thinning {
				r.lines = append(r.lines, line...)
			} else {
				dropped, excess = dropped+1, excess-int64(len(line))
			}
		}
		if thinned, read = append(thinned, r), read+int64(len(lines)); excess <= 0 || read > 64*batchSize {
			return errEnough
		}
		return nil
	}, `SELECT id, thinning, lines FROM outbox WHERE thinning IS NOT NULL ORDER BY thinning, id`)
	if err != nil || len(thinned) == 0 {
		return err == nil, err
	}
	return false, l.transact(func(tx *transaction) {
		for _, r := range thinned {
			if r.lines == nil {
				tx.exec(`DELETE FROM outbox WHERE id = ?`, r.id)
			} else {
				tx.exec(`UPDATE outbox SET lines = ?, thinning = thinning + 1 WHERE id = ?`, r.lines, r.id)
			}
		}
		tx.count(ThinnedCounter, dropped)
	})
}

// survives is how many halvings a line outlives. It follows from the line's time
// alone, so that all series keep the same moments, evenly spread on average.
func survives(line []byte) int64 {
	hash := fnv.New64a()
	hash.Write(line[bytes.LastIndexByte(line, ' ')+1:])
	return int64(bits.LeadingZeros64(hash.Sum64() * 0x9e3779b97f4a7c15))
}
