package describe

import (
	"fmt"
	"math"
	"strings"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
)

func (d *description) fatigue() {
	p, governing := d.point, &d.point.Models[0]
	d.line("fatigue", "%s", fatigueModel(governing, p))
	curve := p.Material.Fatigue.Curve
	if _, byTemperature := curve.(damage.Bands); byTemperature && !p.HasTemperature() {
		d.line("", "with no temperature, on the material's worst curve")
	}
	if gate := governing.Counting.Gate; gate > 0 && curve != nil {
		cycles := curve.Life(p.Site.Kt*gate, math.NaN())
		d.line("", "the largest cycle that the gate drops has a life of %.1e cycles", cycles)
	}
	for i := 1; i < len(p.Models); i++ {
		d.line("compared", "%s: %s", p.Models[i].Name, fatigueModel(&p.Models[i], p))
	}
}

// fatigueModel describes a model in one line.
func fatigueModel(m *plant.Model, p *plant.Point) string {
	parts := phrases{string(m.Criterion)}
	if m.Criterion == damage.ItohSakane {
		parts.add("%s method, %s basis", m.Counting.Method, m.Basis)
		if alpha := p.Material.Alpha; alpha != nil {
			parts.add("α %.3g", *alpha)
		}
		weight := p.Material.ShearWeight
		parts.addIf(weight != 0 && weight != 1, "shear weight %g", weight)
	}
	parts.addIf(m.StressPath, "path in stress")
	parts.addIf(m.PlasticTermOnly, "on the plastic term only")
	improved := m.Criterion == damage.ItohSakane && m.Counting.Method == counting.Improved
	parts.addIf(improved && m.Counting.FNP == counting.ByLength, "f_NP per block")
	parts.addIf(m.Counting.FNP == counting.PerCycle, "f_NP per cycle")
	parts.addIf(m.Counting.FNP == counting.ByTime, "f_NP by time")
	parts.add("Kt %g", p.Site.Kt)
	parts.addIf(p.Site.Ks != p.Site.Kt, "Ks %g", p.Site.Ks)
	parts.addIf(m.Notch.Method != damage.Concentrated, "notch by %s", m.NotchName())
	parts.addIf(m.MeanStress, "Goodman's mean stress")
	parts.addIf(m.StrainFactor != 1 || m.LifeFactor != 1,
		"design factors %g on strain and %g on life", m.StrainFactor, m.LifeFactor)
	parts.addIf(m.Creep != damage.TimeFraction, "creep by %s", m.Creep)
	parts.add("gate %.3g microstrain", m.Counting.Gate*1e6)
	return parts.String()
}

func (d *description) creep() {
	p, governing := d.point, &d.point.Models[0]
	byReference := plant.ReferenceObstacle(p) == ""
	byLocalStress := plant.LocalCreep(p, governing)
	if !byReference && !byLocalStress {
		return
	}
	d.line("creep", "%s, at %s", governing.Creep, d.creepTemperature())
	if threshold := p.Material.CreepThreshold; threshold != nil {
		d.line("", "none at or below %.4g °C", *threshold)
	}
	if byReference && p.Pressure.Given() {
		factor := p.Pipe.ReferenceStress(p.CreepIndex, 0)
		d.line("", "reference stress %.4g × pressure %s", factor, d.input(p.Pressure, "MPa"))
	}
	if byReference && p.SustainedStress != 0 {
		d.line("", "sustained stress %.4g MPa", p.SustainedStress)
	}
	if byLocalStress && governing.Creep == damage.TimeFraction {
		relaxation := "with no relaxation"
		switch {
		case plant.AssumesCreepRate(&p.Material.Material):
			relaxation = fmt.Sprintf("relaxing as if the metal crept %g%% before rupture, for want of a creep_rate",
				100*plant.LeastRuptureStrain)
		case p.Material.CreepRate != nil:
			relaxation = "relaxing by the creep rate"
		}
		d.line("", "the local stress where it is larger, %s", relaxation)
		if p.Gauges != nil && len(p.Gauges.WithoutZero) > 0 {
			d.line("", "it takes 0 for the cold, unloaded reading of %s, for want of a zero",
				strings.Join(p.Gauges.WithoutZero, ", "))
		}
	}
	if corner := plant.Envelope(p); corner != (damage.Envelope{}) {
		d.line("usage", "bilinear envelope through fatigue %g, creep %g", corner.Fatigue, corner.Creep)
	} else {
		d.line("usage", "fatigue plus creep")
	}
}

func (d *description) creepTemperature() string {
	switch thermometers := d.point.Thermometers; len(thermometers) {
	case 0:
		return d.input(d.point.Temperature, "°C")
	case 1:
		return d.channels(thermometers)
	default:
		return "the hottest of " + d.channels(thermometers)
	}
}
