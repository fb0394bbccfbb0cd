package configs

import (
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
)

const aPipe = "a pipe on its component"

// needs gathers what is absent.
type needs []string

func (n *needs) add(present bool, what string) {
	if !present {
		*n = append(*n, what)
	}
}

func (n *needs) property(present bool, key string, m Material) {
	n.add(present, key+" in the material "+m.Name)
}

// settleLoads decides which loads the point computes, and returns what it needs and lacks.
//
// Gauges on the outer face of a plain pipe read everything themselves, so there
// pressure and temperature are computed only if they can be, to stand in for failed gauges.
func (p *pointDraft) settleLoads(n node) (missing needs) {
	m := p.Material
	hasTerms := n.field("transfer").field("channels").given()
	forPressure, forHeat := p.loadNeeds(hasTerms)
	p.PressureStrain = p.Pressure.Given() && len(forPressure) == 0
	p.Site.Heated, p.Site.Proportional = p.HasTemperature(), p.isProportional(hasTerms)
	forFatigue := p.damageNeeds()

	demanding := p.Inner || isJunction(p.Location) || n.anyField("deep_temperature", "fluid", "stratification", "indices", "transfer")
	wanted := demanding || p.Gauges != nil || n.anyField("model", "compare")
	if demanding || p.Gauges == nil {
		forFatigue = append(append(forFatigue, forPressure...), forHeat...)
	} else if len(forHeat) > 0 {
		p.Walls = nil
	}
	varies := p.Gauges != nil || len(p.Thermometers) > 0 || p.Pressure.Channel != "" || hasTerms
	missing.add(varies, "at least one channel: gauges, a temperature or a pressure")
	missing.add(p.Pipe.Wall > 0 || !p.Pressure.Given() && !p.Inner, aPipe)
	creeps := m.Rupture != nil && p.HasTemperature() && p.IsLoaded()
	if len(forFatigue) > 0 && !wanted && creeps {
		p.NoFatigue = "with no gauges it needs " + strings.Join(forFatigue, "; and ")
		return missing
	}
	missing = append(missing, forFatigue...)
	slices.Sort(missing)
	return slices.Compact(missing)
}

// damageNeeds lists what is lacking for the point's damage models.
func (p *pointDraft) damageNeeds() (missing needs) {
	for _, model := range p.Models {
		for _, key := range model.Lacks(&p.Material.Material, p.Site) {
			missing.property(false, key, p.Material)
		}
		missing.add(model.Creep == damage.TimeFraction || p.Site.Heated, "a temperature, for creep: "+string(model.Creep))
	}
	return missing
}

// loadNeeds lists what is lacking to turn the point's pressure and its temperatures into strain.
func (p *pointDraft) loadNeeds(hasTerms bool) (forPressure, forHeat needs) {
	m := p.Material
	if p.Pressure.Given() || hasTerms {
		forPressure.property(m.YoungsModulus != nil, "youngs_modulus", m)
	}
	if len(p.Walls) > 0 {
		forHeat.add(p.Pipe.Wall > 0, aPipe)
		forHeat.property(m.Expansion != nil, "expansion", m)
		forHeat.property(m.Diffusivity != nil, "diffusivity", m)
		forHeat.property(m.Conductivity != nil || p.Walls[0].Model.Film == 0, "conductivity", m)
	}
	return forPressure, forHeat
}

// isProportional reports whether the point has one load only, so that its path is a line.
func (p *pointDraft) isProportional(hasTerms bool) bool {
	conventional := slices.ContainsFunc(p.Models, func(m Model) bool { return m.Counting.Method != counting.Improved })
	if conventional || p.Stratification != nil || hasTerms {
		return false
	}
	heated, pressed := len(p.Walls) > 0 && p.Material.Expansion != nil, p.Pressure.Channel != "" && p.PressureStrain
	if p.Gauges != nil {
		return p.Gauges.Kind == "gauge" && !heated && !pressed
	}
	return !heated || !pressed
}

func (n node) anyField(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return n.field(key).given() })
}
