package configs

import (
	"embed"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

//go:embed materials/*.yaml
var builtInFiles embed.FS

// materialDraft is a material while it is read.
type materialDraft struct {
	Material
	faulty bool // its faults are reported already, so its users need report none
	// alphaLattice is set if α follows from the strengths, so that a material built on this one works α out anew.
	alphaLattice damage.Lattice
}

// BuiltInMaterials lists the materials that need no configuration, by name.
func BuiltInMaterials() []Material { return sortedMaterials(readBuiltInMaterials()) }

func sortedMaterials(materials map[string]materialDraft) []Material {
	var list []Material
	for _, key := range slices.Sorted(maps.Keys(materials)) {
		list = append(list, materials[key].Material)
	}
	return list
}

// readBuiltInMaterials panics on a fault, as the files are part of the program.
func readBuiltInMaterials() map[string]materialDraft {
	materials := map[string]materialDraft{}
	files, _ := builtInFiles.ReadDir("materials") // Reading what is embedded cannot fail.
	for _, file := range files {
		name := strings.TrimSuffix(file.Name(), ".yaml")
		text, _ := builtInFiles.ReadFile("materials/" + file.Name())
		doc, err := newDocument(text, "yaml", "")
		if err != nil {
			panic(fmt.Sprintf("the built-in material %s: %v", name, err))
		}
		materials[name] = readMaterial(doc.root(), name, nil)
		if len(doc.faults) > 0 {
			panic(fmt.Sprintf("the built-in material %s: %v", name, doc.faults))
		}
	}
	return materials
}

// readMaterials returns the built-in materials and the user's, by lower-case name.
func readMaterials(section node) map[string]materialDraft {
	builtIn := readBuiltInMaterials()
	materials := maps.Clone(builtIn)
	for _, name := range section.names() {
		materials[ingest.ChannelKey(name)] = readMaterial(section.field(name), name, builtIn)
	}
	return materials
}

func readMaterial(n node, name string, builtIn map[string]materialDraft) materialDraft {
	n.only("base", "title", "sources", "youngs_modulus", "poisson", "expansion", "diffusivity", "conductivity",
		"yield_strength", "tensile_strength", "cyclic", "alpha_np", "form", "shear_weight", "fatigue", "shear_fatigue",
		"fatemi_socie_k", "ohkawa", "creep_threshold", "creep", "creep_rate", "nmcfl", "relaxation", "ductility",
		"envelope", "scatter")
	var m materialDraft
	if base := n.field("base"); base.given() {
		var ok bool
		m, ok = builtIn[ingest.ChannelKey(base.text())]
		known := strings.Join(slices.Sorted(maps.Keys(builtIn)), ", ")
		base.expect(ok, "%q is not a built-in material (%s)", base.text(), known)
		m.Title = "built on " + m.Name
	}
	m.Name = name
	m.Title = n.field("title").textOr(m.Title)
	m.readProperties(n)
	m.readFatigue(n)
	m.readCreep(n)
	if scatter := n.field("scatter"); scatter.given() {
		scatter.only("fatigue", "creep")
		m.Scatter = life.Scatter{
			Fatigue: scatter.field("fatigue").withinOr(0, 1, 100),
			Creep:   scatter.field("creep").withinOr(0, 1, 100),
		}
	}
	m.recordConstants(n)
	m.faulty = n.faulty()
	return m
}

// readProperties reads the physical and tensile properties. The bounds hold for any pipe metal, and catch a wrong unit.
func (m *materialDraft) readProperties(n node) {
	between := func(kind units.Kind, least, most string) func(node) float64 {
		return func(value node) float64 { return value.between(kind, least, most) }
	}
	strength := between(units.Stress, "10 MPa", "10 GPa")
	readProperty(n.field("youngs_modulus"), &m.YoungsModulus, between(units.Stress, "10 GPa", "500 GPa"))
	readProperty(n.field("expansion"), &m.Expansion, between(units.Expansion, "0.5 microstrain/K", "40 microstrain/K"))
	readProperty(n.field("diffusivity"), &m.Diffusivity, between(units.Diffusivity, "0.5 mm2/s", "200 mm2/s"))
	readProperty(n.field("conductivity"), &m.Conductivity, between(units.Conductivity, "1 W/(m K)", "500 W/(m K)"))
	readProperty(n.field("yield_strength"), &m.YieldStrength, strength)
	readProperty(n.field("tensile_strength"), &m.TensileStrength, strength)
	if poisson := n.field("poisson"); poisson.given() {
		m.Poisson = new(poisson.within(0, 0.5))
	}
	if cyclic := n.field("cyclic"); cyclic.given() {
		cyclic.only("strength", "exponent")
		cyclic.field("strength").required()
		cyclic.field("exponent").required()
		exponent := func(value node) float64 { return value.within(0.01, 0.6) }
		readProperty(cyclic.field("strength"), &m.CyclicStrength, strength)
		readProperty(cyclic.field("exponent"), &m.CyclicExponent, exponent)
	}
}

// readProperty reads a value, or a table of them by temperature. It leaves the property alone if none is given.
func readProperty(n node, into *strainrecon.Property, readValue func(node) float64) {
	if !n.given() {
		return
	}
	if !n.isMapping() {
		*into = strainrecon.Constant(readValue(n))
		return
	}
	var table strainrecon.Property
	for i, name := range n.names() {
		row := n.field(name)
		temperature, err := units.Parse(name, units.Temperature)
		row.check(err)
		row.expect(i == 0 || temperature > table[i-1].Temperature, "must be above the temperature before it")
		table = append(table, strainrecon.PropertyRow{Temperature: temperature, Value: readValue(row)})
	}
	n.expect(len(table) > 0, "needs at least one temperature")
	*into = table
}

// recordConstants keeps each key as it was written, with its source. A key replaces the same one of the base.
func (m *materialDraft) recordConstants(n node) {
	sources := n.field("sources")
	for _, key := range sources.names() {
		sources.field(key).expect(n.field(key).given(), "is the source of a key that the material does not give")
	}
	m.Constants = slices.Clone(m.Constants)
	for _, name := range n.names() {
		key := ingest.ChannelKey(name)
		if key == "base" || key == "title" || key == "sources" {
			continue
		}
		m.Constants = slices.DeleteFunc(m.Constants, func(old Constant) bool { return old.Key == key })
		m.Constants = append(m.Constants, Constant{
			Key:    key,
			Value:  n.field(key).written(),
			Source: sources.field(key).textOr("The configuration, which names no source."),
		})
	}
}
