package ledger

import (
	"bytes"
	"database/sql"
	"hash/fnv"
	"math/bits"

	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

const (
	// ThinnedCounter counts the trend lines that were dropped at the outbox's limit.
	ThinnedCounter = "outbox.thinned_lines"
	// Trends that have been halved this often are dropped.
	lastThinning = 8
	// thinnedAtOnce, in bytes, bounds the work of one call.
	thinnedAtOnce = 32 << 20
)

// thinnedRow is a row of the outbox after one more halving.
type thinnedRow struct {
	id    int64
	lines []byte // nil if none is left
}

// Thin halves trends, the least thinned and oldest first, if the outbox is over a limit in bytes.
// It reports whether the outbox is still over, with nothing left but what must be kept.
func (l *Ledger) Thin(limit int64) (overflows bool, err error) {
	var size int64
	const query = `SELECT coalesce(sum(value), 0) FROM counters WHERE name IN (?, ?)`
	err = l.db.QueryRow(query, outbox.InfluxDB.Counter(), outbox.Kafka.Counter()).Scan(&size)
	if err != nil || size <= limit {
		return false, classify(err)
	}
	margin := limit / 20 // so that this is not needed at every commit
	thinned, dropped, err := l.halveTrends(size - limit + margin)
	if err != nil {
		return false, err
	}
	if len(thinned) == 0 {
		return true, nil
	}
	return false, l.transact(func(tx *transaction) {
		for _, row := range thinned {
			if row.lines == nil {
				tx.exec(`DELETE FROM outbox WHERE id = ?`, row.id)
			} else {
				tx.exec(`UPDATE outbox SET lines = ?, thinning = thinning + 1 WHERE id = ?`, row.lines, row.id)
			}
		}
		tx.count(ThinnedCounter, dropped)
	})
}

// halveTrends reads rows until it has dropped some bytes. It returns what is left of them, and the lines dropped.
func (l *Ledger) halveTrends(excess int64) (thinned []thinnedRow, dropped int64, err error) {
	read := 0
	err = l.each(func(rows *sql.Rows) error {
		var row thinnedRow
		var halvings int
		var lines sql.RawBytes
		if err := rows.Scan(&row.id, &halvings, &lines); err != nil {
			return err
		}
		for line := range bytes.Lines(lines) {
			if halvings < lastThinning && halvingsSurvived(line) > halvings {
				row.lines = append(row.lines, line...)
			} else {
				dropped++
			}
		}
		thinned = append(thinned, row)
		excess -= int64(len(lines) - len(row.lines))
		read += len(lines)
		if excess <= 0 || read > thinnedAtOnce {
			return errEnough
		}
		return nil
	}, `SELECT id, thinning, lines FROM outbox WHERE thinning IS NOT NULL ORDER BY thinning, id`)
	return thinned, dropped, err
}

// halvingsSurvived follows from a line's time alone, so that all series keep the same moments, evenly spread on
// average.
func halvingsSurvived(line []byte) int {
	const goldenRatio = 0x9e3779b97f4a7c15 // mixes the hash's low bits into its high ones
	hash := fnv.New64a()
	hash.Write(line[bytes.LastIndexByte(line, ' ')+1:])
	return bits.LeadingZeros64(hash.Sum64() * goldenRatio)
}
