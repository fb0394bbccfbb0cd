package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// microstrain is the number of them in a strain of 1.
const microstrain = 1e6

// gaugeCheck tells a gauge's drift and calibration from load.
type gaugeCheck struct {
	wiring       *wiring
	followsDrift bool // the creep depends on the gauges' zeros

	calibrations []calibrationWatch // per gauge
	drift        driftCheck
}

func newGaugeCheck(settings *plant.Point, wiring *wiring) gaugeCheck {
	count := len(wiring.gauges)
	return gaugeCheck{
		wiring:       wiring,
		followsDrift: count > 0 && settings.Models[governing].LocalCreep(&settings.Material.Material, settings.Site),
		calibrations: make([]calibrationWatch, count),
		drift:        driftCheck{relaxes: settings.Material.CreepRate != nil, gauges: make([]gaugeDrift, count)},
	}
}

// take adds to a step's doubts, and takes what is shown to be drift off its signals.
func (c *gaugeCheck) take(s *step) {
	if s.repeating {
		return
	}
	for gauge, signal := range c.wiring.gauges {
		watch := &c.calibrations[gauge]
		watch.take(s, signal, c.wiring.bank.Channel(signal).OnChange)
		s.mayBeDoubted = s.mayBeDoubted || watch.sudden > 0 || watch.edges > 0
	}
	if !c.followsDrift {
		return
	}
	c.drift.take(s)
	for gauge, signal := range c.wiring.gauges {
		c.drift.gauges[gauge].take(s, signal, c.calibrations[gauge].edges > 0)
	}
}

func (c *gaugeCheck) warn(w *warnings) {
	for gauge, signal := range c.wiring.gauges {
		c.calibrations[gauge].warn(w, c.wiring.name(signal))
		c.drift.gauges[gauge].warn(w, c.wiring.name(signal))
	}
}

func (c *gaugeCheck) clone() gaugeCheck {
	clone := *c
	clone.calibrations = slices.Clone(c.calibrations)
	clone.drift.gauges = slices.Clone(c.drift.gauges)
	return clone
}

func (c *gaugeCheck) save(record *format2.PointRecord) {
	record.Gauges = format2.PointGauges{
		Calibrations: convertAll(c.calibrations, storeCalibration),
		Drift:        storeDrift(&c.drift),
	}
}

// restore leaves the check new if the gauges or their zeros may have changed.
func (c *gaugeCheck) restore(from *restoration) {
	if stored := &from.record.Gauges; from.samePath && len(stored.Calibrations) > 0 {
		c.calibrations = convertAll(stored.Calibrations, restoreCalibration)
		relaxes := c.drift.relaxes
		c.drift = restoreDrift(&stored.Drift)
		c.drift.relaxes = relaxes
	}
}
