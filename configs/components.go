package configs

import (
	"maps"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// locations lists where a point can lie on each type of component.
var locations = map[string][]string{
	"pipe":   {"wall"},
	"tee":    {"run", "branch", "crotch", "downstream"},
	"elbow":  {"intrados", "extrados", "crown"},
	"nozzle": {"shell", "neck", "corner"},
	"header": {"wall", "ligament"},
}

// fromExtrados places an elbow's locations around its section, in degrees.
var fromExtrados = map[string]float64{"extrados": 0, "crown": 90, "intrados": 180}

// plantReader reads channels, components and points, which refer to each other and to materials.
type plantReader struct {
	channels  map[string]*channelDraft
	materials map[string]material
	used      map[string]bool // channels
	outlook   Outlook
}

// component is what its points share.
type component struct {
	Point
	branch     strainrecon.Pipe
	bendRadius float64 // mm
	// efficiency is the share of a header's wall that is left between its holes.
	efficiency float64
	// What is at fault has been reported, so its points need not say that they lack it.
	faulty, faultyPipe bool
}

func (r plantReader) readComponents(list node) []Point {
	list.expect(len(list.items()) > 0, "needs at least one component")
	var points []Point
	components := map[string]bool{}
	for _, n := range list.items() {
		n.only("name", "was", "type", "material", "pipe", "branch", "bend_radius", "holes", "pressure", "points", "alerts", "life", "events")
		m := r.material(n.field("material"))
		c := component{Point: Point{Component: n.field("name").uniqueName(components), Material: m.Material, Pipe: readPipe(n.field("pipe"))}}
		c.Pressure = r.input(n.field("pressure"), units.Stress)
		c.readShape(n)
		c.Outlook = readOutlook(n, r.outlook)
		c.faulty = m.faulty || n.field("pressure").faulty() || n.field("type").faulty()
		c.faultyPipe = n.field("pipe").faulty() || n.field("branch").faulty()
		items, names := n.field("points").items(), map[string]bool{}
		n.field("points").expect(len(items) > 0, "needs at least one point")
		for _, item := range items {
			p := r.readPoint(item, c, names)
			p.readHistory(item, n.field("was").formerNames())
			p.Outlook = readOutlook(item, c.Outlook)
			p.Rules = withMaterialLimit(p.Rules, &p.Material)
			r.recordSettings(&p, n, item)
			points = append(points, p.Point)
		}
	}
	checkClaims(list, points)
	return points
}

func (c *component) readShape(n node) {
	c.Type = n.field("type").choice("pipe", "tee", "elbow", "nozzle", "header")
	if c.Type != "pipe" && !n.field("type").faulty() {
		n.field("pipe").required()
	}
	if n.onlyFor(c.Type == "tee" || c.Type == "nozzle", "type: tee or nozzle", "branch") && n.field("branch").required() {
		c.branch = readPipe(n.field("branch"))
		n.field("branch").expect(n.faulty() || c.branch.OuterDiameter <= c.Pipe.OuterDiameter, "must be no wider than the pipe that it joins")
	}
	if n.onlyFor(c.Type == "elbow", "type: elbow", "bend_radius") {
		c.bendRadius = n.field("bend_radius").length()
		n.field("bend_radius").expect(c.bendRadius > c.Pipe.OuterDiameter/2, "must be more than the pipe's outer radius")
	}
	if holes := n.field("holes"); n.onlyFor(c.Type == "header", "type: header", "holes") && holes.required() {
		holes.only("diameter", "pitch")
		c.efficiency = 1 - holes.field("diameter").length()/holes.field("pitch").length()
		holes.expect(holes.faulty() || c.efficiency > 0, "the pitch must be more than the diameter")
	}
}

func (n node) uniqueName(taken map[string]bool) string {
	name := n.name()
	n.expect(!taken[ingest.ChannelKey(name)], "%q is used twice", name)
	taken[ingest.ChannelKey(name)] = true
	return name
}

func readPipe(n node) strainrecon.Pipe {
	if !n.anyGiven("outer_diameter", "wall") {
		return strainrecon.Pipe{}
	}
	n.only("outer_diameter", "wall")
	pipe := strainrecon.Pipe{OuterDiameter: n.field("outer_diameter").length(), Wall: n.field("wall").length()}
	if !n.faulty() {
		n.field("outer_diameter").between(units.Length, "1 mm", "20 m")
		n.field("wall").between(units.Length, "0.1 mm", "1 m")
		n.field("wall").expect(pipe.Wall < pipe.OuterDiameter/2, "must be less than half the outer diameter")
	}
	return pipe
}

func (r plantReader) material(n node) material {
	m, ok := r.materials[ingest.ChannelKey(n.text(""))]
	if !ok && n.required() {
		n.fault("no material is called %q; there are %s", n.text(""), strings.Join(slices.Sorted(maps.Keys(r.materials)), ", "))
	}
	m.faulty = m.faulty || !ok
	return m
}
