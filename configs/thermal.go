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
	// maxRingSize is the most thermocouples around one section.
	maxRingSize = 24
)

// readThermal reads a point's thermocouples. It gives the point walls, which chooseLoads may take away.
func (r plantReader) readThermal(n node, p *pointDraft) {
	p.Temperature = r.input(n.field("temperature"), units.Temperature)
	p.Striping = readStriping(n.field("striping"))
	outer := p.Temperature.Channel
	deep := n.field("deep_temperature")
	fluid := n.field("fluid")
	ring := n.field("stratification")
	const onlyOne = "give only one of deep_temperature, fluid and stratification"
	fluid.expect(!fluid.given() || !deep.given(), onlyOne)
	ring.expect(!ring.given() || !deep.given() && !fluid.given(), onlyOne)
	switch {
	case ring.given():
		r.readStratification(ring, p)
	case fluid.given():
		p.Walls = []Wall{r.readFluid(fluid, p)}
	case deep.given():
		p.Walls = []Wall{r.readDeepTemperature(deep, p)}
	case outer != "":
		p.Walls = []Wall{r.newWall(p, p.Position, outer)}
	}
	for _, w := range p.Walls {
		p.Thermometers = append(p.Thermometers, w.Channels...)
	}
	if outer != "" && !slices.Contains(p.Thermometers, outer) {
		p.Thermometers = append(p.Thermometers, outer)
	}
}

func readStriping(n node) float64 {
	switch {
	case !n.given():
		return defaultStriping
	case n.is("none"):
		return 0
	}
	return n.between(units.Frequency, "0 Hz", "1000 Hz")
}

func (r plantReader) readFluid(n node, p *pointDraft) Wall {
	n.only("channel", "film_coefficient")
	w := r.newWall(p, p.Position, r.channel(n.field("channel"), units.Temperature))
	w.Model.Film = n.field("film_coefficient").between(units.Film, "10 W/(m2 K)", "1000 kW/(m2 K)")
	return w
}

// readDeepTemperature reads a thermocouple inside the wall. The one on the outer face, if any, is the second sensor.
func (r plantReader) readDeepTemperature(n node, p *pointDraft) Wall {
	n.only("channel", "depth")
	channel := r.channel(n.field("channel"), units.Temperature)
	depth := n.field("depth").length()
	n.field("depth").expect(p.Pipe.Wall == 0 || depth < p.Pipe.Wall,
		"must be less than the wall; it is measured from the outer face")
	outer := p.Temperature.Channel
	n.field("channel").expect(channel != outer, "is already the outer temperature")

	w := r.newWall(p, p.Position, channel)
	w.Model.Sensors[0].Depth = depth
	if outer != "" {
		r.addSensor(&w, outer)
	}
	return w
}

func (r plantReader) readStratification(n node, p *pointDraft) {
	n.only("thermocouples", "restraint")
	restraint := n.field("restraint").number(1)
	n.field("restraint").expect(restraint >= 0 && restraint <= 1, "must be from 0, free to bow, to 1, held straight")
	p.Stratification = &Stratification{Restraint: restraint}

	list := n.field("thermocouples")
	var positions []float64
	listed := map[string]bool{}
	for _, item := range list.items() {
		item.only("channel", "at")
		item.field("at").required()
		channel := r.channel(item.field("channel"), units.Temperature)
		position := item.field("at").angle()
		item.field("channel").expect(!listed[channel], "is listed twice")
		listed[channel] = true
		p.Walls = append(p.Walls, r.newWall(p, position, channel))
		positions = append(positions, position)
	}
	list.expect(len(positions) <= maxRingSize, "lists more than %d", maxRingSize)
	if !list.faulty() {
		var err error
		p.Stratification.Ring, err = strainrecon.NewRing(positions)
		list.check(err)
	}
}

// newWall returns a wall with one sensor, on its outer face.
func (r plantReader) newWall(p *pointDraft, position float64, channel string) Wall {
	model := wall.Model{Pipe: p.Pipe, Diffusivity: p.Material.Diffusivity, Conductivity: p.Material.Conductivity}
	w := Wall{Model: model, Position: position}
	r.addSensor(&w, channel)
	return w
}

func (r plantReader) addSensor(w *Wall, channel string) {
	var sensor wall.Sensor
	if c := r.channels[channel]; c != nil {
		sensor = wall.Sensor{Lag: c.settings.Lag, Noise: c.settings.Noise}
	}
	w.Channels = append(w.Channels, channel)
	w.Model.Sensors = append(w.Model.Sensors, sensor)
}
