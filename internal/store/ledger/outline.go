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

// mergedDays takes the differences of the running totals at evenly spaced days, of which the latest is one.
func (l *Ledger) mergedDays(point int64) ([]result.Day, error) {
	const query = `WITH RECURSIVE picked (number, stride) AS (
			SELECT max(number), (max(number) + ?2 - 1) / ?2 FROM days WHERE point_id = ?1
			UNION ALL SELECT number - stride, stride FROM picked WHERE number > stride)
		SELECT (SELECT start_time FROM days WHERE point_id = ?1 AND number = 1),
			end_time, total_hours, total_fatigue, total_creep, usage
		FROM picked CROSS JOIN days ON point_id = ?1 AND days.number = picked.number ORDER BY picked.number`
	days, err := list(l, dayFields, query, point, outlinedDays)
	for i := len(days) - 1; i > 0; i-- {
		day, before := &days[i], &days[i-1]
		day.Start = before.End
		day.Monitored -= before.Monitored
		day.Fatigue -= before.Fatigue
		day.Creep -= before.Creep
	}
	return days, err
}

// costliestEvents lists some events, and sums up the others.
func (l *Ledger) costliestEvents(point int64) (listed []result.Event, unlisted result.EventSums, err error) {
	const query = selectEvents + `ORDER BY fatigue + creep DESC LIMIT ?`
	listed, listErr := list(l, eventFields, query, point, outlinedEvents)
	unlisted, sumsErr := l.eventSums(point)
	for _, e := range listed {
		if sum := unlisted[e.Kind]; sum.Count > 1 {
			unlisted[e.Kind] = result.EventSum{Count: sum.Count - 1, Cost: max(0, sum.Cost-e.Cost)}
		} else {
			delete(unlisted, e.Kind)
		}
	}
	return listed, unlisted, errors.Join(listErr, sumsErr)
}

// eventSums steps through the index from kind to kind, and reads the running totals of the latest event of each.
func (l *Ledger) eventSums(point int64) (result.EventSums, error) {
	const query = `WITH RECURSIVE kinds (name) AS (
			SELECT min(kind) FROM events WHERE point_id = ?1
			UNION ALL SELECT (SELECT min(kind) FROM events WHERE point_id = ?1 AND kind > name)
			FROM kinds WHERE name IS NOT NULL)
		SELECT kind, number, total_cost FROM kinds CROSS JOIN events
		ON id = (SELECT id FROM events WHERE point_id = ?1 AND kind = name ORDER BY number DESC LIMIT 1)`
	type kindSum struct {
		kind result.EventKind
		result.EventSum
	}
	found, err := list(l, func(s *kindSum) []any { return []any{&s.kind, &s.Count, &s.Cost} }, query, point)
	sums := result.EventSums{}
	for _, s := range found {
		sums[s.kind] = s.EventSum
	}
	return sums, err
}
