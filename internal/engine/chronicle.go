package engine

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	day = int64(24 * time.Hour)
	// keptPeriods bounds the history that a forecast rests on. Past it, neighbours are merged.
	keptPeriods = 128
	// lately is the time over which the damage rate is taken.
	lately = 7 * day
)

// chronicle follows damage over time, in bounded room. Its slices are never changed in place, so copies may share them.
type chronicle struct {
	Due         int64 // when the open day ends
	Since       int64 // its start
	Counted     life.Damage
	Unmonitored int64 // both as of that start

	Periods []life.Period
	Width   float64 // the hours at which the last period is full
	Recent  []result.Day
}

// counted is the damage so far, without that of earlier service.
func (p *Point) counted(s *standing) life.Damage {
	t := &s.spots[s.worst]
	return life.Damage{Fatigue: t.Damage.value(), Creep: p.history.Creep.value() + t.localCreep()}
}

func (p *Point) openDay(s *standing) result.Day {
	h, c, now := &p.history, &p.history.Chronicle, p.counted(s)
	return result.Day{
		Start: timestamp.Time(c.Since), End: timestamp.Time(h.Last), Usage: s.usage,
		Monitored: time.Duration(h.Last - c.Since - (h.Coverage.Unmonitored - c.Unmonitored)).Hours(),
		Damage:    life.Damage{Fatigue: now.Fatigue - c.Counted.Fatigue, Creep: now.Creep - c.Counted.Creep},
	}
}

// turnDay must come before a step is counted.
func (p *Point) turnDay(at int64, first bool) {
	h, c := &p.history, &p.history.Chronicle
	c.Due = at - (at%day+day)%day + day
	if first {
		c.Since = at
	}
	if h.Last == c.Since || p.repeated != nil {
		return
	}
	s := p.standing(0)
	d := p.openDay(&s)
	p.output.Days = append(p.output.Days, d)
	c.Since, c.Counted, c.Unmonitored = h.Last, p.counted(&s), h.Coverage.Unmonitored
	for c.Recent = append(slices.Clip(c.Recent), d); c.Recent[0].End.UnixNano() < h.Last-lately+day/2; {
		c.Recent = c.Recent[1:]
	}
	c.addPeriod(d.Period())
}

func (c *chronicle) addPeriod(next life.Period) {
	join := func(a, b life.Period) life.Period {
		return life.Period{Hours: a.Hours + b.Hours, Monitored: a.Monitored + b.Monitored, Damage: life.Damage{Fatigue: a.Fatigue + b.Fatigue, Creep: a.Creep + b.Creep}}
	}
	periods := slices.Clone(c.Periods)
	if n := len(periods); n > 0 && periods[n-1].Hours < c.Width-12 {
		periods, next = periods[:n-1], join(periods[n-1], next)
	} else if n == keptPeriods {
		for i := range n / 2 {
			periods[i] = join(periods[2*i], periods[2*i+1])
		}
		periods, c.Width = periods[:n/2], max(48, 2*c.Width)
	}
	periods = append(periods, next)
	c.Periods = periods
}

func (p *Point) lately(today result.Day, open []result.Cycle) result.Lately {
	h, week, hours := &p.history, today.Damage, today.Period().Hours
	for _, d := range h.Chronicle.Recent {
		week.Fatigue, week.Creep, hours = week.Fatigue+d.Fatigue, week.Creep+d.Creep, hours+d.Period().Hours
	}
	l := result.Lately{UsageRate: p.envelope().Usage(max(0, week.Fatigue), max(0, week.Creep)) * result.HoursPerYear / max(hours, time.Duration(lately).Hours())}
	if h.Started && knownTemperature(h.Temperature.Value) {
		l.Temperature = new(h.Temperature.Value)
	}
	if costliest := costliestSince(h.Last-day, h.Costliest, open); costliest.Damage > 0 {
		l.Cycle = &costliest
	}
	return l
}

func costliestSince(since int64, costliest result.Cycle, cycles []result.Cycle) result.Cycle {
	if costliest.Damage > 0 && costliest.End.UnixNano() < since {
		costliest = result.Cycle{}
	}
	for i := range cycles {
		if cycles[i].Damage > costliest.Damage && cycles[i].End.UnixNano() >= since {
			costliest = cycles[i]
		}
	}
	return costliest
}

// Counted is the damage so far, open cycles included, without that of earlier service.
func (p *Point) Counted() life.Damage { return p.counted(new(p.standing(0))) }
