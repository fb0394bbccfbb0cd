package plantyear

import (
	"fmt"
	"math"
	"time"
)

// bootAtEpoch restarts the logger, whose clock counts from an epoch until it is set.
// One boot in three is the one that opens the record.
func bootAtEpoch(rec *record, r random) string {
	unset := rec.anySpan(r, scan, 30*minute)
	if r.chance(1.0 / 3) {
		unset = span{0, unset.to - unset.from}
	}
	year := pick(r, 1970, 1970, 1980, 2000)
	epoch := int(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix())
	ahead := epoch + r.between(5, 60) - (yearStart + unset.from)
	for _, c := range rec.channels {
		c.replace(span{unset.from - 3*minute, unset.from})
		c.clockErrors = append(c.clockErrors, clockError{unset, ahead})
	}
	return fmt.Sprintf("the logger counts from %d %v", year, unset)
}

// shiftClock puts one sensor's clock out: by minutes as after a loss of its time server, or by a time zone.
func shiftClock(rec *record, r random, wrong span) string {
	c := rec.anySensor(r)
	ahead := int(r.sign()) * pick(r, r.between(20, 10*minute), hour, hour, 2*hour)
	c.clockErrors = append(c.clockErrors, clockError{wrong, ahead})
	return fmt.Sprintf("%s is ahead by %v from %s", c.name, duration(ahead), date(wrong.from))
}

func shiftClockForAWhile(rec *record, r random) string {
	wrong := rec.anySpan(r, 3*hour, 30*day)
	return fmt.Sprintf("%s for %v", shiftClock(rec, r, wrong), duration(wrong.to-wrong.from))
}

func shiftClockForGood(rec *record, r random) string {
	return shiftClock(rec, r, span{r.between(hour, rec.year.length-hour), math.MaxInt})
}

// stamp is the Unix time that a channel's clock shows at a true time.
func (c *channel) stamp(t int) int {
	stamp := yearStart + t
	for _, e := range c.clockErrors {
		if e.holds(t) {
			stamp += e.ahead
		}
	}
	return stamp
}
