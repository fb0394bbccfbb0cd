package ledger

import (
	"database/sql"
	"fmt"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store"
)

// keptRejections is how many of the latest rejections are kept in full. All are counted.
const keptRejections = 10_000

const addToCounter = `INSERT INTO counters VALUES (?, ?) ON CONFLICT DO UPDATE SET value = value + excluded.value`

// WriteLog writes what belongs to no point's record in this ledger, and returns once it is on disk.
func (l *Ledger) WriteLog(log store.Log) error {
	if log.Empty() {
		return nil
	}
	return l.write(func(tx *transaction) { tx.addLog(&log) })
}

func (t *transaction) addLog(log *store.Log) {
	for name, increase := range log.Counters {
		t.count(name, increase)
	}
	t.addSetAside(log.SetAside)
	t.addAlerts(log.Alerts)
	for _, parcel := range log.Parcels {
		t.addParcel(parcel)
	}
	for _, file := range log.Imports {
		t.exec(`INSERT OR IGNORE INTO imports VALUES (?, ?, ?)`, file.SHA256, file.Name, file.Time.UnixNano())
	}
}

func (t *transaction) count(name string, increase int64) { t.exec(addToCounter, name, increase) }

func (t *transaction) addSetAside(entries []store.SetAside) {
	const insert = `INSERT INTO set_aside (received, topic, reason, channel, time, detail, excerpt)
		VALUES (?, ?, ?, ?, ?, ?, ?)`
	shorten := func(name string) string { return fmt.Sprintf("%.200s", name) }
	execEach(t, insert, entries, func(e store.SetAside) []any {
		var channel, at any // null for a whole message
		if e.Channel != "" {
			channel, at = shorten(e.Channel), e.Time
		}
		return []any{e.Received.UnixNano(), shorten(e.Topic), string(e.Reason), channel, at, e.Detail, e.Excerpt}
	})
	if len(entries) > 0 {
		t.exec(`DELETE FROM set_aside WHERE id <= (SELECT max(id) FROM set_aside) - ?`, keptRejections)
	}
}

// addAlerts first names their points, as a fleet's are not registered in a member's ledger.
func (t *transaction) addAlerts(changes []alerts.Alert) {
	const (
		name   = `INSERT OR IGNORE INTO points (key, component, name) VALUES (?, ?, ?)`
		insert = `INSERT INTO alerts (point_id, time, rule, level, state, value, threshold, message)
			VALUES ((SELECT id FROM points WHERE key = ?), ?, ?, ?, ?, ?, ?, ?)`
	)
	execEach(t, name, changes, func(a alerts.Alert) []any {
		return []any{plant.Key(a.Component, a.Point), a.Component, a.Point}
	})
	execEach(t, insert, changes, func(a alerts.Alert) []any {
		return []any{
			plant.Key(a.Component, a.Point), a.Time.UnixNano(), string(a.Rule), string(a.Level), string(a.State),
			a.Value, a.Threshold, a.Message,
		}
	})
}

// Counters returns every counter's total.
func (l *Ledger) Counters() (map[string]int64, error) {
	counters := map[string]int64{}
	err := l.each(func(rows *sql.Rows) error {
		var name string
		var value int64
		err := rows.Scan(&name, &value)
		counters[name] = value
		return err
	}, `SELECT name, value FROM counters`)
	return counters, err
}

// Alerts returns the latest changes of alert state, newest first. With none, the list is empty and not nil.
func (l *Ledger) Alerts(limit int) ([]alerts.Alert, error) {
	const query = `SELECT time, component, name, rule, level, alerts.state, value, threshold, message
		FROM alerts JOIN points ON points.id = point_id ORDER BY alerts.id DESC LIMIT ?`
	found, err := list(l, func(a *alerts.Alert) []any {
		return []any{
			instant{&a.Time}, &a.Component, &a.Point, &a.Rule, &a.Level, &a.State, &a.Value, &a.Threshold, &a.Message,
		}
	}, query, limit)
	return append([]alerts.Alert{}, found...), err
}

// Imported reports whether a file with this content has been imported.
func (l *Ledger) Imported(sha256 string) (known bool, err error) {
	err = l.db.QueryRow(`SELECT count(*) > 0 FROM imports WHERE sha256 = ?`, sha256).Scan(&known)
	return known, classify(err)
}
