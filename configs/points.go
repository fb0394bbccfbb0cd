package configs

import (
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// boreNoise, in K, is wider than the false swing that recovering a bore's temperature leaves.
const boreNoise = 5

// pointDraft is a point while it is read.
type pointDraft struct {
	Point
	ownGates []bool // for each model, whether the user set its gate
}

func (r plantReader) readPoint(n node, c *component, takenNames map[string]bool) Point {
	n.only("name", "was", "prior", "location", "pipe", "surface", "at", "angles", "rosette", "gauge", "tube", "section",
		"temperature", "deep_temperature", "fluid", "stratification", "striping", "indices", "transfer", "kt", "ks",
		"sustained_stress", "counting", "model", "compare", "alerts", "life", "events")
	p := &pointDraft{Point: Point{
		Component: c.name,
		Name:      n.field("name").uniqueName(takenNames),
		Type:      c.kind,
		Material:  c.material,
		Pipe:      c.pipe,
		Pressure:  c.pressure,
	}}
	p.readPlace(n, c)
	p.SustainedStress = n.field("sustained_stress").quantity(units.Stress, 0)
	p.readConcentration(n)
	p.Gauges = r.readGauges(n, &p.Material, p.Position)
	r.readThermal(n, p)
	p.readModels(n)
	missing := p.chooseLoads(n)
	r.readHotSpot(n, p, c)
	p.Site.Constraint = p.constraint()
	p.allowForBoreNoise()
	if constant := p.Temperature.Constant; constant != nil && p.LacksCreepLaw(*constant) {
		n.field("temperature").fault("is above the creep threshold of %s, %g °C, and that material has no creep law",
			p.Material.Name, *p.Material.CreepThreshold)
	}
	if p.NoFatigue != "" {
		p.Spots = nil
		p.Walls = nil
		p.PressureStrain = false
	}
	missing = slices.DeleteFunc(missing, func(what string) bool { return what == needsPipe && c.faultyPipe })
	n.expect(c.faulty || len(missing) == 0, "needs %s", strings.Join(missing, "; and "))
	return p.Point
}

func (p *pointDraft) readPlace(n node, c *component) {
	if options := locations[p.Type]; options != nil {
		if options[0] != "wall" { // A plain wall is the only location that may go unsaid.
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
	surface := n.field("surface")
	p.SurfaceGiven = surface.given()
	p.Inner = p.AtJunction() // An opening cracks from the bore.
	if p.SurfaceGiven {
		p.Inner = surface.choice("outer", "inner") == "inner"
	}
	p.Position = n.field("at").angle()
}

// readConcentration reads the concentration factors. That for shear is the normal one unless it is given.
func (p *pointDraft) readConcentration(n node) {
	p.Site.Kt = n.field("kt").withinOr(1, 1, 100)
	p.Site.Ks = n.field("ks").withinOr(p.Site.Kt, 1, 100)
}

// constraint says which of the hot spot's strains the point's sensors fix.
func (p *pointDraft) constraint() plasticity.Constraint {
	heatedBore := p.Inner && len(p.Walls) > 0
	switch {
	case p.Gauges == nil || p.Gauges.Kind == "rosette" || heatedBore || p.HasTransfer:
		return plasticity.Constraint{Kind: plasticity.Biaxial}
	case p.Gauges.Kind == "gauge":
		return plasticity.Constraint{Kind: plasticity.Uniaxial, Direction: p.Gauges.Placements[0].Direction}
	}
	return plasticity.Constraint{Kind: plasticity.Tube}
}

// allowForBoreNoise widens the gate and the hold band, so that the noise on a recovered bore temperature neither fills
// the ledger with cycles nor ends holds.
func (p *pointDraft) allowForBoreNoise() {
	m := &p.Material
	if !p.Inner || len(p.Walls) == 0 || len(p.Spots) == 0 || m.Expansion == nil || m.Poisson == nil {
		return
	}
	const typical = 300 // °C
	load := strainrecon.ThermalLoad(m.Expansion, *m.Poisson, typical, typical+boreNoise)
	noise := load * p.Spots[0].Transfer[strainrecon.Thermal].Mises()
	for i := range p.Models {
		model := &p.Models[i]
		if !p.ownGates[i] {
			model.Counting.Gate = min(max(defaultGate, noise), widestGate/p.Site.Kt/2)
		}
		// This also widens a band that the user gave, if it equals the default. Stored damage depends on that.
		if model.HoldBand == damage.DefaultModel().HoldBand {
			model.HoldBand = max(model.HoldBand, noise)
		}
	}
}
