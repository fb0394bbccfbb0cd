package ledger

import (
	"database/sql"
	"errors"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
)

// schedule keeps checkpoints rare. Between them a commit only appends, which spares flash memory.
var schedule = store.Schedule{
	Journalled:    true,
	ShortestRound: 5 * time.Minute,
	LongestRound:  24 * time.Hour,
	Results:       5 * time.Minute,
}

// Retention says how many raw samples the journal keeps.
type Retention struct {
	Age   time.Duration
	Bytes int64
}

// Store is the record of some points in a ledger.
type Store struct {
	ledger    *Ledger
	retention Retention
	ids       map[string]int64  // of the points that have a record, by key
	retired   []int64           // the ids of the other points in the ledger
	memos     map[string][]byte // the decoders' memories that this store has written, by source
}

// Read returns the record of some points, and writes nothing. Those that the ledger does not hold have no history.
func (l *Ledger) Read(points []plant.Point) (*Store, error) {
	type row struct {
		id  int64
		key string
	}
	rows, err := list(l, func(r *row) []any { return []any{&r.id, &r.key} },
		`SELECT id, key FROM points JOIN positions ON point_id = id ORDER BY id`)
	if err != nil {
		return nil, err
	}
	unclaimed := map[string]int64{}
	for _, r := range rows {
		unclaimed[r.key] = r.id
	}

	s := &Store{ledger: l, ids: map[string]int64{}, memos: map[string][]byte{}}
	for i := range points {
		keys := plant.Keys(&points[i])
		for _, key := range keys {
			if id, found := unclaimed[key]; found {
				s.ids[keys[0]] = id
				delete(unclaimed, key)
				break
			}
		}
	}
	for _, r := range rows {
		if _, found := unclaimed[r.key]; found {
			s.retired = append(s.retired, r.id)
		}
	}
	return s, nil
}

// Register returns the record of some points, for writing. A new point starts now, unless it claims a former name's.
func (l *Ledger) Register(points []plant.Point, retention Retention) (*Store, error) {
	const (
		rename = `UPDATE points SET key = ?1 WHERE key = ?2 AND NOT EXISTS (SELECT 1 FROM points WHERE key = ?1)`
		name   = `INSERT INTO points (key, component, name) VALUES (?, ?, ?)
			ON CONFLICT DO UPDATE SET component = excluded.component, name = excluded.name
			WHERE (component, name) != (excluded.component, excluded.name)`
		begin = `INSERT OR IGNORE INTO positions
			SELECT id, ` + journalHead + `, ` + journalHead + ` FROM points WHERE key = ?`
	)
	err := l.transact(func(tx *transaction) {
		for i := range points {
			keys := plant.Keys(&points[i])
			for _, former := range keys[1:] {
				tx.exec(rename, keys[0], former)
			}
		}
		execEach(tx, name, points, func(p plant.Point) []any {
			return []any{plant.Key(p.Component, p.Name), p.Component, p.Name}
		})
		execEach(tx, begin, points, func(p plant.Point) []any { return []any{plant.Key(p.Component, p.Name)} })
	})
	if err != nil {
		return nil, err
	}
	s, err := l.Read(points)
	if err != nil {
		return nil, err
	}
	s.retention = retention
	return s, nil
}

// Holds reports whether a point has a record, under its name or a former one.
func (s *Store) Holds(point string) bool {
	_, found := s.ids[point]
	return found
}

// Schedule implements [store.Store].
func (s *Store) Schedule() store.Schedule { return schedule }

// Bookmark implements [store.Store]. It holds only the decoder's memory: the ledger's sources keep their own place.
func (s *Store) Bookmark(key string) (source.Bookmark, error) {
	var sealed []byte
	err := s.ledger.db.QueryRow(`SELECT value FROM memos WHERE name = ?`, key).Scan(&sealed)
	if errors.Is(err, sql.ErrNoRows) {
		return source.Bookmark{}, nil
	}
	if err != nil {
		return source.Bookmark{}, classify(err)
	}
	memory, err := unseal(sealed)
	return source.Bookmark{Decoder: memory}, err
}

// Load implements [store.Store]. A point with no record takes nothing from the journal.
func (s *Store) Load(point string) (record store.Record, err error) {
	id, found := s.ids[point]
	if !found {
		return store.Record{Journal: math.MaxInt64}, nil
	}
	var sealed sql.Null[[]byte]
	const query = `SELECT state, journal_id + 1 FROM points JOIN positions ON point_id = id WHERE id = ?`
	if err := s.ledger.db.QueryRow(query, id).Scan(&sealed, &record.Journal); err != nil {
		return record, classify(err)
	}
	if sealed.Valid {
		if record.State, err = unseal(sealed.V); err != nil {
			return record, err
		}
	}
	record.Result, err = s.lastResult(id)
	return record, err
}

// lastResult is zero for a point that has none.
func (s *Store) lastResult(id int64) (result.Result, error) {
	var stored []byte
	err := s.ledger.db.QueryRow(`SELECT result FROM results WHERE point_id = ?`, id).Scan(&stored)
	if errors.Is(err, sql.ErrNoRows) {
		return result.Result{}, nil
	}
	if err != nil {
		return result.Result{}, classify(err)
	}
	return result.Decode(stored)
}

// Retired returns the last results of the points that are in the ledger, and not among the store's.
func (s *Store) Retired() (results []result.Result, err error) {
	for _, id := range s.retired {
		last, err := s.lastResult(id)
		if err != nil {
			return nil, err
		}
		if last.Name != "" {
			results = append(results, last)
		}
	}
	return results, nil
}
