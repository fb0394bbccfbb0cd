package damage

import (
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
)

// hold follows how long the strain has stayed in one place.
type hold struct {
	anchor        counting.Vector // that place, as elastic Mises stress over Young's modulus
	since         int64           // Unix nanoseconds
	hours         float64         // that have been accounted for; zero until it is long enough to be a hold
	stress        float64         // σ0, the Mises stress in MPa when it became one
	compressed    bool            // that stress was compressive
	noTemperature bool            // the temperature was unknown at the latest sample
}

// followHold detects holds, and for Mod NMCFL charges (1/δ − 1/δ0) times the strain that
// their relaxation turns inelastic (Nakayama et al. 2021, eq. 10 and 11).
func (a *Account) followHold(c *Creep, s *Sample, load *plasticity.Load) {
	h := &a.state.hold
	position := counting.Mises.Vector(load.Elastic.Strain(0), 0)
	moved := distance(position, h.anchor) > a.model.HoldBand*a.site.Kt
	if !a.state.started || h.noTemperature || moved || !a.material.Creeps(s.Metal) {
		*h = hold{anchor: position, since: s.Time, noTemperature: h.noTemperature}
		return
	}
	age := time.Duration(s.Time - h.since)
	if age < a.model.ShortestHold || age.Hours() <= h.hours {
		return
	}
	if h.hours == 0 {
		stress := a.solid.Stress()
		h.stress = stress.Mises()
		h.compressed = isCompressive(stress)
		c.Holds++
	}
	if h.compressed {
		c.CompressionHours += age.Hours() - h.hours
	} else {
		c.TensionHours += age.Hours() - h.hours
	}
	if m := a.material; a.model.Creep == DuctilityExhaustion {
		relaxed := h.stress * (m.Relaxation.Left(h.hours) - m.Relaxation.Left(age.Hours()))
		a.addCreep(c, (1/m.Ductility.Creep-1/m.Ductility.Fast)*relaxed/m.YoungsModulus.At(s.Metal), h.compressed)
		a.solid.Relax(relaxed)
	}
	h.hours = age.Hours()
}
