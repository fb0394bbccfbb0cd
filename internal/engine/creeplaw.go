package engine

import (
	"fmt"
	"math"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// creepLawCheck notices service in the creep range of a material that has no creep law. The creep is then unknown, and
// must not pass for zero.
type creepLawCheck struct {
	settings *plant.Point
	// maxTempWithoutLaw is nil until there has been such service.
	// It is replaced, never changed, so copies may share it.
	maxTempWithoutLaw *float64
}

func (c *creepLawCheck) take(s *step) {
	temperature := s.temperature.value
	if c.settings.LacksCreepLaw(temperature) && (!c.missedCreep() || temperature > *c.maxTempWithoutLaw) {
		c.maxTempWithoutLaw = new(temperature)
	}
}

func (c *creepLawCheck) missedCreep() bool { return c.maxTempWithoutLaw != nil }

// report fails the result while the law is still lacking. Once the material has one, it warns of the time before.
func (c *creepLawCheck) report(f *findings) {
	if !c.missedCreep() {
		return
	}
	if !c.settings.LacksCreepLaw(*c.maxTempWithoutLaw) {
		f.omissions.add("creep_missed",
			"the point was once in the creep range with no creep law; that time's creep is not counted")
		return
	}
	material := &c.settings.Material
	f.result.CreepDamage = math.NaN()
	f.critical = true
	f.fail(fmt.Sprintf("creep is unknown: the point reached %.0f °C, above the creep threshold of %g °C, "+
		"and the material %s has no creep law; give it one",
		*c.maxTempWithoutLaw, *material.CreepThreshold, material.Name))
}

func (c *creepLawCheck) save(record *format2.PointRecord) {
	record.History.Lawless = c.maxTempWithoutLaw
}

func (c *creepLawCheck) restore(record *format2.PointRecord) {
	c.maxTempWithoutLaw = record.History.Lawless
}
