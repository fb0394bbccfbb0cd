package ledger

import (
	"errors"

	"github.com/pipewarden/pipewarden/internal/result"
)

const (
	// outlinedDays is about as many as a plot can tell apart.
	outlinedDays   = 366
	outlinedEvents = 20
)

// Outline is [Ledger.Booked] at a cost that does not grow with the history. Neighbouring days are merged
// once they are many, and only the costliest events are listed; the other events are summed.
func (l *Ledger) Outline(point int64, angle *float64, limit int) (b result.Booking, unlisted result.EventSums, err error) {
	var errs [4]error
	b, errs[0] = l.latest(point, angle, limit)
	b.Days, errs[1] = l.mergedDays(point)
	b.Events, errs[2] = list(l, eventFields, selectEvents+`ORDER BY fatigue + creep DESC LIMIT ?`, point, outlinedEvents)
	unlisted, errs[3] = l.eventSums(point)
	for _, e := range b.Events {
		sum := unlisted[e.Kind]
		if unlisted[e.Kind] = (result.EventSum{Count: sum.Count - 1, Cost: max(0, sum.Cost-e.Cost)}); sum.Count <= 1 {
			delete(unlisted, e.Kind)
		}
	}
	return b, unlisted, errors.Join(errs[:]...)
}

// mergedDays takes the differences of the running totals at evenly spaced days, of which the latest is one.
func (l *Ledger) mergedDays(point int64) ([]result.Day, error) {
	days, err := list(l, dayFields, `WITH RECURSIVE picked (number, stride) AS (
			SELECT max(number), (max(number) + ?2 - 1) / ?2 FROM days WHERE point_id = ?1
			UNION ALL SELECT number - stride, stride FROM picked WHERE number > stride)
		SELECT (SELECT start_time FROM days WHERE point_id = ?1 AND number = 1), end_time, total_hours, total_fatigue, total_creep, usage
		FROM picked CROSS JOIN days ON point_id = ?1 AND days.number = picked.number ORDER BY picked.number`, point, outlinedDays)
	for i := len(days) - 1; i > 0; i-- {
		d, before := &days[i], &days[i-1]
		d.Start, d.Monitored, d.Fatigue, d.Creep = before.End, d.Monitored-before.Monitored, d.Fatigue-before.Fatigue, d.Creep-before.Creep
	}
	return days, err
}

// eventSums steps through the index from kind to kind, and reads the latest event of each.
func (l *Ledger) eventSums(point int64) (result.EventSums, error) {
	type kindSum struct {
		kind result.EventKind
		result.EventSum
	}
	found, err := list(l, func(s *kindSum) []any { return []any{&s.kind, &s.Count, &s.Cost} }, `WITH RECURSIVE kinds (name) AS (
			SELECT min(kind) FROM events WHERE point_id = ?1
			UNION ALL SELECT (SELECT min(kind) FROM events WHERE point_id = ?1 AND kind > name) FROM kinds WHERE name IS NOT NULL)
		SELECT kind, number, total_cost FROM kinds CROSS JOIN events
		ON id = (SELECT id FROM events WHERE point_id = ?1 AND kind = name ORDER BY number DESC LIMIT 1)`, point)
	sums := result.EventSums{}
	for _, s := range found {
		sums[s.kind] = s.EventSum
	}
	return sums, err
}
