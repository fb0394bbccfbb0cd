package ledger

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/pipewarden/pipewarden/configs"
)

// trimmedAtOnce keeps the deletion of old samples from holding up new ones.
const trimmedAtOnce = 5000

// CheckRoom returns [ErrNoRoom] if the disk has fewer bytes free than a reserve.
func (l *Ledger) CheckRoom(reserve int64) error {
	if free, err := freeBytes(filepath.Dir(l.Path)); err == nil && free < uint64(reserve) {
		return fmt.Errorf("%w: %.1f MiB are free under state_dir, and %.1f are needed", ErrNoRoom, float64(free)/(1<<20), float64(reserve)/(1<<20))
	}
	return nil
}

// BeginBase must come before a round of checkpoints. It takes a base after each half of the time that samples are kept,
// or each quarter of their room, and reports whether it has. If so, each point must be in a [Commit.Based] of the round.
func (l *Ledger) BeginBase(now time.Time, keep configs.Ledger) (begun bool, err error) {
	err = l.transact(func(tx *transaction) {
		tx.exec(`DELETE FROM bases WHERE NOT complete`)
		tx.exec(`INSERT INTO bases SELECT NULL, ?1, `+journalHead+`, `+journalled+`, false
			WHERE NOT EXISTS (SELECT 1 FROM bases WHERE journal_id = `+journalHead+` OR taken > ?1 - ?2 AND journal_bytes > `+journalled+` - ?3)`,
			now.UnixNano(), int64(keep.KeepSamples/2), keep.SamplesLimit/4)
		tx.scan(`SELECT changes() > 0`, &begun)
	})
	return begun && keep.KeepSamples > 0, err
}

// copyToBase gives the open base some points' stored states, with how far the tables have come.
const copyToBase = `INSERT INTO base_states SELECT bases.id, points.id, positions.journal_id,
	(SELECT coalesce(max(id), 0) FROM cycles), (SELECT coalesce(max(id), 0) FROM gaps), (SELECT coalesce(max(id), 0) FROM faults),
	(SELECT coalesce(max(id), 0) FROM days), (SELECT coalesce(max(id), 0) FROM events), state
	FROM bases, points JOIN positions ON point_id = points.id WHERE NOT complete AND `

// EndBase must follow the round. It drops the bases that are no longer needed to cover the kept samples.
func (l *Ledger) EndBase(now time.Time, keep configs.Ledger) error {
	return l.transact(func(tx *transaction) {
		// These are the points that are not configured now, and may be again.
		tx.exec(copyToBase+`? AND NOT EXISTS (SELECT 1 FROM base_states WHERE base_id = bases.id AND point_id = points.id)`, keep.KeepSamples > 0)
		tx.exec(`UPDATE bases SET complete = true WHERE NOT complete`)
		tx.exec(`DELETE FROM bases WHERE id < (SELECT max(id) FROM bases WHERE taken <= ?)
			OR journal_bytes < `+journalled+` - ? AND id < (SELECT max(id) FROM bases)`, now.Add(-keep.KeepSamples).UnixNano(), keep.SamplesLimit)
	})
}

// Trim deletes some of the samples from before the oldest base.
func (l *Ledger) Trim() error {
	var oldest, base int64
	err := l.db.QueryRow(`SELECT coalesce((SELECT min(id) FROM journal), 0), coalesce((SELECT min(journal_id) FROM bases WHERE complete), 0)`).Scan(&oldest, &base)
	if err == nil && oldest > 0 && oldest <= base {
		_, err = l.db.Exec(`DELETE FROM journal WHERE id <= ?`, min(base, oldest+trimmedAtOnce))
	}
	return classify(err)
}

// Rewind takes some points back to the oldest base, so that the samples since are replayed. It returns when that base was taken.
func (l *Ledger) Rewind(points []Point) (time.Time, error) {
	var base, taken int64
	err := l.db.QueryRow(`SELECT id, taken FROM bases WHERE complete AND id IN (SELECT base_id FROM base_states) AND journal_id < `+journalHead+` ORDER BY id LIMIT 1`).Scan(&base, &taken)
	if errors.Is(err, sql.ErrNoRows) {
		return time.Time{}, errors.New("the ledger keeps no samples to recompute from; see ledger.keep_samples. Samples from Kafka are not kept here")
	} else if err != nil {
		return time.Time{}, classify(err)
	}
	return time.Unix(0, taken), l.transact(func(tx *transaction) {
		for _, p := range points {
			const kept = `FROM base_states WHERE base_id = ?1 AND point_id = ?2` // nothing, for a point that is younger than the base
			tx.exec(`UPDATE points SET state = (SELECT state `+kept+`) WHERE id = ?2`, base, p.ID)
			tx.exec(`UPDATE positions SET journal_id = max(born, (SELECT journal_id FROM bases WHERE id = ?1), coalesce((SELECT journal_id `+kept+`), 0)) WHERE point_id = ?2`, base, p.ID)
			for _, table := range []string{"cycle", "gap", "fault", "day", "event"} {
				tx.exec(fmt.Sprintf(`DELETE FROM %ss WHERE point_id = ?2 AND id > coalesce((SELECT %[1]s_id `+kept+`), 0)`, table), base, p.ID)
			}
		}
		tx.exec(`DELETE FROM bases WHERE id != ?`, base) // the later ones hold what is being corrected
	})
}
