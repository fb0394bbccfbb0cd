package engine

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// stride, in K, is how far the temperature must move to count as moving. Its rate is taken over at least half of that, clear of noise.
const stride = 10

// motion follows the temperature in strides. A run of them with no long pause is an episode, which may prove an event.
type motion struct {
	Known        bool
	Anchor, Near held // the end of the last stride, and the latest value within half a stride of it
	Latest       float64

	Moving                    bool
	From                      held
	Low, High, Rising, Fallen float64 // the last two are the fastest rates
	Counted                   life.Damage
}

// followMotion takes a known temperature. It must come before a step's strain is counted, so that an event's cost includes that step.
func (p *Point) followMotion(at int64, temperature float64, first bool) {
	h, m := &p.history, &p.history.Motion
	if creep := h.Creep.Rate * time.Duration(at-h.Last).Hours(); creep > 0 {
		h.Duty.Creep, h.Duty.CreepHeat = h.Duty.Creep+creep, h.Duty.CreepHeat+creep*temperature
		if p.Settings.Pressure.Given() && !math.IsNaN(h.Pressure.Value) {
			h.Duty.CreepPressure += creep * h.Pressure.Value
		}
	}
	if len(p.thermometers) == 0 || p.repeated != nil {
		return
	}
	p.output.Peaks = p.output.Peaks.With(result.Peaks{Known: true, Temperature: temperature})
	if len(p.walls) > 0 && p.Settings.Inner && !first && p.course.Walls[0].Seen {
		temperature = p.course.Walls[0].Profile.Bore // it moves before the outer face does
	}
	now := held{temperature, at}
	if m.Moving && (at-m.Anchor.Time > int64(p.Settings.Events.Settle) || at-m.From.Time > day) {
		p.endEpisode()
	}
	switch distance := math.Abs(temperature - m.Anchor.Value); {
	case !m.Known:
		m.Known, m.Anchor, m.Near = true, now, now
	case distance <= stride/2:
		m.Near = now
	case distance >= stride:
		p.takeStride(now)
	}
	m.Latest, m.Low, m.High = temperature, min(m.Low, temperature), max(m.High, temperature)
}

func (p *Point) takeStride(now held) {
	m := &p.history.Motion
	if !m.Moving {
		s := p.standing(0)
		m.Moving, m.From, m.Counted = true, held{m.Anchor.Value, m.Near.Time}, p.counted(&s)
		m.Low, m.High, m.Rising, m.Fallen = m.Anchor.Value, m.Anchor.Value, 0, 0
	}
	rate := (now.Value - m.Near.Value) / time.Duration(now.Time-m.Near.Time).Minutes()
	m.Rising, m.Fallen, m.Anchor, m.Near = max(m.Rising, rate), max(m.Fallen, -rate), now, now
	p.output.Peaks.Ramp = max(p.output.Peaks.Ramp, math.Abs(rate))
}

// episode returns the episode so far, without its cost. It has a kind if it amounts to an event.
func (p *Point) episode() result.Event {
	m, limits := &p.history.Motion, &p.Settings.Events
	e := result.Event{Start: timestamp.Time(m.From.Time), End: timestamp.Time(m.Anchor.Time), From: m.From.Value, To: m.Latest, Swing: m.High - m.Low, Ramp: max(m.Rising, m.Fallen)}
	switch {
	case e.To-e.From >= limits.Start:
		e.Kind = result.Start
	case e.From-e.To >= limits.Start && m.Fallen >= limits.Fast:
		e.Kind = result.Trip
	case e.From-e.To >= limits.Start:
		e.Kind = result.Stop
	case e.Swing >= limits.Shock && e.Ramp >= limits.Fast:
		e.Kind = result.Shock
	case e.Swing >= limits.Start:
		e.Kind = result.Swing
	}
	return e
}

// event returns the episode so far, if it amounts to one.
func (p *Point) event(s *standing) (result.Event, bool) {
	e, m, now := p.episode(), &p.history.Motion, p.counted(s)
	e.Damage = life.Damage{Fatigue: max(0, now.Fatigue-m.Counted.Fatigue), Creep: max(0, now.Creep-m.Counted.Creep)}
	e.Cost = e.Fatigue + e.Creep
	return e, m.Moving && e.Kind != ""
}

func (p *Point) endEpisode() {
	defer func() { p.history.Motion.Moving = false }()
	if p.episode().Kind == "" { // which spares counting the open cycles
		return
	}
	s := p.standing(0)
	e, _ := p.event(&s)
	p.output.Events = append(p.output.Events, e)
	switch d := &p.history.Duty; e.Kind {
	case result.Start:
		d.Starts, d.Cold, d.Hot, d.StartRamp, d.Ramped = d.Starts+1, d.Cold+e.From, d.Hot+e.To, d.StartRamp+e.Ramp, d.Ramped+e.Fatigue
	case result.Stop:
		d.Stops, d.StopRamp, d.Ramped = d.Stops+1, d.StopRamp+e.Ramp, d.Ramped+e.Fatigue
	case result.Trip:
		d.Trips, d.Tripped = d.Trips+1, d.Tripped+e.Fatigue
	case result.Shock:
		d.Shocks++
	}
}
