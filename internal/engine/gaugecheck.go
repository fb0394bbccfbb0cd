package engine

import (
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// gaugeCheck tells a gauge's drift and calibration from load.
type gaugeCheck struct {
	settings *plant.Point
	wiring   *wiring
}

func newGaugeCheck(settings *plant.Point, wiring *wiring) gaugeCheck {
	return gaugeCheck{settings: settings, wiring: wiring}
}

func (c *gaugeCheck) take(*step) {}

func (c *gaugeCheck) warn(*warnings) {}

func (c *gaugeCheck) clone() gaugeCheck { return *c }

func (c *gaugeCheck) save(*format2.PointRecord) {}

func (c *gaugeCheck) restore(*restoration) {}
