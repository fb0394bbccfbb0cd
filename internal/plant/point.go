package plant

import (
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Point is a hot spot to be monitored.
type Point struct {
	Component, Name string
	Type, Location  string // the component's type, and the place on it
	Material        Material
	Pipe            strainrecon.Pipe
	Inner           bool    // on the bore
	SurfaceGiven    bool    // the user chose the surface
	Position        float64 // around the section

	Pressure, Temperature Input
	Thermometers          []string // every temperature channel; creep takes the hottest
	SustainedStress       float64  // MPa, axial
	Gauges                *Gauges  // nil without gauges
	GaugeNoise            float64  // the gate before it is widened for the noise of a bore temperature
	Walls                 []Wall   // empty if thermal stress is not computed
	Stratification        *Stratification
	Striping              float64 // the fastest swing of the fluid's temperature to expect, in Hz
	PressureStrain        bool    // strain is computed from the pressure

	Spots       []Spot // empty if fatigue is not assessed
	NoFatigue   string // the reason why Spots is empty
	Indices     strainrecon.Indices
	HasTransfer bool // the user's transfer matrix stands in place of Indices
	Terms       []Term
	CreepIndex  float64 // a factor on the reference stress
	Site        damage.Site
	Outlook
	Formerly []Name
	Prior    *Prior // nil to leave it as the ledger has it
	// Written is every setting that decides the point's results, and Hash names that text.
	Written, Hash string
	Models        []Model // the governing one first
}

// AtJunction reports whether the point lies at an opening, where the stress is far from a plain pipe's.
func (p *Point) AtJunction() bool {
	return p.Location == "crotch" || p.Location == "corner" || p.Location == "ligament"
}

// OverlooksBore reports whether the point lies on the outer face only by default, although it has a load that strains
// the bore more: a pressure, or a temperature that can change.
func (p *Point) OverlooksBore() bool {
	loadsBore := p.Pressure.Given() || len(p.Thermometers) > 0
	return !p.Inner && !p.SurfaceGiven && len(p.Spots) > 0 && p.Pipe.Wall > 0 && loadsBore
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
