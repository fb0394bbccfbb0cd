package plant_test

import (
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/plant"
)

func TestTheAssumedRuptureStrainIsBelowThatOfEveryBuiltInSteel(t *testing.T) {
	const life = 1e5 // hours
	usual := map[string]float64{"304": 600, "316h": 600, "grade-91": 600, "grade-22": 550}
	for _, m := range configs.BuiltInMaterials() {
		temperature, listed := usual[m.Name]
		if !listed {
			continue
		}
		stress := 10.0
		for m.Rupture.Law.Rate(stress, temperature) < 1/life {
			stress *= 1.001
		}
		if strain := m.CreepRate.Rate(stress, temperature) * life; !(strain > plant.LeastRuptureStrain) {
			t.Errorf("%s creeps only %g before rupture at %.0f MPa", m.Name, strain, stress)
		}
	}
}
