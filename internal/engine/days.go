package engine

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	day = int64(24 * time.Hour)
	// week is the time over which the recent rate of usage is taken.
	week = 7 * day
	// maxPeriods bounds the history that a forecast rests on. Past it, neighbouring periods are merged.
	maxPeriods = 128
)

// totals is where a point stands after its latest step.
type totals struct {
	time        int64
	damage      life.Damage // open cycles included, and earlier service left out
	usage       float64
	unmonitored int64 // nanoseconds
}

// dailyHistory follows damage over time, in bounded memory. A day runs from the last step of one UTC day to the last
// step of the next that has data. Its slices are never changed in place, so copies may share them.
type dailyHistory struct {
	midnight int64 // the next, at which the open day ends

	// These are the totals when the open day began.
	since       int64
	damage      life.Damage
	unmonitored int64

	recent      []result.Day  // the last week
	periods     []life.Period // the whole record
	periodHours float64       // the length at which the last period is full; zero while each is one day
}

// take closes the open day if a step lies beyond it. Finding the totals is costly, so it asks only then.
func (d *dailyHistory) take(s *step, current func() totals, out *result.Output) {
	if s.first {
		d.since = s.time
	} else if s.time < d.midnight {
		return
	}
	d.midnight = floorTime(s.time, day) + day
	if s.previous != d.since && !s.repeating {
		out.Days = append(out.Days, d.closeDay(current()))
	}
}

func (d *dailyHistory) openDay(now totals) result.Day {
	return result.Day{
		Start:     timestamp.Time(d.since),
		End:       timestamp.Time(now.time),
		Monitored: hours(now.time - d.since - (now.unmonitored - d.unmonitored)),
		Damage:    minus(now.damage, d.damage),
		Usage:     now.usage,
	}
}

func (d *dailyHistory) closeDay(now totals) result.Day {
	closed := d.openDay(now)
	d.since = now.time
	d.damage = now.damage
	d.unmonitored = now.unmonitored

	// Half a day of margin keeps seven days, whatever the times of their last steps.
	oldest := now.time - week + day/2
	d.recent = append(slices.Clip(d.recent), closed)
	for d.recent[0].End.UnixNano() < oldest {
		d.recent = d.recent[1:]
	}
	d.addPeriod(closed.Period())
	return closed
}

// addPeriod adds a day to the last period or, if that is full, starts another. When there are too many, it merges them
// in pairs, and periods are twice as long from then on.
func (d *dailyHistory) addPeriod(next life.Period) {
	const halfDay, twoDays = 12, 48 // hours
	periods := slices.Clone(d.periods)
	count := len(periods)
	switch {
	case count > 0 && periods[count-1].Hours < d.periodHours-halfDay:
		next = joinPeriods(periods[count-1], next)
		periods = periods[:count-1]
	case count == maxPeriods:
		for i := range count / 2 {
			periods[i] = joinPeriods(periods[2*i], periods[2*i+1])
		}
		periods = periods[:count/2]
		d.periodHours = max(twoDays, 2*d.periodHours)
	}
	periods = append(periods, next)
	d.periods = periods
}

func joinPeriods(a, b life.Period) life.Period {
	return life.Period{Hours: a.Hours + b.Hours, Monitored: a.Monitored + b.Monitored, Damage: plus(a.Damage, b.Damage)}
}

// report gives the rate of usage in the last week, and the pace of the whole record.
// The result must have the [firstRelaxation.correction] in place of its pace.
func (d *dailyHistory) report(r *result.Result, now totals, envelope damage.Envelope) {
	today := d.openDay(now).Period()
	lastWeek := today
	for _, past := range d.recent {
		lastWeek = joinPeriods(lastWeek, past.Period())
	}
	usage := envelope.Usage(max(0, lastWeek.Fatigue), max(0, lastWeek.Creep))
	r.Recent.UsageRate = usage * result.HoursPerYear / max(lastWeek.Hours, hours(week))

	correction := r.Life.Pace
	history := append(slices.Clip(d.periods), today)
	levelCreep(history, -correction.Rate.Creep*correction.Monitored)
	r.Life.Pace = life.Estimate(history, envelope)
	if r.Life.Pace.Monitored > 0 {
		r.Life.Pace.Rate.Creep += max(0, correction.Rate.Creep)
		r.Life.Pace.Unseen.Creep += correction.Unseen.Creep
	}
}

// levelCreep takes some creep, if that is positive, off the periods in which it grew fastest.
func levelCreep(history []life.Period, excess float64) {
	if !(excess > 0) {
		return
	}
	var low, high float64 // the rate that is left lies between them
	for _, p := range history {
		if p.Hours > 0 {
			high = max(high, p.Creep/p.Hours)
		}
	}
	const halvings = 50
	for range halvings {
		rate := (low + high) / 2
		var above float64
		for _, p := range history {
			above += max(0, p.Creep-rate*p.Hours)
		}
		if above > excess {
			low = rate
		} else {
			high = rate
		}
	}
	for i := range history {
		history[i].Creep = min(history[i].Creep, high*history[i].Hours)
	}
}

func (d *dailyHistory) save(record *format2.PointRecord) {
	record.History.Chronicle = format1.PointChronicle{
		Due:         d.midnight,
		Since:       d.since,
		Counted:     storeDamage(d.damage),
		Unmonitored: d.unmonitored,
		Periods:     convertAll(d.periods, storePeriod),
		Width:       d.periodHours,
		Recent:      convertAll(d.recent, storeDay),
	}
}

func (d *dailyHistory) restore(record *format2.PointRecord) {
	stored := &record.History.Chronicle
	*d = dailyHistory{
		midnight:    stored.Due,
		since:       stored.Since,
		damage:      restoreDamage(stored.Counted),
		unmonitored: stored.Unmonitored,
		periods:     convertAll(stored.Periods, restorePeriod),
		periodHours: stored.Width,
		recent:      convertAll(stored.Recent, restoreDay),
	}
}

func storeDay(d result.Day) format1.PointDay {
	return format1.PointDay{
		Start:     d.Start,
		End:       d.End,
		Monitored: d.Monitored,
		Damage:    storeDamage(d.Damage),
		Usage:     d.Usage,
	}
}

func restoreDay(d format1.PointDay) result.Day {
	return result.Day{
		Start:     d.Start,
		End:       d.End,
		Monitored: d.Monitored,
		Damage:    restoreDamage(d.Damage),
		Usage:     d.Usage,
	}
}

func storePeriod(p life.Period) format1.PointPeriod {
	return format1.PointPeriod{Hours: p.Hours, Monitored: p.Monitored, Damage: storeDamage(p.Damage)}
}

func restorePeriod(p format1.PointPeriod) life.Period {
	return life.Period{Hours: p.Hours, Monitored: p.Monitored, Damage: restoreDamage(p.Damage)}
}

func storeDamage(d life.Damage) format1.PointDamage {
	return format1.PointDamage{Fatigue: d.Fatigue, Creep: d.Creep}
}

func restoreDamage(d format1.PointDamage) life.Damage {
	return life.Damage{Fatigue: d.Fatigue, Creep: d.Creep}
}
