package configs

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

const (
	// defaultStriping, in Hz, is our own choice.
	defaultStriping = 1.0
	maxRing         = 24
)

// readThermal reads a point's thermocouples. It gives the point walls, which settleLoads may take away.
func (r plantReader) readThermal(n node, p *pointDraft) {
	p.Temperature = r.input(n.field("temperature"), units.Temperature)
	p.Striping = defaultStriping
	if f := n.field("striping"); f.is("none") {
		p.Striping = 0
	} else if f.given() {
		p.Striping = f.between(units.Frequency, "0 Hz", "1000 Hz")
	}
	deep, fluid, ring := n.field("deep_temperature"), n.field("fluid"), n.field("stratification")
	fluid.expect(!fluid.given() || !deep.given(), "give only one of deep_temperature, fluid and stratification")
	ring.expect(!ring.given() || !deep.given() && !fluid.given(), "give only one of deep_temperature, fluid and stratification")
	outer := p.Temperature.Channel
	switch {
	case ring.given():
		r.readStratification(ring, p)
	case fluid.given():
		fluid.only("channel", "film_coefficient")
		w := r.newWall(p, p.Position, r.channel(fluid.field("channel"), units.Temperature))
		w.Model.Film = fluid.field("film_coefficient").between(units.Film, "10 W/(m2 K)", "1000 kW/(m2 K)")
	case deep.given():
		deep.only("channel", "depth")
		w := r.newWall(p, p.Position, r.channel(deep.field("channel"), units.Temperature))
		w.Model.Sensors[0].Depth = deep.field("depth").length()
		deep.field("depth").expect(p.Pipe.Wall == 0 || w.Model.Sensors[0].Depth < p.Pipe.Wall, "must be less than the wall; it is measured from the outer face")
		if deep.field("channel").expect(outer != w.Channels[0], "is already the outer temperature"); outer != "" {
			r.addSensor(w, outer)
		}
	case outer != "":
		r.newWall(p, p.Position, outer)
	}
	for _, w := range p.Walls {
		p.Thermometers = append(p.Thermometers, w.Channels...)
	}
	if outer != "" && !slices.Contains(p.Thermometers, outer) {
		p.Thermometers = append(p.Thermometers, outer)
	}
}

func (r plantReader) newWall(p *pointDraft, position float64, channel string) *Wall {
	model := wall.Model{Pipe: p.Pipe, Diffusivity: p.Material.Diffusivity, Conductivity: p.Material.Conductivity}
	p.Walls = append(p.Walls, Wall{Model: model, Position: position})
	w := &p.Walls[len(p.Walls)-1]
	r.addSensor(w, channel)
	return w
}

func (r plantReader) addSensor(w *Wall, channel string) {
	var sensor wall.Sensor
	if c := r.channels[channel]; c != nil {
		sensor = wall.Sensor{Lag: c.Lag, Noise: c.Noise}
	}
	w.Channels, w.Model.Sensors = append(w.Channels, channel), append(w.Model.Sensors, sensor)
}

func (r plantReader) readStratification(n node, p *pointDraft) {
	n.only("thermocouples", "restraint")
	p.Stratification = &Stratification{Restraint: n.field("restraint").number(1)}
	n.field("restraint").expect(p.Stratification.Restraint >= 0 && p.Stratification.Restraint <= 1, "must be from 0, free to bow, to 1, held straight")
	list := n.field("thermocouples")
	var positions []float64
	for _, item := range list.items() {
		item.only("channel", "at")
		item.field("at").required()
		key, position := r.channel(item.field("channel"), units.Temperature), item.field("at").quantity(units.Angle, 0)
		item.field("channel").expect(!slices.ContainsFunc(p.Walls, func(w Wall) bool { return w.Channels[0] == key }), "is listed twice")
		r.newWall(p, position, key)
		positions = append(positions, position)
	}
	if list.expect(len(positions) <= maxRing, "lists more than %d", maxRing); !list.faulty() {
		var err error
		p.Stratification.Ring, err = strainrecon.NewRing(positions)
		list.expect(err == nil, "%v", err)
	}
}
