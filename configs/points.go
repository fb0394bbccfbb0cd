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

// Point is a hot spot to be monitored.
type Point struct {
	Component, Name string
	Type, Location  string // of the component, and on it
	Material        Material
	Pipe            strainrecon.Pipe
	Inner           bool    // on the bore
	Position        float64 // around the section

	Pressure, Temperature Input
	Thermometers          []string // every temperature channel; creep takes the hottest
	SustainedStress       float64  // MPa, axial
	Gauges                *Gauges  // nil without gauges
	GaugeNoise            float64  // the gate as it would be without the walls
	Walls                 []Wall   // empty if thermal stress is not computed
	Stratification        *Stratification
	Striping              float64 // the fastest swing of the fluid's temperature to expect, in Hz
	PressureStrain        bool    // strain is computed from the pressure

	Spots       []Spot // empty if fatigue is not assessed
	NoFatigue   string // why not
	Indices     strainrecon.Indices
	HasTransfer bool // instead of Indices
	Terms       []Term
	CreepIndex  float64 // on the reference stress
	Site        damage.Site
	Outlook
	Formerly []Name
	Prior    *Prior // nil to leave it as the ledger has it
	// Written is every setting that decides the point's results, and Hash names that text.
	Written, Hash string
	Models        []Model // the governing one first
}

// HasTemperature reports whether the point's temperature is measured or given.
func (p *Point) HasTemperature() bool { return p.Temperature.Given() || len(p.Thermometers) > 0 }

// IsLoaded reports whether the point has a steady load, and so a reference stress.
func (p *Point) IsLoaded() bool { return p.Pressure.Given() || p.SustainedStress != 0 }

// LacksCreepLaw reports whether a temperature is in the creep range of a material that cannot be assessed there.
func (p *Point) LacksCreepLaw(temperature float64) bool {
	m := &p.Material
	needed := p.Models[0].Creep == damage.TimeFraction || p.IsLoaded()
	return needed && m.Rupture == nil && m.CreepThreshold != nil && temperature > *m.CreepThreshold
}

func (r plantReader) readPoint(n node, c component, names map[string]bool) Point {
	n.only("name", "was", "prior", "location", "pipe", "surface", "at", "angles", "rosette", "gauge", "tube", "section",
		"temperature", "deep_temperature", "fluid", "stratification", "striping", "indices", "transfer", "kt", "ks", "sustained_stress",
		"counting", "model", "compare", "alerts", "life", "events")
	p := c.Point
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

func (p *Point) readPlace(n node, c component) {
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
func (p *Point) widenGate() {
	m := p.Material
	if !p.Inner || len(p.Walls) == 0 || len(p.Spots) == 0 || m.Expansion == nil || m.Poisson == nil {
		return
	}
	const typical = 300 // °C
	noise := strainrecon.ThermalLoad(m.Expansion, *m.Poisson, typical, typical+boreNoise) * p.Spots[0].Transfer[strainrecon.Thermal].Mises()
	for i := range p.Models {
		model := &p.Models[i]
		if !model.ownGate {
			model.Counting.Gate = min(max(defaultGate, noise), widestGate/p.Site.Kt/2)
		}
		if model.HoldBand == damage.DefaultModel().HoldBand {
			model.HoldBand = max(model.HoldBand, noise)
		}
	}
}
