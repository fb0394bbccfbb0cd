package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// referenceCreep is the mechanism of creep under the steady load: the time fraction ∫dt/t_r of the reference stress,
// by the trapezoidal rule. It is the same at every spot and by every model.
type referenceCreep struct {
	settings *plant.Point
	assessed bool // the settings give all that it needs

	// A step is complete if it has both temperature and pressure.
	total       sum     // up to the latest complete step
	hasComplete bool    // there is one
	since       int64   // its time; until there is one, that of the first step
	rate        float64 // per hour, at that step
	provisional float64 // the damage charged so far for the time after it
	beyondLaw   bool    // the stress or the temperature has passed the rupture law's range

	// These sums give the mean conditions of service, weighted by the creep that they caused.
	weight, weightedTemperature, weightedPressure float64
}

func newReferenceCreep(settings *plant.Point) *referenceCreep {
	return &referenceCreep{settings: settings, assessed: plant.ReferenceObstacle(settings) == ""}
}

func (c *referenceCreep) expose(s *step) {
	if s.first {
		c.since = s.time
	}
	if c.assessed {
		c.integrate(s)
	} else {
		c.hasComplete = false
		c.since = s.time
	}
	if c.rate > 0 && !math.IsNaN(s.temperature.value) {
		c.weighConditions(s)
	}
}

func (c *referenceCreep) integrate(s *step) {
	material := &c.settings.Material
	temperature := s.temperature.value
	if material.Creeps(temperature) && !material.Rupture.Covers(s.referenceStress, temperature) {
		c.beyondLaw = true
	}
	rate := material.Rupture.Law.Rate(s.referenceStress, s.temperature.latest.value)
	worseRate := max(rate, c.rate)
	elapsed := hours(s.time - c.since)

	lacksPressure := c.settings.Pressure.Channel != "" && math.IsNaN(s.pressure.value)
	switch {
	case math.IsNaN(temperature) || lacksPressure:
		// The missing input keeps its last value, and may not lower the rate.
		if c.hasComplete {
			c.provisional += worseRate * s.hours()
		}
		return
	case !c.hasComplete:
		c.total.add(c.provisional + rate*elapsed)
	case s.temperature.gap || s.pressure.gap || s.interrupted || c.since != s.previous:
		// A gap costs the rate at the worse of its two ends, or what was charged in it if that is more.
		c.total.add(max(c.provisional+worseRate*s.hours(), worseRate*elapsed))
	default:
		c.total.add((c.rate + rate) / 2 * elapsed)
	}
	c.hasComplete = true
	c.since = s.time
	c.rate = rate
	c.provisional = 0
}

func (c *referenceCreep) weighConditions(s *step) {
	creep := c.rate * s.hours()
	if !(creep > 0) { // an infinite rate for no time gives NaN
		return
	}
	c.weight += creep
	c.weightedTemperature += creep * s.temperature.value
	pressure := s.pressure.latest.value
	if c.settings.Pressure.Given() && !math.IsNaN(pressure) {
		c.weightedPressure += creep * pressure
	}
}

// load has nothing to do, as the reference stress does not depend on the strain.
func (c *referenceCreep) load(*step, *result.Output) {}

func (c *referenceCreep) settled() life.Damage {
	return life.Damage{Creep: c.total.value() + c.provisional}
}

func (c *referenceCreep) assess(_ int, t *timeline) contribution {
	return referenceContribution{creep: c, hasSamples: t.samples > 0}
}

// referenceContribution is the reference creep's part of a result.
type referenceContribution struct {
	creep      *referenceCreep
	hasSamples bool
}

func (r referenceContribution) damage(int) life.Damage { return r.creep.settled() }

func (r referenceContribution) report(_ int, f *findings) {
	c := r.creep
	f.result.CreepParts.Reference = c.settled().Creep
	f.result.Duty.Creep = c.weight
	f.result.Duty.CreepTemperature = c.weightedTemperature
	f.result.Duty.CreepPressure = c.weightedPressure
	f.beyondCreepLaw = f.beyondCreepLaw || c.beyondLaw
	f.omissions.addIf(c.assessed && r.hasSamples && !c.hasComplete, "creep_not_assessed",
		"creep is not assessed: temperature and pressure have never been known together")
}

func (c *referenceCreep) clone() mechanism { return new(*c) }

func (c *referenceCreep) save(record *format2.PointRecord) error {
	h := &record.History
	h.Creep = format1.PointCreep{
		Total: storeSum(c.total),
		Seen:  c.hasComplete,
		Since: c.since,
		Rate:  c.rate,
		Blind: c.provisional,
	}
	h.BeyondRupture = c.beyondLaw
	h.Duty.Creep = c.weight
	h.Duty.CreepHeat = c.weightedTemperature
	h.Duty.CreepPressure = c.weightedPressure
	return nil
}

func (c *referenceCreep) restore(from *restoration) error {
	h := &from.record.History
	c.total = restoreSum(h.Creep.Total)
	c.hasComplete = h.Creep.Seen
	c.since = h.Creep.Since
	c.rate = h.Creep.Rate
	c.provisional = h.Creep.Blind
	c.beyondLaw = h.BeyondRupture
	c.weight = h.Duty.Creep
	c.weightedTemperature = h.Duty.CreepHeat
	c.weightedPressure = h.Duty.CreepPressure
	return nil
}
