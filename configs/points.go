package configs

import (
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// boreNoise, in K, is wider than the false swing that recovering a bore's temperature leaves.
const boreNoise = 5

func (r plantReader) readPoint(n node, c component, names map[string]bool) pointDraft {
	n.only("name", "was", "prior", "location", "pipe", "surface", "at", "angles", "rosette", "gauge", "tube", "section",
		"temperature", "deep_temperature", "fluid", "stratification", "striping", "indices", "transfer", "kt", "ks", "sustained_stress",
		"counting", "model", "compare", "alerts", "life", "events")
	p := pointDraft{Point: c.Point}
	p.Name = n.field("name").uniqueName(names)
	p.readPlace(n, c)
	p.SustainedStress = n.field("sustained_stress").quantity(units.Stress, 0)
	p.Site.Kt = n.field("kt").number(1)
	p.Site.Ks = n.field("ks").number(p.Site.Kt)
	n.field("kt").expect(p.Site.Kt >= 1 && p.Site.Kt <= 100, "must be from 1 to 100")
	n.field("ks").expect(!n.field("ks").given() || p.Site.Ks >= 1 && p.Site.Ks <= 100, "must be from 1 to 100")
	p.Gauges = r.readGauges(n, p.Material, p.Position)
	r.readThermal(n, &p)
	readModels(n, &p)
	missing := p.settleLoads(n)
	r.readHotSpot(n, &p, c)
	p.Site.Constraint = p.constraint()
	p.widenGate()
	if t := p.Temperature.Constant; t != nil && p.LacksCreepLaw(*t) {
		n.field("temperature").fault("is above the creep threshold of %s, %g °C, and that material has no creep law", p.Material.Name, *p.Material.CreepThreshold)
	}
	if p.NoFatigue != "" {
		p.Spots, p.Walls, p.PressureStrain = nil, nil, false
	}
	missing = slices.DeleteFunc(missing, func(what string) bool { return what == aPipe && c.faultyPipe })
	n.expect(c.faulty || len(missing) == 0, "needs %s", strings.Join(missing, "; and "))
	return p
}

func (p *pointDraft) readPlace(n node, c component) {
	if options := locations[p.Type]; options != nil {
		if options[0] != "wall" {
			n.field("location").required()
		}
		p.Location = n.field("location").choice(options...)
	}
	if p.Location == "branch" || p.Location == "neck" {
		p.Pipe = c.branch
	}
	if own := readPipe(n.field("pipe")); own.Wall > 0 {
		p.Pipe = own
	}
	p.Inner = n.field("surface").choice("outer", "inner") == "inner"
	p.Position = n.field("at").quantity(units.Angle, 0)
}

// widenGate keeps the noise on a recovered bore temperature from filling the ledger with cycles, or ending holds.
func (p *pointDraft) widenGate() {
	m := p.Material
	if !p.Inner || len(p.Walls) == 0 || len(p.Spots) == 0 || m.Expansion == nil || m.Poisson == nil {
		return
	}
	const typical = 300 // °C
	noise := strainrecon.ThermalLoad(m.Expansion, *m.Poisson, typical, typical+boreNoise) * p.Spots[0].Transfer[strainrecon.Thermal].Mises()
	for i := range p.Models {
		model := &p.Models[i]
		if !p.ownGates[i] {
			model.Counting.Gate = min(max(defaultGate, noise), widestGate/p.Site.Kt/2)
		}
		if model.HoldBand == damage.DefaultModel().HoldBand {
			model.HoldBand = max(model.HoldBand, noise)
		}
	}
}

// pointDraft is a point while it is read.
type pointDraft struct {
	Point
	ownGates []bool // for each model, whether the user set its gate
}
