package configs

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// maxGauges is the most that one point may have.
const maxGauges = 32

var rosetteAngles = map[string][]float64{"rectangular": {0, 45, 90}, "delta": {0, 60, 120}}

// readGauges returns nil for a point without gauges.
func (r plantReader) readGauges(point node, m Material, position float64) *Gauges {
	var poisson float64
	if m.Poisson != nil { // checkNeeds reports its absence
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
	key, placement := r.channel(channel, units.Strain), strainrecon.Gauge{Direction: direction, Position: position}
	channel.expect(!slices.Contains(g.Channels, key), "one channel cannot be two gauges")
	if c := r.channels[key]; c != nil {
		placement.Transverse = c.Transverse
		channel.expect(g.Kind != "tube" || c.Transverse == 0, "a tube's channels cannot have a transverse_sensitivity")
	}
	g.Channels, g.Placements = append(g.Channels, key), append(g.Placements, placement)
}

func (r plantReader) readSingleGauge(n node, g *Gauges, position float64) {
	if !n.isMapping() {
		r.addGauge(g, n, 0, position)
		return
	}
	n.only("channel", "angle")
	r.addGauge(g, n.field("channel"), n.field("angle").quantity(units.Angle, 0), position)
}

func (r plantReader) readRosette(n node, g *Gauges, poisson, position float64) {
	n.only("layout", "channels", "angles", "angle")
	layout, list := n.field("layout"), n.field("angles")
	name := "free"
	if layout.given() || !list.given() {
		layout.required()
		name = layout.choice("rectangular", "delta", "free")
	}
	angles := rosetteAngles[name]
	if name == "free" {
		list.required()
		angles = list.angles()
	} else {
		list.expect(!list.given(), "belongs to the free layout; use angle to turn a %s rosette", name)
	}
	mounting, channels := n.field("angle").quantity(units.Angle, 0), n.field("channels").items()
	for i, channel := range channels {
		direction := mounting
		if i < len(angles) {
			direction += angles[i]
		}
		r.addGauge(g, channel, direction, position)
	}
	if layout.faulty() || list.faulty() {
		return
	}
	if len(channels) != len(angles) {
		n.field("channels").fault("lists %d channels, but the layout has %d gauges", len(channels), len(angles))
		return
	}
	var err error
	g.Layout, err = strainrecon.NewRosette(g.Placements, poisson)
	list.expect(err == nil, "%v", err)
}

func (r plantReader) readSection(n node, g *Gauges, poisson float64) {
	for _, item := range n.items() {
		item.only("channel", "at", "angle")
		item.field("at").required()
		r.addGauge(g, item.field("channel"), item.field("angle").quantity(units.Angle, 0), item.field("at").quantity(units.Angle, 0))
	}
	if !n.faulty() {
		var err error
		g.Layout, err = strainrecon.NewSection(g.Placements, poisson)
		n.expect(err == nil, "%v", err)
	}
}

func (n node) angles() (angles []float64) {
	for _, item := range n.items() {
		item.required()
		angles = append(angles, item.quantity(units.Angle, 0))
	}
	return angles
}

// yields reports whether the gauges can give any of a load.
func yields(g *Gauges, load strainrecon.Load) bool {
	for i := range g.Channels {
		readings := make([]float64, len(g.Channels))
		readings[i] = 1
		if share := g.Layout.Loads(readings)[load]; share > 1e-6 || share < -1e-6 {
			return true
		}
	}
	return false
}
