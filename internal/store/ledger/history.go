package ledger

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// View opens the ledger in dir for reading as of this moment, whether or not an agent is running.
func View(dir string) (*Ledger, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	db, err := connect(path, "mode=ro")
	if err != nil {
		return nil, err
	}
	l := &Ledger{db: db, Path: path}
	if _, err = db.Exec(`BEGIN`); err == nil { // on the only connection, so that every query sees one moment
		err = l.verify(audited)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("reading %s: %w", path, classify(err)), db.Close())
	}
	return l, nil
}

// instant scans Unix nanoseconds.
type instant struct{ into *time.Time }

func (i instant) Scan(value any) error {
	nanoseconds, ok := value.(int64)
	if *i.into = timestamp.Time(nanoseconds); !ok {
		return damaged("a time is not an integer")
	}
	return nil
}

func list[T any](l *Ledger, fields func(*T) []any, query string, args ...any) (items []T, err error) {
	err = l.each(func(rows *sql.Rows) error {
		var item T
		err := rows.Scan(fields(&item)...)
		items = append(items, item)
		return err
	}, query, args...)
	return items, err
}

// Booked returns a point's days and events, and up to limit of its latest faults and of its latest cycles at an angle.
func (l *Ledger) Booked(point int64, angle *float64, limit int) (result.Booking, error) {
	var errs [3]error
	var b result.Booking
	b, errs[0] = l.latest(point, angle, limit)
	b.Days, errs[1] = list(l, dayFields, `SELECT start_time, end_time, monitored_hours, fatigue, creep, usage FROM days WHERE point_id = ? ORDER BY number`, point)
	b.Events, errs[2] = list(l, eventFields, selectEvents+`ORDER BY id`, point)
	return b, errors.Join(errs[:]...)
}

func (l *Ledger) latest(point int64, angle *float64, limit int) (b result.Booking, err error) {
	var errs [2]error
	b.Cycles, errs[0] = list(l, func(c *result.Cycle) []any {
		return []any{&c.Angle, &c.Axis, &c.Level, instant{&c.Start}, instant{&c.End}, &c.Range, &c.Mean, &c.Count, &c.Temperature, &c.FNP, &c.Damage}
	}, `SELECT angle, axis, level, start_time, end_time, range, mean, count, temperature, f_np, damage
		FROM cycles WHERE point_id = ? AND coalesce(angle = ?, true) ORDER BY end_time DESC LIMIT ?`, point, angle, limit)
	b.Faults, errs[1] = list(l, func(f *result.Fault) []any {
		return []any{instant{&f.Start}, instant{&f.End}, &f.Channel, &f.Reason, &f.Action, &f.Substitute}
	}, `SELECT start_time, end_time, channel, reason, action, substitute FROM faults WHERE point_id = ? ORDER BY start_time DESC LIMIT ?`, point, limit)
	return b, errors.Join(errs[:]...)
}

func dayFields(d *result.Day) []any {
	return []any{instant{&d.Start}, instant{&d.End}, &d.Monitored, &d.Fatigue, &d.Creep, &d.Usage}
}

const selectEvents = `SELECT start_time, end_time, kind, from_c, to_c, swing, ramp, fatigue, creep, fatigue + creep FROM events WHERE point_id = ? `

func eventFields(e *result.Event) []any {
	return []any{instant{&e.Start}, instant{&e.End}, &e.Kind, &e.From, &e.To, &e.Swing, &e.Ramp, &e.Fatigue, &e.Creep, &e.Cost}
}
