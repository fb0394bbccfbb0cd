package ledger

import (
	"database/sql"
	"math"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// Point is what the ledger holds for a point.
type Point struct {
	ID        int64
	JournalID int64  // the last journal entry that its state includes
	Result    []byte // JSON; nil if it has none yet
}

// Register returns the record of each configured point, and the last results of the stored points
// that are no longer configured. A new point starts now, unless it claims a former name's record.
func (l *Ledger) Register(configured []plant.Point) (points []Point, retired [][]byte, err error) {
	err = l.transact(func(tx *transaction) {
		for i := range configured {
			keys := plant.Keys(&configured[i])
			for _, former := range keys[1:] {
				tx.exec(`UPDATE points SET key = ?1 WHERE key = ?2 AND NOT EXISTS (SELECT 1 FROM points WHERE key = ?1)`, keys[0], former)
			}
		}
		tx.execEach(`INSERT INTO points (key, component, name) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET component = excluded.component, name = excluded.name
			WHERE (component, name) != (excluded.component, excluded.name)`, len(configured), func(i int) []any {
			p := &configured[i]
			return []any{plant.Key(p.Component, p.Name), p.Component, p.Name}
		})
		tx.execEach(`INSERT OR IGNORE INTO positions SELECT id, `+journalHead+`, `+journalHead+` FROM points WHERE key = ?`, len(configured), func(i int) []any {
			return []any{plant.Key(configured[i].Component, configured[i].Name)}
		})
	})
	if err != nil {
		return nil, nil, err
	}
	return l.Points(configured)
}

// Points is [Ledger.Register] that writes nothing. A point that the ledger does not have yet has the id 0.
func (l *Ledger) Points(configured []plant.Point) (points []Point, retired [][]byte, err error) {
	stored, order := map[string]Point{}, []string{}
	if err := l.each(func(rows *sql.Rows) error {
		var p Point
		var key string
		err := rows.Scan(&p.ID, &key, &p.JournalID, &p.Result)
		stored[key], order = p, append(order, key)
		return err
	}, `SELECT id, key, journal_id, result
		FROM points JOIN positions ON positions.point_id = id LEFT JOIN results ON results.point_id = id ORDER BY id`); err != nil {
		return nil, nil, err
	}
	points = make([]Point, len(configured))
	for i := range configured {
		points[i].JournalID = math.MaxInt64
		for _, key := range plant.Keys(&configured[i]) {
			if p, found := stored[key]; found {
				points[i] = p
				delete(stored, key)
				break
			}
		}
	}
	for _, key := range order {
		if stored[key].Result != nil {
			retired = append(retired, stored[key].Result)
		}
	}
	return points, retired, nil
}

// State returns a point's checkpoint, or nil if it has none. States are read one at a time, as all together double the memory.
func (l *Ledger) State(point int64) (state []byte, err error) {
	err = l.each(func(rows *sql.Rows) (err error) {
		if err = rows.Scan(&state); err == nil {
			state, err = unseal(state)
		}
		return err
	}, `SELECT state FROM points WHERE id = ? AND state IS NOT NULL`, point)
	return state, err
}

// Counters returns every counter's total.
func (l *Ledger) Counters() (map[string]int64, error) {
	counters := map[string]int64{}
	return counters, l.each(func(rows *sql.Rows) error {
		var name string
		var value int64
		err := rows.Scan(&name, &value)
		counters[name] = value
		return err
	}, `SELECT name, value FROM counters`)
}

// Alerts returns the latest changes of alert state, newest first.
func (l *Ledger) Alerts(limit int) ([]alerts.Alert, error) {
	found := []alerts.Alert{}
	err := l.each(func(rows *sql.Rows) error {
		var a alerts.Alert
		var at int64
		err := rows.Scan(&at, &a.Component, &a.Point, &a.Rule, &a.Level, &a.State, &a.Value, &a.Threshold, &a.Message)
		a.Time = timestamp.Time(at)
		found = append(found, a)
		return err
	}, `SELECT time, component, name, rule, level, alerts.state, value, threshold, message
		FROM alerts JOIN points ON points.id = point_id ORDER BY alerts.id DESC LIMIT ?`, limit)
	return found, err
}
