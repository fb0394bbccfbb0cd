package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// conditions finds each step's temperature, pressure and reference stress.
type conditions struct {
	settings     *plant.Point
	wiring       *wiring
	hasReference bool // the creep of the reference stress is assessed
	reference    memo // by pressure

	temperature, pressure timedValue // the latest that were known
}

func newConditions(settings *plant.Point, wiring *wiring) conditions {
	return conditions{settings: settings, wiring: wiring, hasReference: plant.ReferenceObstacle(settings) == ""}
}

func (c *conditions) read(s *step) {
	if s.first {
		c.temperature = timedValue{value: math.NaN(), time: s.time}
		c.pressure = timedValue{value: math.NaN(), time: s.time}
	}
	s.temperature.value, s.temperature.gap = c.hottest(s)
	s.temperature.hold(&c.temperature, s.time)
	s.measured = len(c.wiring.thermometers) == 0
	for _, i := range c.wiring.thermometers {
		s.measured = s.measured || s.signals[i].Sampled
	}
	s.pressure.value, s.pressure.gap = c.pressureAt(s)
	s.pressure.hold(&c.pressure, s.time)
	s.referenceStress = 0
	if c.hasReference {
		s.referenceStress = c.referenceStress(c.pressure.value)
	}
}

// hold keeps a condition's value if it has one, and gives the condition the latest that was kept.
func (c *condition) hold(latest *timedValue, at int64) {
	if math.IsNaN(c.value) {
		c.latest = *latest
		return
	}
	known := timedValue{value: c.value, time: at}
	*latest = known
	c.latest = known
}

// hottest is the highest temperature that is known. It has a gap only if every thermometer has.
func (c *conditions) hottest(s *step) (temperature float64, gap bool) {
	temperature = constant(&c.settings.Temperature)
	gap = math.IsNaN(temperature) && len(c.wiring.thermometers) > 0
	for _, i := range c.wiring.thermometers {
		signal := &s.signals[i]
		gap = gap && signal.Gap
		if signal.Value > temperature || math.IsNaN(temperature) {
			temperature = signal.Value
		}
	}
	return temperature, gap
}

func (c *conditions) pressureAt(s *step) (pressure float64, gap bool) {
	if c.wiring.pressure == noSignal {
		return constant(&c.settings.Pressure), false
	}
	signal := &s.signals[c.wiring.pressure]
	return signal.Value, signal.Gap
}

// constant is an input's value if it is a constant, and otherwise NaN.
func constant(input *plant.Input) float64 {
	if input.Constant == nil {
		return math.NaN()
	}
	return *input.Constant
}

func (c *conditions) referenceStress(pressure float64) float64 {
	if !c.reference.holds(pressure) {
		c.reference.set(pressure, referenceStress(c.settings, pressure))
	}
	return c.reference.value
}

func referenceStress(settings *plant.Point, pressure float64) float64 {
	sustained := math.Abs(settings.SustainedStress)
	if !settings.Pressure.Given() {
		return sustained
	}
	return settings.Pipe.ReferenceStress(settings.CreepIndex*pressure, sustained)
}

func (c *conditions) report(r *result.Result, t *timeline) {
	if t.started && knownTemperature(c.temperature.value) {
		r.Recent.Temperature = new(c.temperature.value)
	}
}

func (c *conditions) save(record *format2.PointRecord) {
	record.History.Temperature = storeTimedValue(c.temperature)
	record.History.Pressure = storeTimedValue(c.pressure)
}

func (c *conditions) restore(record *format2.PointRecord) {
	c.temperature = restoreTimedValue(record.History.Temperature)
	c.pressure = restoreTimedValue(record.History.Pressure)
}

func storeTimedValue(v timedValue) format1.PointTimedValue {
	return format1.PointTimedValue{Value: v.value, Time: v.time}
}

func restoreTimedValue(v format1.PointTimedValue) timedValue {
	return timedValue{value: v.Value, time: v.Time}
}
