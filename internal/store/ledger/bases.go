package ledger

import (
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/pipewarden/pipewarden/internal/store"
)

// A base is a copy of every point's state, from which the journal can be counted again. A round of checkpoints fills
// one after each half of the time that samples are kept, or each quarter of their room. The journal is kept from the
// oldest base on.
const (
	beginBase = `INSERT INTO bases SELECT NULL, ?1, ` + journalHead + `, ` + journalBytes + `, false
		WHERE NOT EXISTS (SELECT 1 FROM bases
			WHERE journal_id = ` + journalHead + ` OR taken > ?1 - ?2 AND journal_bytes > ` + journalBytes + ` - ?3)`

	// copyToBase gives the open base, if there is one, some points' states with how far the tables have come.
	copyToBase = `INSERT INTO base_states SELECT bases.id, points.id, positions.journal_id,
		(SELECT coalesce(max(id), 0) FROM cycles), (SELECT coalesce(max(id), 0) FROM gaps),
		(SELECT coalesce(max(id), 0) FROM faults), (SELECT coalesce(max(id), 0) FROM days),
		(SELECT coalesce(max(id), 0) FROM events), state
		FROM bases, points JOIN positions ON point_id = points.id WHERE NOT complete AND `
	notInBase = `NOT EXISTS (SELECT 1 FROM base_states WHERE base_id = bases.id AND point_id = points.id)`

	dropOldBases = `DELETE FROM bases WHERE id < (SELECT max(id) FROM bases WHERE taken <= ?)
		OR journal_bytes < ` + journalBytes + ` - ? AND id < (SELECT max(id) FROM bases)`
)

// addRoundStep must follow the commit's checkpoints.
func (s *Store) addRoundStep(tx *transaction, step store.RoundStep) {
	keep := s.retention
	if step.Begins {
		tx.exec(`DELETE FROM bases WHERE NOT complete`) // of a round that was cut short
		tx.exec(beginBase, step.Time.UnixNano(), int64(keep.Age/2), keep.Bytes/4)
	}
	id := func(point string) []any { return []any{s.ids[point]} }
	execEach(tx, `UPDATE positions SET journal_id = `+journalHead+` WHERE point_id = ?`, step.Covered, id)
	if keep.Age > 0 {
		execEach(tx, copyToBase+`points.id = ?`, step.Covered, id)
	}
	if !step.Ends {
		return
	}
	if keep.Age > 0 {
		tx.exec(copyToBase + notInBase) // the points that are not configured now, and may be again
	}
	tx.exec(`UPDATE bases SET complete = true WHERE NOT complete`)
	tx.exec(dropOldBases, step.Time.Add(-keep.Age).UnixNano(), keep.Bytes)
}

// trimJournal deletes some of the samples from before the oldest base.
func (s *Store) trimJournal() error {
	const (
		// entriesAtOnce keeps the deletion of old samples from holding up new ones.
		entriesAtOnce = 5000
		query         = `SELECT coalesce((SELECT min(id) FROM journal), 0),
			coalesce((SELECT min(journal_id) FROM bases WHERE complete), 0)`
	)
	var oldest, base int64
	err := s.ledger.db.QueryRow(query).Scan(&oldest, &base)
	if err == nil && oldest > 0 && oldest <= base {
		_, err = s.ledger.db.Exec(`DELETE FROM journal WHERE id <= ?`, min(base, oldest+entriesAtOnce))
	}
	return classify(err)
}

// Rewind takes the store's points back to the oldest base, so that the samples since are replayed.
// It returns when that base was taken.
func (s *Store) Rewind() (time.Time, error) {
	const query = `SELECT id, taken FROM bases
		WHERE complete AND id IN (SELECT base_id FROM base_states) AND journal_id < ` + journalHead + `
		ORDER BY id LIMIT 1`
	var base, taken int64
	err := s.ledger.db.QueryRow(query).Scan(&base, &taken)
	if errors.Is(err, sql.ErrNoRows) {
		return time.Time{}, errors.New("the ledger keeps no samples to recompute from; see ledger.keep_samples. " +
			"Samples from Kafka are not kept here")
	}
	if err != nil {
		return time.Time{}, classify(err)
	}
	err = s.ledger.transact(func(tx *transaction) {
		for _, point := range s.ids {
			tx.rewindPoint(base, point)
		}
		tx.exec(`DELETE FROM bases WHERE id != ?`, base) // the later ones hold what is being corrected
	})
	return time.Unix(0, taken), err
}

func (t *transaction) rewindPoint(base, point int64) {
	// inBase finds nothing for a point that is younger than the base, which then starts again from its birth.
	const inBase = `FROM base_states WHERE base_id = ?1 AND point_id = ?2`
	t.exec(`UPDATE points SET state = (SELECT state `+inBase+`) WHERE id = ?2`, base, point)
	t.exec(`UPDATE positions SET journal_id = max(born, (SELECT journal_id FROM bases WHERE id = ?1),
		coalesce((SELECT journal_id `+inBase+`), 0)) WHERE point_id = ?2`, base, point)
	for _, row := range []string{"cycle", "gap", "fault", "day", "event"} {
		const deleteLater = `DELETE FROM %ss WHERE point_id = ?2 AND id > coalesce((SELECT %[1]s_id ` + inBase + `), 0)`
		t.exec(fmt.Sprintf(deleteLater, row), base, point)
	}
}
