package engine

import (
	"math"
	"time"
)

// creepIntegral is the time fraction ∫dt/t_r of the reference stress.
type creepIntegral struct {
	Total sum
	Seen  bool    // some step has had both temperature and pressure
	Since int64   // the time of the latest such step; until then, of the first step
	Rate  float64 // per hour, at that step
	Blind float64 // charged so far for the time after it
}

func (c *creepIntegral) value() float64 { return c.Total.value() + c.Blind }

func (p *Point) referenceStress(pressure float64) float64 {
	s, r := &p.Settings, &p.reference
	if !s.Pressure.Given() {
		return math.Abs(s.SustainedStress)
	}
	if !r.holds(pressure) {
		*r = memo{true, math.Float64bits(pressure), s.Pipe.ReferenceStress(s.CreepIndex*pressure, math.Abs(s.SustainedStress))}
	}
	return r.value
}

// integrateCreep returns the reference stress, or zero if there is none.
func (p *Point) integrateCreep(at int64, temperature, pressure input) float64 {
	h, c := &p.history, &p.history.Creep
	if p.Settings.LacksCreepLaw(temperature.value) && (h.Lawless == nil || temperature.value > *h.Lawless) {
		h.Lawless = new(temperature.value)
	}
	if p.creepObstacle != "" {
		c.Seen, c.Since = false, at
		return 0
	}
	m, stress := &p.Settings.Material, p.referenceStress(h.Pressure.Value)
	rate := m.Rupture.Law.Rate(stress, h.Temperature.Value)
	h.BeyondRupture = h.BeyondRupture || m.Creeps(temperature.value) && !m.Rupture.Covers(stress, temperature.value)
	if math.IsNaN(stress) {
		stress = 0
	}
	hours, stepHours := time.Duration(at-c.Since).Hours(), time.Duration(at-h.Last).Hours()
	worse := max(rate, c.Rate)
	switch {
	case math.IsNaN(temperature.value) || p.pressure >= 0 && math.IsNaN(pressure.value):
		// The missing input keeps its last value, and may not lower the rate.
		if c.Seen {
			c.Blind += worse * stepHours
		}
		return stress
	case !c.Seen:
		c.Total.add(c.Blind + rate*hours)
	case temperature.gap || pressure.gap || h.Coverage.Interrupted || c.Since != h.Last:
		c.Total.add(max(c.Blind+worse*stepHours, worse*hours)) // a gap costs the worse of its two ends
	default:
		c.Total.add((c.Rate + rate) / 2 * hours)
	}
	c.Seen, c.Since, c.Rate, c.Blind = true, at, rate, 0
	return stress
}
