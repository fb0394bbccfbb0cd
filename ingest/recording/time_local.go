package recording

import (
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// maxStepBack is how far a time of day with no date may run backwards and still be on the same day.
const maxStepBack = 5 * time.Minute

var askForOffset = "save the times with their offsets or in UTC, or if they have just one, " +
	askFor("time_zone", "+HH:MM")

// localTimeResolver turns a column's wall times into Unix times. The order of the rows is all that tells apart
// the two passes through the hour that is repeated when daylight saving ends, or the days where there is no date.
type localTimeResolver struct {
	zone       *time.Location // if nil, UTC is assumed
	descending bool           // the rows run newest first

	started    bool
	previous   int64 // the wall time of the row before
	outOfOrder bool  // with no zone, a row has gone against the direction of the others
	days       int64 // to add to a time of day that has no date

	// These follow the rows through a repeated hour.
	lastRepeated    int64 // the latest wall time in one, or 0
	onSecondPass    bool
	beganInRepeated bool // the first row lay in it
}

// stepBack is how far a step between two wall times goes against the direction of the rows.
func (l *localTimeResolver) stepBack(from, to int64) time.Duration {
	if l.descending {
		return time.Duration(to - from)
	}
	return time.Duration(from - to)
}

// resolve gives the Unix time of the next row's wall time.
func (l *localTimeResolver) resolve(wall int64) (at int64, err error) {
	if l.zone == nil {
		at, err = l.resolveAsUTC(wall)
	} else {
		at, err = l.resolveInZone(wall)
	}
	if err != nil {
		return 0, err
	}
	l.previous = wall
	l.started = true
	return at, nil
}

// resolveAsUTC refuses rows that were in order until they repeat an hour as a local clock would.
func (l *localTimeResolver) resolveAsUTC(wall int64) (int64, error) {
	back := l.stepBack(l.previous, wall)
	if !l.started || back <= 0 {
		return wall, nil
	}
	if !l.outOfOrder && endsDaylightSaving(l.previous, wall, back) {
		return 0, refuse("the hour around %s comes twice, as when daylight saving ends; %s",
			wallText(wall), askFor("time_zone", "ZONE, such as Europe/Berlin or UTC"))
	}
	l.outOfOrder = true
	return wall, nil
}

// endsDaylightSaving reports whether the clock went back most of an hour, on a Sunday night in spring or autumn.
func endsDaylightSaving(from, to int64, back time.Duration) bool {
	when := timestamp.Time(to)
	month := when.Month()
	inSeason := month == time.March || month == time.April || month == time.October || month == time.November
	onSundayNight := when.Weekday() == time.Sunday && when.Hour() < 4
	inSameHour := from/int64(time.Hour) == to/int64(time.Hour)
	return back >= 30*time.Minute && inSameHour && inSeason && onSundayNight
}

func (l *localTimeResolver) resolveInZone(wall int64) (int64, error) {
	first, last, ok := timestamp.Instants(l.zone, wall)
	if !ok {
		return 0, refuse("clocks in %s skip %s, so this one does not keep daylight saving; %s",
			l.zone, wallText(wall), askFor("time_zone", "+HH:MM with its fixed offset"))
	}
	if first == last {
		return first, l.checkFirstHour()
	}
	if err := l.followRepeatedHour(wall); err != nil {
		return 0, err
	}
	// Rows that run newest first meet the later instants on their first pass.
	if l.onSecondPass != l.descending {
		return last, nil
	}
	return first, nil
}

// followRepeatedHour tells which pass a wall time in a repeated hour is on. The second begins where the clock goes
// back. The file is refused if that happens twice, or if the rows leave the hour and come back to it.
func (l *localTimeResolver) followRepeatedHour(wall int64) error {
	isNewHour := l.lastRepeated == 0 || time.Duration(wall-l.lastRepeated).Abs() > day
	cameBack := l.previous != l.lastRepeated
	wentBack := l.stepBack(l.lastRepeated, wall) >= 0
	switch {
	case isNewHour:
		l.onSecondPass = false
		l.beganInRepeated = !l.started
		if l.started {
			l.descending = wall < l.previous
		}
	case cameBack || wentBack && l.onSecondPass:
		return refuse("%s comes twice in %s, and the rows are in no order that tells which is meant; %s",
			wallText(wall), l.zone, askForOffset)
	case wentBack:
		l.onSecondPass = true
	}
	l.lastRepeated = wall
	return nil
}

// checkFirstHour is for when the rows have left a repeated hour, or ended. It refuses
// those that began in that hour and went through it only once, as that may have been either pass.
func (l *localTimeResolver) checkFirstHour() error {
	if l.beganInRepeated && !l.onSecondPass {
		return refuse("the file begins in the hour around %s, which comes twice in %s; %s",
			wallText(l.lastRepeated), l.zone, askForOffset)
	}
	return nil
}

// addDays adds to a time of day with no date the midnights that the rows have passed.
func (l *localTimeResolver) addDays(timeOfDay int64) (int64, error) {
	back := l.stepBack(l.previous, timeOfDay)
	switch {
	case !l.started || back <= maxStepBack: // It is the same day.
	case back < day/2 || back >= day:
		return 0, refuse(
			"the time of day goes back by %s, and no date says whether a day has passed; add a column of dates", back)
	case l.descending:
		l.days--
	default:
		l.days++
	}
	l.previous = timeOfDay
	l.started = true
	return l.days*int64(day) + timeOfDay, nil
}

func wallText(wall int64) string { return timestamp.Time(wall).Format(time.DateTime) }
