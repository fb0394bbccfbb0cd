package configs

import (
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
)

const needsPipe = "a pipe on its component"

// needs lists what a point lacks, in words that follow "needs".
type needs []string

func (n *needs) require(present bool, what string) {
	if !present {
		*n = append(*n, what)
	}
}

func (n *needs) requireProperty(present bool, key string, m *Material) {
	n.require(present, key+" in the material "+m.Name)
}

// chooseLoads decides which loads the point computes, and returns what it needs and lacks.
//
// Gauges on the outer face of a plain pipe read everything themselves, so there
// pressure and temperature are computed only if they can be, to stand in for failed gauges.
func (p *pointDraft) chooseLoads(n node) needs {
	hasTerms := n.field("transfer").field("channels").given()
	forPressure := p.pressureNeeds(hasTerms)
	forHeat := p.heatNeeds()
	p.PressureStrain = p.Pressure.Given() && len(forPressure) == 0
	p.Site.Heated = p.HasTemperature()
	p.Site.Proportional = p.isProportional(hasTerms)
	forFatigue := p.damageNeeds()

	mustCompute := p.Inner || p.AtJunction() ||
		n.anyGiven("deep_temperature", "fluid", "stratification", "indices", "transfer")
	if mustCompute || p.Gauges == nil {
		forFatigue = slices.Concat(forFatigue, forPressure, forHeat)
	} else if len(forHeat) > 0 {
		p.Walls = nil
	}

	missing := p.basicNeeds(hasTerms)
	wantsFatigue := mustCompute || p.Gauges != nil || n.anyGiven("model", "compare")
	assessesCreep := p.Material.Rupture != nil && p.HasTemperature() && p.IsLoaded()
	if len(forFatigue) > 0 && !wantsFatigue && assessesCreep {
		p.NoFatigue = "with no gauges it needs " + strings.Join(forFatigue, "; and ")
		return missing
	}
	missing = append(missing, forFatigue...)
	slices.Sort(missing)
	return slices.Compact(missing)
}

// basicNeeds lists what is lacking for any assessment at all.
func (p *pointDraft) basicNeeds(hasTerms bool) (missing needs) {
	measured := p.Gauges != nil || len(p.Thermometers) > 0 || p.Pressure.Channel != "" || hasTerms
	missing.require(measured, "at least one channel: gauges, a temperature or a pressure")
	if p.Pressure.Given() || p.Inner {
		missing.require(p.Pipe.Wall > 0, needsPipe)
	}
	return missing
}

// damageNeeds lists what is lacking for the point's damage models.
func (p *pointDraft) damageNeeds() (missing needs) {
	for _, model := range p.Models {
		for _, key := range model.Lacks(&p.Material.Material, p.Site) {
			missing.requireProperty(false, key, &p.Material)
		}
		if model.Creep != damage.TimeFraction {
			missing.require(p.Site.Heated, "a temperature, for creep: "+string(model.Creep))
		}
	}
	return missing
}

// pressureNeeds lists what is lacking to turn the stress of the pressure, or of a transfer's channels, into strain.
func (p *pointDraft) pressureNeeds(hasTerms bool) (missing needs) {
	if p.Pressure.Given() || hasTerms {
		missing.requireProperty(p.Material.YoungsModulus != nil, "youngs_modulus", &p.Material)
	}
	return missing
}

// heatNeeds lists what is lacking to turn the point's temperatures into strain.
func (p *pointDraft) heatNeeds() (missing needs) {
	if len(p.Walls) == 0 {
		return nil
	}
	m := &p.Material
	missing.require(p.Pipe.Wall > 0, needsPipe)
	missing.requireProperty(m.Expansion != nil, "expansion", m)
	missing.requireProperty(m.Diffusivity != nil, "diffusivity", m)
	missing.requireProperty(m.Conductivity != nil || p.Walls[0].Model.Film == 0, "conductivity", m)
	return missing
}

// isProportional reports whether the point has one load only, so that its strain path is a line.
func (p *pointDraft) isProportional(hasTerms bool) bool {
	conventional := slices.ContainsFunc(p.Models, func(m Model) bool { return m.Counting.Method != counting.Improved })
	if conventional || p.Stratification != nil || hasTerms {
		return false
	}
	temperatureVaries := len(p.Walls) > 0 && p.Material.Expansion != nil
	pressureVaries := p.Pressure.Channel != "" && p.PressureStrain
	if p.Gauges != nil {
		return p.Gauges.Kind == "gauge" && !temperatureVaries && !pressureVaries
	}
	return !temperatureVaries || !pressureVaries
}
