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

// material is a Material with what its reader needs to know besides.
type material struct {
	Material
	faulty bool // its faults are reported already, so its users need none
	// The rules for what follows from other keys, which a material built on this one applies anew.
	alphaLattice damage.Lattice
}

// BuiltInMaterials lists the materials that need no configuration, by name.
func BuiltInMaterials() []Material {
	return listed(readMaterials(newDocument(&entry{}, "", false)))
}

func listed(materials map[string]material) (list []Material) {
	for _, key := range slices.Sorted(maps.Keys(materials)) {
		list = append(list, materials[key].Material)
	}
	return list
}

// readMaterials returns the built-in materials and the user's, by lower-case name.
func readMaterials(section node) map[string]material {
	builtIn := map[string]material{}
	files, _ := builtInFiles.ReadDir("materials") // embedded, so it cannot fail
	for _, file := range files {
		text, _ := builtInFiles.ReadFile("materials/" + file.Name())
		tree, _ := parseTree(text)
		name := strings.TrimSuffix(file.Name(), ".yaml")
		root := newDocument(tree, "", false)
		builtIn[name] = readMaterial(root, name, nil)
		section.doc.faults = append(section.doc.faults, root.doc.faults...)
	}
	materials := maps.Clone(builtIn)
	for _, name := range section.names() {
		materials[ingest.ChannelKey(name)] = readMaterial(section.field(name), name, builtIn)
	}
	return materials
}

func readMaterial(n node, name string, builtIn map[string]material) material {
	n.only("base", "title", "sources", "youngs_modulus", "poisson", "expansion", "diffusivity", "conductivity",
		"yield_strength", "tensile_strength", "cyclic", "alpha_np", "form", "shear_weight", "fatigue", "shear_fatigue", "fatemi_socie_k", "ohkawa",
		"creep_threshold", "creep", "creep_rate", "nmcfl", "relaxation", "ductility", "envelope", "scatter")
	var m material
	if base := n.field("base"); base.given() {
		var ok bool
		m, ok = builtIn[ingest.ChannelKey(base.text(""))]
		base.expect(ok, "%q is not a built-in material (%s)", base.text(""), strings.Join(slices.Sorted(maps.Keys(builtIn)), ", "))
		m.Title = "built on " + m.Name
	}
	m.Name, m.Title = name, n.field("title").text(m.Title)
	m.readElastic(n)
	m.readFatigue(n)
	m.readCreep(n)
	if scatter := n.field("scatter"); scatter.given() {
		scatter.only("fatigue", "creep")
		m.Scatter = life.Scatter{}
		for key, factor := range map[string]*float64{"fatigue": &m.Scatter.Fatigue, "creep": &m.Scatter.Creep} {
			if scatter.field(key).given() {
				*factor = scatter.field(key).within(1, 100)
			}
		}
	}
	m.noteConstants(n)
	m.faulty = n.faulty()
	return m
}

func (m *material) readElastic(n node) {
	// The bounds hold for any pipe metal, and catch a wrong unit.
	n.field("youngs_modulus").property(&m.YoungsModulus, quantityBetween(units.Stress, "10 GPa", "500 GPa"))
	n.field("expansion").property(&m.Expansion, quantityBetween(units.Expansion, "0.5 microstrain/K", "40 microstrain/K"))
	n.field("diffusivity").property(&m.Diffusivity, quantityBetween(units.Diffusivity, "0.5 mm2/s", "200 mm2/s"))
	n.field("conductivity").property(&m.Conductivity, quantityBetween(units.Conductivity, "1 W/(m K)", "500 W/(m K)"))
	strength := quantityBetween(units.Stress, "10 MPa", "10 GPa")
	n.field("yield_strength").property(&m.YieldStrength, strength)
	n.field("tensile_strength").property(&m.TensileStrength, strength)
	if f := n.field("poisson"); f.given() {
		m.Poisson = new(f.within(0, 0.5))
	}
	if f := n.field("cyclic"); f.given() {
		f.only("strength", "exponent")
		f.field("strength").required()
		f.field("exponent").required()
		f.field("strength").property(&m.CyclicStrength, strength)
		f.field("exponent").property(&m.CyclicExponent, func(n node) float64 { return n.within(0.01, 0.6) })
	}
}

func (m *material) noteConstants(n node) {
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
		c := Constant{Key: key, Value: n.field(key).written(), Source: sources.field(key).text("The configuration, which names no source.")}
		m.Constants = append(slices.DeleteFunc(m.Constants, func(old Constant) bool { return old.Key == key }), c)
	}
}

// written is the value here on one line.
func (n node) written() string {
	var parts []string
	switch {
	case n.isMapping():
		for _, name := range n.names() {
			parts = append(parts, name+": "+n.field(name).written())
		}
		return fmt.Sprintf("{%s}", strings.Join(parts, ", "))
	case n.inFile() && n.entry.items != nil && !n.overridden():
		for _, item := range n.items() {
			parts = append(parts, item.written())
		}
		return fmt.Sprintf("[%s]", strings.Join(parts, ", "))
	case n.inFile() && n.entry.text == "":
		return ""
	}
	return n.text("")
}

func quantityBetween(kind units.Kind, least, most string) func(node) float64 {
	return func(n node) float64 { return n.between(kind, least, most) }
}

// property reads a value, or a table of them by temperature, if one is given.
func (n node) property(into *strainrecon.Property, read func(node) float64) {
	if !n.given() {
		return
	}
	if !n.isMapping() {
		*into = strainrecon.Constant(read(n))
		return
	}
	*into = nil
	for i, name := range n.names() {
		temperature, err := units.Parse(name, units.Temperature)
		row := n.field(name)
		row.expect(err == nil, "%v", err)
		row.expect(i == 0 || temperature > (*into)[i-1].Temperature, "must be above the temperature before it")
		*into = append(*into, strainrecon.PropertyRow{Temperature: temperature, Value: read(row)})
	}
	n.expect(len(*into) > 0, "needs at least one temperature")
}

// temperatureLimit is nil if none is given.
func (n node) temperatureLimit() *float64 {
	if !n.given() {
		return nil
	}
	return new(n.between(units.Temperature, "-200 degC", "1200 degC"))
}
