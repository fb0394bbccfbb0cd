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

// component is what its points share.
type component struct {
	name, kind string
	material   Material
	pipe       strainrecon.Pipe
	pressure   Input
	outlook    outlookDraft

	branch     strainrecon.Pipe // of a tee or a nozzle
	bendRadius float64          // of an elbow, in mm
	// ligamentEfficiency is the share of a header's wall that is left between its holes.
	ligamentEfficiency float64

	// What is at fault has been reported, so its points need not say that they lack it.
	faulty, faultyPipe bool
}

// readComponents returns the points of all components.
func (r plantReader) readComponents(list node) []Point {
	components := list.items()
	list.expect(len(components) > 0, "needs at least one component")
	var points []Point
	componentNames := map[string]bool{}
	for _, n := range components {
		c := r.readComponent(n, componentNames)
		items := n.field("points").items()
		n.field("points").expect(len(items) > 0, "needs at least one point")
		pointNames := map[string]bool{}
		for _, item := range items {
			p := r.readPoint(item, c, pointNames)
			p.Formerly = readFormerNames(n.field("was"), item.field("was"), nameOf(&p))
			p.Prior = readPrior(item.field("prior"))
			outlook := readOutlook(item, c.outlook)
			outlook.rules = outlook.rules.withMaterialLimit(&p.Material)
			p.Outlook = outlook.resolve()
			p.Written = r.writeSettings(&p, n, item)
			p.Hash = hashSettings(p.Written)
			points = append(points, p)
		}
	}
	checkFormerNames(list, points)
	return points
}

func (r plantReader) readComponent(n node, takenNames map[string]bool) *component {
	n.only("name", "was", "type", "material", "pipe", "branch", "bend_radius", "holes", "pressure", "points",
		"alerts", "life", "events")
	material := r.material(n.field("material"))
	c := &component{
		name:     n.field("name").uniqueName(takenNames),
		material: material.Material,
		pipe:     readPipe(n.field("pipe")),
		pressure: r.input(n.field("pressure"), units.Stress),
	}
	c.readShape(n)
	c.outlook = readOutlook(n, r.outlook)
	c.faulty = material.faulty || n.field("pressure").faulty() || n.field("type").faulty()
	c.faultyPipe = n.field("pipe").faulty() || n.field("branch").faulty()
	return c
}

func (c *component) readShape(n node) {
	c.kind = n.field("type").choice("pipe", "tee", "elbow", "nozzle", "header")
	if c.kind != "pipe" && !n.field("type").faulty() {
		n.field("pipe").required()
	}
	branch := n.field("branch")
	if n.allowIf(c.kind == "tee" || c.kind == "nozzle", "type: tee or nozzle", "branch") && branch.required() {
		c.branch = readPipe(branch)
		fits := c.branch.OuterDiameter <= c.pipe.OuterDiameter
		branch.expect(n.faulty() || fits, "must be no wider than the pipe that it joins")
	}
	if n.allowIf(c.kind == "elbow", "type: elbow", "bend_radius") {
		radius := n.field("bend_radius")
		c.bendRadius = radius.length()
		radius.expect(c.bendRadius > c.pipe.OuterDiameter/2, "must be more than the pipe's outer radius")
	}
	holes := n.field("holes")
	if n.allowIf(c.kind == "header", "type: header", "holes") && holes.required() {
		holes.only("diameter", "pitch")
		c.ligamentEfficiency = 1 - holes.field("diameter").length()/holes.field("pitch").length()
		holes.expect(holes.faulty() || c.ligamentEfficiency > 0, "the pitch must be more than the diameter")
	}
}

// readPipe returns the zero value if the section is absent.
func readPipe(n node) strainrecon.Pipe {
	if !n.givenAsSection("outer_diameter", "wall") {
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

// material reads a material's name.
func (r plantReader) material(n node) materialDraft {
	m, ok := r.materials[ingest.ChannelKey(n.text())]
	if !ok {
		known := strings.Join(slices.Sorted(maps.Keys(r.materials)), ", ")
		n.required()
		n.fault("no material is called %q; there are %s", n.text(), known)
		m.faulty = true
	}
	return m
}
