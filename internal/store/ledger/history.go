package ledger

import (
	"context"
	"errors"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
)

// Days and events carry running totals, so that an outline of a long history needs only a few rows.
const (
	insertCycle = `INSERT INTO cycles VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`
	insertGap   = `INSERT INTO gaps VALUES (NULL, ?, ?, ?, ?)`
	insertFault = `INSERT INTO faults VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)`
	insertDay   = `INSERT INTO days SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7,
		total(number) + 1, total(total_hours) + ?4, total(total_fatigue) + ?5, total(total_creep) + ?6
		FROM (SELECT * FROM days WHERE point_id = ?1 ORDER BY number DESC LIMIT 1)`
	insertEvent = `INSERT INTO events SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10,
		total(number) + 1, total(total_cost) + ?9 + ?10
		FROM (SELECT * FROM events WHERE point_id = ?1 AND kind = ?4 ORDER BY number DESC LIMIT 1)`

	selectCycles = `SELECT angle, axis, level, start_time, end_time, range, mean, count, temperature, f_np, damage
		FROM cycles WHERE point_id = ? AND coalesce(angle = ?, true) ORDER BY end_time DESC LIMIT ?`
	selectFaults = `SELECT start_time, end_time, channel, reason, action, substitute
		FROM faults WHERE point_id = ? ORDER BY start_time DESC LIMIT ?`
	selectDays = `SELECT start_time, end_time, monitored_hours, fatigue, creep, usage
		FROM days WHERE point_id = ? ORDER BY number`
	selectEvents = `SELECT start_time, end_time, kind, from_c, to_c, swing, ramp, fatigue, creep, fatigue + creep
		FROM events WHERE point_id = ? `
)

func (t *transaction) addBooking(point int64, b *result.Booking) {
	execEach(t, insertCycle, b.Cycles, func(c result.Cycle) []any {
		return []any{
			point, c.Angle, c.Axis, c.Level, c.Start.UnixNano(), c.End.UnixNano(),
			c.Range, c.Mean, c.Count, c.Temperature, c.FNP, c.Damage,
		}
	})
	execEach(t, insertGap, b.Gaps, func(g result.Gap) []any { return []any{point, g.Start, g.End, g.Channel} })
	execEach(t, insertFault, b.Faults, func(f result.Fault) []any {
		return []any{
			point, f.Start.UnixNano(), f.End.UnixNano(), f.Channel, string(f.Reason), string(f.Action), f.Substitute,
		}
	})
	execEach(t, insertDay, b.Days, func(d result.Day) []any {
		return []any{point, d.Start.UnixNano(), d.End.UnixNano(), d.Monitored, d.Fatigue, d.Creep, d.Usage}
	})
	execEach(t, insertEvent, b.Events, func(e result.Event) []any {
		return []any{
			point, e.Start.UnixNano(), e.End.UnixNano(), string(e.Kind),
			e.From, e.To, e.Swing, e.Ramp, e.Fatigue, e.Creep,
		}
	})
}

// History implements [store.Store].
func (s *Store) History(_ context.Context, queries []store.Query) ([]store.History, error) {
	answers := make([]store.History, len(queries))
	for i, q := range queries {
		if err := s.ledger.answer(s.ids[q.Point], q, &answers[i]); err != nil {
			return nil, err
		}
	}
	return answers, nil
}

func (l *Ledger) answer(point int64, q store.Query, h *store.History) error {
	var cyclesErr, faultsErr, daysErr, eventsErr error
	h.Cycles, cyclesErr = list(l, cycleFields, selectCycles, point, q.Angle, q.Limit)
	h.Faults, faultsErr = list(l, faultFields, selectFaults, point, q.Limit)
	if q.Outline {
		h.Days, daysErr = l.mergedDays(point)
		h.Events, h.Unlisted, eventsErr = l.costliestEvents(point)
	} else {
		h.Days, daysErr = list(l, dayFields, selectDays, point)
		h.Events, eventsErr = list(l, eventFields, selectEvents+`ORDER BY id`, point)
	}
	return errors.Join(cyclesErr, faultsErr, daysErr, eventsErr)
}

func cycleFields(c *result.Cycle) []any {
	return []any{
		&c.Angle, &c.Axis, &c.Level, instant{&c.Start}, instant{&c.End},
		&c.Range, &c.Mean, &c.Count, &c.Temperature, &c.FNP, &c.Damage,
	}
}

func faultFields(f *result.Fault) []any {
	return []any{instant{&f.Start}, instant{&f.End}, &f.Channel, &f.Reason, &f.Action, &f.Substitute}
}

func dayFields(d *result.Day) []any {
	return []any{instant{&d.Start}, instant{&d.End}, &d.Monitored, &d.Fatigue, &d.Creep, &d.Usage}
}

func eventFields(e *result.Event) []any {
	return []any{
		instant{&e.Start}, instant{&e.End}, &e.Kind, &e.From, &e.To, &e.Swing, &e.Ramp, &e.Fatigue, &e.Creep, &e.Cost,
	}
}
