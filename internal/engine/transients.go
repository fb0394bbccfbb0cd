package engine

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// leastMove, in K, is how far the temperature must change to count as moving.
// The rate of a move is taken over at least half of that, which keeps it clear of noise.
const leastMove = 10

// transientDetector finds starts, stops, trips and shocks. It follows the temperature in moves. A run of moves with no
// long pause is a transient, and a transient that is large enough is an event.
type transientDetector struct {
	settings *plant.Point

	started  bool
	moveEnd  timedValue // where the last move ended
	lastNear timedValue // the latest value within half a move of that, where the next move begins
	latest   float64

	moving    bool
	transient transient // the one under way, if it is moving
	events    eventSums
}

// transient is a run of moves.
type transient struct {
	from                     timedValue
	low, high                float64
	fastestRise, fastestFall float64     // in K/min, both positive
	damageBefore             life.Damage // the point's, when it began
}

// eventSums sums up the events that have ended, for [result.Duty].
type eventSums struct {
	starts, stops, trips, shocks int
	startFrom, startTo           float64 // temperatures
	startRamp, stopRamp          float64 // K/min
	rampFatigue                  float64 // of starts and stops
	tripFatigue                  float64
}

// take follows a step's temperature. The profile is that of the previous step, or nil.
// Finding the damage that has been counted is costly, so it asks only when a transient begins or an event ends.
func (d *transientDetector) take(s *step, profile *wall.Profile, counted func() life.Damage, out *result.Output) {
	if len(d.settings.Thermometers) == 0 || s.repeating || math.IsNaN(s.temperature.value) {
		return
	}
	now := timedValue{value: s.temperature.value, time: s.time}
	out.Peaks = out.Peaks.With(result.Peaks{Known: true, Temperature: now.value})
	if d.settings.Inner && profile != nil {
		now.value = profile.Bore // it moves before the outer face does
	}

	settled := now.time-d.moveEnd.time > int64(d.settings.Events.Settle)
	if d.moving && (settled || now.time-d.transient.from.time > day) {
		d.endTransient(counted, out)
	}
	distance := math.Abs(now.value - d.moveEnd.value)
	switch {
	case !d.started:
		d.started = true
		d.moveEnd, d.lastNear = now, now
	case distance <= leastMove/2:
		d.lastNear = now
	case distance >= leastMove:
		if !d.moving {
			d.beginTransient(counted())
		}
		d.move(now, out)
	}
	d.latest = now.value
	d.transient.low = min(d.transient.low, now.value)
	d.transient.high = max(d.transient.high, now.value)
}

func (d *transientDetector) beginTransient(counted life.Damage) {
	temperature := d.moveEnd.value
	d.moving = true
	d.transient = transient{
		from:         timedValue{value: temperature, time: d.lastNear.time},
		low:          temperature,
		high:         temperature,
		damageBefore: counted,
	}
}

func (d *transientDetector) move(to timedValue, out *result.Output) {
	rate := (to.value - d.lastNear.value) / time.Duration(to.time-d.lastNear.time).Minutes()
	d.transient.fastestRise = max(d.transient.fastestRise, rate)
	d.transient.fastestFall = max(d.transient.fastestFall, -rate)
	d.moveEnd, d.lastNear = to, to
	out.Peaks.Ramp = max(out.Peaks.Ramp, math.Abs(rate))
}

func (d *transientDetector) endTransient(counted func() life.Damage, out *result.Output) {
	event, ok := d.event(counted)
	if ok {
		out.Events = append(out.Events, event)
		d.events.add(&event)
	}
	d.moving = false
}

// event returns the transient under way, if there is one and it amounts to an event.
func (d *transientDetector) event(counted func() life.Damage) (result.Event, bool) {
	t := &d.transient
	e := result.Event{
		Start: timestamp.Time(t.from.time),
		End:   timestamp.Time(d.moveEnd.time),
		From:  t.from.value,
		To:    d.latest,
		Swing: t.high - t.low,
		Ramp:  max(t.fastestRise, t.fastestFall),
	}
	e.Kind = classify(&e, t.fastestFall, &d.settings.Events)
	if !d.moving || e.Kind == "" {
		return result.Event{}, false
	}
	added := minus(counted(), t.damageBefore)
	e.Damage = life.Damage{Fatigue: max(0, added.Fatigue), Creep: max(0, added.Creep)}
	e.Cost = e.Fatigue + e.Creep
	return e, true
}

// classify returns no kind for a transient that is too small to be an event.
func classify(e *result.Event, fastestFall float64, limits *plant.Events) result.EventKind {
	switch {
	case e.To-e.From >= limits.Start:
		return result.Start
	case e.From-e.To >= limits.Start && fastestFall >= limits.Fast:
		return result.Trip
	case e.From-e.To >= limits.Start:
		return result.Stop
	case e.Swing >= limits.Shock && e.Ramp >= limits.Fast:
		return result.Shock
	case e.Swing >= limits.Start:
		return result.Swing
	}
	return ""
}

func (s *eventSums) add(e *result.Event) {
	switch e.Kind {
	case result.Start:
		s.starts++
		s.startFrom += e.From
		s.startTo += e.To
		s.startRamp += e.Ramp
		s.rampFatigue += e.Fatigue
	case result.Stop:
		s.stops++
		s.stopRamp += e.Ramp
		s.rampFatigue += e.Fatigue
	case result.Trip:
		s.trips++
		s.tripFatigue += e.Fatigue
	case result.Shock:
		s.shocks++
	}
}

func (d *transientDetector) report(r *result.Result) {
	r.Duty.Starts = d.events.starts
	r.Duty.Stops = d.events.stops
	r.Duty.Trips = d.events.trips
	r.Duty.Shocks = d.events.shocks
	r.Duty.StartFrom = d.events.startFrom
	r.Duty.StartTo = d.events.startTo
	r.Duty.StartRamp = d.events.startRamp
	r.Duty.StopRamp = d.events.stopRamp
	r.Duty.Ramped = d.events.rampFatigue
	r.Duty.Tripped = d.events.tripFatigue
}

func (d *transientDetector) save(record *format2.PointRecord) {
	record.History.Motion = format1.PointMotion{
		Known:   d.started,
		Anchor:  storeTimedValue(d.moveEnd),
		Near:    storeTimedValue(d.lastNear),
		Latest:  d.latest,
		Moving:  d.moving,
		From:    storeTimedValue(d.transient.from),
		Low:     d.transient.low,
		High:    d.transient.high,
		Rising:  d.transient.fastestRise,
		Fallen:  d.transient.fastestFall,
		Counted: storeDamage(d.transient.damageBefore),
	}
	duty := &record.History.Duty
	duty.Starts = d.events.starts
	duty.Stops = d.events.stops
	duty.Trips = d.events.trips
	duty.Shocks = d.events.shocks
	duty.Cold = d.events.startFrom
	duty.Hot = d.events.startTo
	duty.StartRamp = d.events.startRamp
	duty.StopRamp = d.events.stopRamp
	duty.Ramped = d.events.rampFatigue
	duty.Tripped = d.events.tripFatigue
}

func (d *transientDetector) restore(record *format2.PointRecord) {
	motion := &record.History.Motion
	d.started = motion.Known
	d.moveEnd = restoreTimedValue(motion.Anchor)
	d.lastNear = restoreTimedValue(motion.Near)
	d.latest = motion.Latest
	d.moving = motion.Moving
	d.transient = transient{
		from:         restoreTimedValue(motion.From),
		low:          motion.Low,
		high:         motion.High,
		fastestRise:  motion.Rising,
		fastestFall:  motion.Fallen,
		damageBefore: restoreDamage(motion.Counted),
	}
	duty := &record.History.Duty
	d.events = eventSums{
		starts:      duty.Starts,
		stops:       duty.Stops,
		trips:       duty.Trips,
		shocks:      duty.Shocks,
		startFrom:   duty.Cold,
		startTo:     duty.Hot,
		startRamp:   duty.StartRamp,
		stopRamp:    duty.StopRamp,
		rampFatigue: duty.Ramped,
		tripFatigue: duty.Tripped,
	}
}
