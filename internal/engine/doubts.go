package engine

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// maxDoubtPeriods bounds the periods that are remembered. Past it, the nearest two are joined,
// which errs towards doubt.
const maxDoubtPeriods = 256

// doubtTracker finds the damage that rests on doubted readings and on gaps. That is the creep of such a time,
// and the fatigue of every cycle that turns within it.
type doubtTracker struct {
	wiring *wiring
	// wallMargin widens a doubt on a wall's thermocouple, as a reading shapes the bore's temperature around its time.
	wallMargin int64

	causes  []cause
	periods []doubtPeriod // in the order of their ends
	creep   float64       // all that was settled by the previous step
	// undecided is the creep of the latest steps, which a doubt may yet reach back to.
	undecided float64
}

// cause is one channel's gaps, or its doubts for one reason, with the final damage that rests on them.
type cause struct {
	channel string
	reason  ingest.Reason // empty for gaps
	creep   float64
	fatigue map[float64]float64 // by the angle around the section
}

func (c *cause) String() string {
	if c.reason == "" {
		return "gaps in " + c.channel
	}
	return fmt.Sprintf("doubted readings of %s (%s)", c.channel, c.reason)
}

type doubtPeriod struct {
	from, to int64
	cause    int
}

func newDoubtTracker(settings *plant.Point, wiring *wiring) doubtTracker {
	const roomTemperature = 20
	var margin time.Duration
	for _, wall := range settings.Walls {
		margin = max(margin, wall.Model.LookAhead(roomTemperature))
	}
	return doubtTracker{wiring: wiring, wallMargin: int64(margin)}
}

// take attributes what a step has settled: the creep, which is given as a total, and the cycles that it has booked.
func (t *doubtTracker) take(s *step, settledCreep float64, booked []result.Cycle) {
	creep := max(0, settledCreep-t.creep)
	t.creep = settledCreep
	blamed := -1
	for _, d := range s.doubts {
		blamed = t.note(d)
		if d.from < s.previous {
			t.causes[blamed].creep += t.undecided
			t.undecided = 0
		}
	}
	if s.missing != noSignal {
		blamed = t.note(doubt{signal: s.missing, from: s.previous, to: s.time})
	} else if s.chargesGap {
		blamed = t.latestGapCause()
	}
	switch {
	case blamed >= 0:
		t.causes[blamed].creep += creep
	case s.mayBeDoubted:
		t.undecided += creep
	}
	if !s.mayBeDoubted {
		t.undecided = 0
	}
	t.book(booked)
}

func (t *doubtTracker) book(cycles []result.Cycle) {
	if len(t.periods) == 0 {
		return
	}
	for i := range cycles {
		if cause := t.causeOf(&cycles[i]); cause != nil {
			cause.fatigue[angleOrZero(cycles[i].Angle)] += cycles[i].Damage
		}
	}
}

func angleOrZero(angle *float64) float64 {
	if angle == nil {
		return 0
	}
	return *angle
}

// note remembers a doubt, or a gap if it has no reason, and returns the index of its cause.
func (t *doubtTracker) note(d doubt) int {
	period := doubtPeriod{from: d.from, to: d.to, cause: t.causeIndex(t.wiring.name(d.signal), d.reason)}
	if d.reason != "" && t.wiring.bank.Channel(d.signal).IsTemperature() {
		period.from -= t.wallMargin
		period.to += t.wallMargin
	}
	// Only the latest few periods can be open: one for each signal.
	for i := len(t.periods) - 1; i >= max(0, len(t.periods)-len(t.wiring.bank.Tracks)); i-- {
		if open := &t.periods[i]; open.cause == period.cause && period.from <= open.to && period.to >= open.from {
			open.from, open.to = min(open.from, period.from), max(open.to, period.to)
			return period.cause
		}
	}
	t.periods = append(t.periods, period)
	if len(t.periods) > maxDoubtPeriods {
		t.joinNearest()
	}
	return period.cause
}

func (t *doubtTracker) causeIndex(channel string, reason ingest.Reason) int {
	index := slices.IndexFunc(t.causes, func(c cause) bool { return c.channel == channel && c.reason == reason })
	if index < 0 {
		t.causes = append(t.causes, cause{channel: channel, reason: reason, fatigue: map[float64]float64{}})
		return len(t.causes) - 1
	}
	return index
}

func (t *doubtTracker) latestGapCause() int {
	for _, period := range slices.Backward(t.periods) {
		if t.causes[period.cause].reason == "" {
			return period.cause
		}
	}
	return t.causeIndex(t.wiring.name(0), "")
}

// joinNearest makes one period of the two that lie nearest each other. It keeps the cause of the later.
func (t *doubtTracker) joinNearest() {
	nearest := 1
	distance := func(i int) int64 { return t.periods[i].from - t.periods[i-1].to }
	for i := 2; i < len(t.periods); i++ {
		if distance(i) < distance(nearest) {
			nearest = i
		}
	}
	earlier, later := t.periods[nearest-1], &t.periods[nearest]
	later.from, later.to = min(earlier.from, later.from), max(earlier.to, later.to)
	t.periods = slices.Delete(t.periods, nearest-1, nearest)
}

// causeOf returns what a cycle rests on, or nil.
func (t *doubtTracker) causeOf(c *result.Cycle) *cause {
	start, end := c.Start.UnixNano(), c.End.UnixNano()
	for _, p := range slices.Backward(t.periods) {
		if p.to+t.wallMargin < start { // the periods before it end sooner still
			break
		}
		if start >= p.from && start <= p.to || end >= p.from && end <= p.to {
			return &t.causes[p.cause]
		}
	}
	return nil
}

// report adds the damage at the worst spot that rests on each cause, open cycles included.
func (t *doubtTracker) report(f *findings) {
	r := &f.result
	on := &r.RestsOn
	all := t.clone()
	all.book(f.openCycles)
	var most float64
	for i := range all.causes {
		c := &all.causes[i]
		fatigue := c.fatigue[angleOrZero(r.Angle)]
		if c.reason == "" {
			on.GapFatigue += fatigue
			on.GapCreep += c.creep
		} else {
			on.DoubtedFatigue += fatigue
			on.DoubtedCreep += c.creep
		}
		if fatigue+c.creep > most {
			most = fatigue + c.creep
			on.Cause = c.String()
		}
	}
	if r.Recent.Cycle != nil {
		if c := t.causeOf(r.Recent.Cycle); c != nil {
			on.CycleCause = c.String()
		}
	}
}

func warnOfDoubtedDamage(w *warnings, r *result.Result, envelope damage.Envelope) {
	share := r.DoubtedUsage(envelope) / r.Usage
	w.addIf(share >= result.NotableShare, "rests_on_doubt",
		"%.0f%% of the usage rests on doubted readings or on gaps, mostly on %s", 100*share, r.RestsOn.Cause)
}

func (t *doubtTracker) clone() doubtTracker {
	clone := *t
	clone.periods = slices.Clone(t.periods)
	clone.causes = convertAll(t.causes, func(c cause) cause {
		c.fatigue = maps.Clone(c.fatigue)
		return c
	})
	return clone
}

func (t *doubtTracker) save(record *format2.PointRecord) {
	stored := &record.Doubts
	stored.Undecided = t.undecided
	for _, c := range t.causes {
		storedCause := format2.PointCause{Channel: c.channel, Reason: string(c.reason), Creep: c.creep}
		for _, angle := range slices.Sorted(maps.Keys(c.fatigue)) {
			damage := format2.PointAngleDamage{Angle: angle, Damage: c.fatigue[angle]}
			storedCause.Fatigue = append(storedCause.Fatigue, damage)
		}
		stored.Causes = append(stored.Causes, storedCause)
	}
	for _, p := range t.periods {
		stored.Periods = append(stored.Periods, format2.PointDoubtPeriod{From: p.from, To: p.to, Cause: p.cause})
	}
}

// restore also takes the creep that is settled, and the cycles that were booked as the stored paths were closed.
func (t *doubtTracker) restore(record *format2.PointRecord, settledCreep float64, booked []result.Cycle) error {
	t.creep = settledCreep
	t.undecided = record.Doubts.Undecided
	for _, stored := range record.Doubts.Causes {
		c := cause{channel: stored.Channel, reason: ingest.Reason(stored.Reason), creep: stored.Creep}
		c.fatigue = map[float64]float64{}
		for _, each := range stored.Fatigue {
			c.fatigue[each.Angle] = each.Damage
		}
		t.causes = append(t.causes, c)
	}
	for _, p := range record.Doubts.Periods {
		if p.Cause < 0 || p.Cause >= len(t.causes) {
			return damaged(fmt.Errorf("a period of doubt names cause %d of %d", p.Cause, len(t.causes)))
		}
		t.periods = append(t.periods, doubtPeriod{from: p.From, to: p.To, cause: p.Cause})
	}
	t.book(booked)
	return nil
}
