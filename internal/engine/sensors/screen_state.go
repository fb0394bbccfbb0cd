package sensors

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// Save returns what the Screen remembers and holds back.
func (s *Screen) Save() format2.PointScreen {
	f := s.failures
	stored := format2.PointScreen{Times: s.times, Failures: f.Count, Channel: f.Channel, Time: f.Time, Cause: f.Cause}
	for i := range s.checks {
		stored.Checks = append(stored.Checks, s.checks[i].stored())
	}
	for _, r := range s.readings {
		stored.Readings = append(stored.Readings, StoreSignal(Signal{Reading: r}))
	}
	return stored
}

// Restore gives a new Screen what one saved. Unless that had the same Bank, it takes only the failures.
func (s *Screen) Restore(stored *format2.PointScreen, sameBank bool) error {
	s.failures = Failures{Count: stored.Failures, Channel: stored.Channel, Time: stored.Time, Cause: stored.Cause}
	if !sameBank || len(stored.Checks) == 0 {
		return nil
	}
	if len(stored.Checks) != len(s.checks) || len(stored.Readings) != len(stored.Times)*len(s.checks) {
		return fmt.Errorf("it has %d checks and %d readings for %d steps of %d signals",
			len(stored.Checks), len(stored.Readings), len(stored.Times), len(s.checks))
	}
	for i := range s.checks {
		s.checks[i].restore(&stored.Checks[i])
	}
	s.times = stored.Times
	for _, signal := range stored.Readings {
		s.readings = append(s.readings, RestoreSignal(signal).Reading)
	}
	return nil
}

func (c *check) stored() format2.PointCheck {
	stored := format2.PointCheck{Belief: int(c.belief), Since: c.since, Shifted: c.shifted}
	t := c.thermometer
	if t == nil {
		stored.Low, stored.High, stored.Latest = c.span.low, c.span.high, c.span.last
		stored.Lone = c.span.lone
		s := &c.shunt
		stored.Shunt = format2.PointDeclaredShunt{Last: s.last, Foot: s.foot, Sudden: s.sudden, Step: s.step}
		return stored
	}
	stored.Last = t.last.stored()
	stored.Reference = t.reference.stored()
	stored.Pinned = t.pinned.stored()
	stored.Level = t.level.stored()
	stored.Unconfirmed = t.unconfirmed.stored()
	stored.Believed, stored.Hottest = t.believed, t.hottest
	stored.Moving, stored.ByStep, stored.Attended = t.moving, t.byStep, t.attended
	stored.Step, stored.Stood = t.step, t.stood
	return stored
}

func (c *check) restore(stored *format2.PointCheck) {
	c.belief, c.since, c.shifted = belief(stored.Belief), stored.Since, stored.Shifted
	if c.thermometer == nil {
		c.span.low, c.span.high, c.span.last = stored.Low, stored.High, stored.Latest
		c.span.lone = stored.Lone
		if s := stored.Shunt; c.shunt.size > 0 {
			c.shunt = shunt{size: c.shunt.size, last: s.Last, foot: s.Foot, sudden: s.Sudden, step: s.Step}
		}
		return
	}
	c.thermometer.thermometerState = thermometerState{
		last:        restoreTimed(stored.Last),
		reference:   restoreTimed(stored.Reference),
		pinned:      restoreTimed(stored.Pinned),
		level:       restoreTimed(stored.Level),
		unconfirmed: restoreTimed(stored.Unconfirmed),
		believed:    stored.Believed,
		hottest:     stored.Hottest,
		step:        stored.Step,
		stood:       stored.Stood,
		moving:      stored.Moving,
		byStep:      stored.ByStep,
		attended:    stored.Attended,
	}
}

func (t timed) stored() format1.PointTimedValue {
	return format1.PointTimedValue{Value: t.value, Time: t.time}
}

func restoreTimed(stored format1.PointTimedValue) timed {
	return timed{value: stored.Value, time: stored.Time}
}
