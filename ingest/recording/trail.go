package recording

import (
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// longestStepBack is how far a time of day with no date may run backwards and still be on the same day.
const longestStepBack = 5 * time.Minute

var askOffset = "save the times with their offsets or in UTC, or if they have just one, " + ask("time_zone", "+HH:MM")

// trail follows a column's wall times from row to row. Their order is all that tells
// the two passes through a repeated hour apart, or one day from the next where there is no date.
type trail struct {
	zone       timestamp.Zone // with no Location, UTC is assumed
	descending bool           // the rows run newest first

	started  bool
	previous int64
	unsteady bool  // a row has gone against the direction
	days     int64 // to add to a time of day

	fold       int64 // the latest wall time in a repeated hour, or 0
	turned     bool  // the rows are on their second pass through it
	unanchored bool  // the first row lay in it
}

// setback is how far a wall time goes against the direction of the rows.
func (t *trail) setback(from, to int64) time.Duration {
	if t.descending {
		return time.Duration(to - from)
	}
	return time.Duration(from - to)
}

// place turns a wall time into a Unix time. A fault changes nothing, so it can be tried again.
func (t *trail) place(wall int64) (at int64, err error) {
	if t.zone.Location != nil {
		at, err = t.placeInZone(wall)
	} else if back := t.setback(t.previous, wall); back > 0 && t.started {
		if !t.unsteady && endsDaylightSaving(t.previous, wall, back) {
			return 0, refuse("the hour around %s comes twice, as when daylight saving ends; %s", wallText(wall), ask("time_zone", "ZONE, such as Europe/Berlin or UTC"))
		}
		at, t.unsteady = wall, true
	} else {
		at = wall
	}
	if err == nil {
		t.previous, t.started = wall, true
	}
	return at, err
}

// endsDaylightSaving reports whether the clock went back most of an hour, on a Sunday night in spring or autumn.
func endsDaylightSaving(from, to int64, back time.Duration) bool {
	when := timestamp.Time(to)
	season := when.Month() >= time.March && when.Month() <= time.April || when.Month() >= time.October && when.Month() <= time.November
	return back >= 30*time.Minute && from/int64(time.Hour) == to/int64(time.Hour) && season && when.Weekday() == time.Sunday && when.Hour() < 4
}

func (t *trail) placeInZone(wall int64) (int64, error) {
	first, last, ok := t.zone.Instants(wall)
	switch {
	case !ok:
		return 0, refuse("clocks in %s skip %s, so this one does not keep daylight saving; %s", t.zone.Location, wallText(wall), ask("time_zone", "+HH:MM with its fixed offset"))
	case first == last:
		return first, t.leaveFold()
	case t.fold == 0 || time.Duration(wall-t.fold).Abs() > day:
		t.turned, t.unanchored = false, !t.started
		if t.started {
			t.descending = wall < t.previous
		}
	case t.previous != t.fold || t.setback(t.fold, wall) >= 0 && t.turned:
		return 0, refuse("%s comes twice in %s, and the rows are in no order that tells which is meant; %s", wallText(wall), t.zone.Location, askOffset)
	case t.setback(t.fold, wall) >= 0:
		t.turned = true
	}
	if t.fold = wall; t.turned != t.descending {
		return last, nil
	}
	return first, nil
}

// leaveFold refuses rows that began in a repeated hour and went through it only once.
func (t *trail) leaveFold() error {
	if t.unanchored && !t.turned {
		return refuse("the file begins in the hour around %s, which comes twice in %s; %s", wallText(t.fold), t.zone.Location, askOffset)
	}
	return nil
}

// addDays counts the midnights that a time of day with no date has passed.
func (t *trail) addDays(clock int64) (int64, error) {
	switch back := t.setback(t.previous, clock); {
	case !t.started || back <= longestStepBack:
	case back < day/2 || back >= day:
		return 0, refuse("the time of day goes back by %s, and no date says whether a day has passed; add a column of dates", back)
	case t.descending:
		t.days--
	default:
		t.days++
	}
	t.previous, t.started = clock, true
	return t.days*int64(day) + clock, nil
}

func wallText(wall int64) string { return timestamp.Time(wall).Format(time.DateTime) }
