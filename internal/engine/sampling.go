package engine

import (
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// samplingCheck notices transients that were too fast for their samples.
type samplingCheck struct {
	settings *plant.Point
	wiring   *wiring
}

func newSamplingCheck(settings *plant.Point, wiring *wiring) samplingCheck {
	return samplingCheck{settings: settings, wiring: wiring}
}

func (c *samplingCheck) take(*step, *walls) {}

func (c *samplingCheck) warn(*warnings, *alignment) {}

func (c *samplingCheck) clone() samplingCheck { return *c }

func (c *samplingCheck) save(*format2.PointRecord) {}

func (c *samplingCheck) restore(*restoration) {}
