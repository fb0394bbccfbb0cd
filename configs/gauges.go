package configs

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// maxGauges is the most that one point may have.
const maxGauges = 32

var rosetteAngles = map[string][]float64{"rectangular": {0, 45, 90}, "delta": {0, 60, 120}}

// readGauges returns nil for a point without gauges.
func (r plantReader) readGauges(point node, m *Material, position float64) *Gauges {
	var poisson float64
	if m.Poisson != nil { // Its absence is reported among the point's needs.
		poisson = *m.Poisson
	}
	var g *Gauges
	for _, kind := range []string{"rosette", "gauge", "tube", "section"} {
		n := point.field(kind)
		if !n.given() {
			continue
		}
		n.expect(g == nil, "give only one of rosette, gauge, tube and section")
		g = &Gauges{Kind: kind}
		switch kind {
		case "gauge":
			r.readSingleGauge(n, g, position)
			g.Layout = strainrecon.NewUniaxial(g.Placements[0], poisson)
		case "tube":
			n.only("axial", "shear")
			r.addGauge(g, n.field("axial"), 0, position)
			r.addGauge(g, n.field("shear"), 0, position)
			g.Layout = strainrecon.NewTube(poisson)
		case "rosette":
			r.readRosette(n, g, poisson, position)
		case "section":
			r.readSection(n, g, poisson)
		}
		n.expect(len(g.Channels) <= maxGauges, "has more than %d gauges", maxGauges)
	}
	return g
}

func (r plantReader) addGauge(g *Gauges, channel node, direction, position float64) {
	key := r.channel(channel, units.Strain)
	channel.expect(!slices.Contains(g.Channels, key), "one channel cannot be two gauges")
	placement := strainrecon.Gauge{Direction: direction, Position: position}
	if c := r.channels[key]; c != nil {
		placement.Transverse = c.settings.Transverse
		if !r.channelSection.field(c.settings.Name).field("zero").given() {
			g.WithoutZero = append(g.WithoutZero, c.settings.Name)
		}
	}
	if g.Kind == "tube" {
		channel.expect(placement.Transverse == 0, "a tube's channels cannot have a transverse_sensitivity")
	}
	g.Channels = append(g.Channels, key)
	g.Placements = append(g.Placements, placement)
}

func (r plantReader) readSingleGauge(n node, g *Gauges, position float64) {
	if !n.isMapping() {
		r.addGauge(g, n, 0, position)
		return
	}
	n.only("channel", "angle")
	r.addGauge(g, n.field("channel"), n.field("angle").angle(), position)
}

func (r plantReader) readRosette(n node, g *Gauges, poisson, position float64) {
	n.only("layout", "channels", "angles", "angle")
	angles := readRosetteAngles(n.field("layout"), n.field("angles"))
	mounting := n.field("angle").angle()
	channels := n.field("channels").items()
	for i, channel := range channels {
		direction := mounting
		if i < len(angles) {
			direction += angles[i]
		}
		r.addGauge(g, channel, direction, position)
	}
	if n.field("layout").faulty() || n.field("angles").faulty() {
		return
	}
	if len(channels) != len(angles) {
		n.field("channels").fault("lists %d channels, but the layout has %d gauges", len(channels), len(angles))
		return
	}
	var err error
	g.Layout, err = strainrecon.NewRosette(g.Placements, poisson)
	n.field("angles").check(err)
}

// readRosetteAngles takes a list of angles with no layout for the free layout.
func readRosetteAngles(layout, list node) []float64 {
	name := "free"
	if layout.given() || !list.given() {
		layout.required()
		name = layout.choice("rectangular", "delta", "free")
	}
	if name == "free" {
		list.required()
		return list.angles()
	}
	list.expect(!list.given(), "belongs to the free layout; use angle to turn a %s rosette", name)
	return rosetteAngles[name]
}

func (r plantReader) readSection(n node, g *Gauges, poisson float64) {
	for _, item := range n.items() {
		item.only("channel", "at", "angle")
		item.field("at").required()
		r.addGauge(g, item.field("channel"), item.field("angle").angle(), item.field("at").angle())
	}
	if !n.faulty() {
		var err error
		g.Layout, err = strainrecon.NewSection(g.Placements, poisson)
		n.check(err)
	}
}

// measuresLoad reports whether a reading of any of the gauges contributes to a load.
func measuresLoad(g *Gauges, load strainrecon.Load) bool {
	const roundOff = 1e-6
	for i := range g.Channels {
		readings := make([]float64, len(g.Channels))
		readings[i] = 1
		if math.Abs(g.Layout.Loads(readings)[load]) > roundOff {
			return true
		}
	}
	return false
}
