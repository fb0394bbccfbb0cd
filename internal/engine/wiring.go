package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// wiring is what follows from a point's settings: which signal is what, and the fixed weights.
type wiring struct {
	bank  *sensors.Bank
	panel *sensors.Panel // nil without gauges
	// Indices of signals.
	gauges, thermometers, terms []int
	wallSensors                 [][]int
	pressure                    int   // −1 if it is not a channel
	needed                      []int // all of those but the gauges

	spots, gaugeSpots []site
	positions         []float64 // of the spots
	creepObstacle     string
	channels          map[string]*plant.Channel
	trackChannels     []*plant.Channel

	// Room for one step.
	signals, gaugeSignals []sensors.Signal
	readings              []ingest.Reading
	gaugeReadings         []float64
	wallLoads             []wallLoad
}

// site is a place around the section.
type site struct {
	transfer strainrecon.Transfer
	// Each wall's weight in what happens through the thickness here, and in the stratification load.
	local, stratification []float64
	likeLast              bool // it is a gauge's, at the same place as the gauge before
}

func wire(s *plant.Point, config *plant.Plant) wiring {
	w := wiring{bank: sensors.NewBank(config.Channels), pressure: -1, creepObstacle: plant.ReferenceObstacle(s), channels: config.Channels}
	w.wireWalls(s)
	for _, key := range s.Thermometers {
		w.thermometers = append(w.thermometers, w.bank.Need(key))
	}
	for _, term := range s.Terms {
		w.terms = append(w.terms, w.bank.Need(term.Channel))
	}
	w.needed = slices.Concat(w.thermometers, w.terms)
	if s.Pressure.Channel != "" && (s.PressureStrain || w.creepObstacle == "") {
		w.pressure = w.bank.Need(s.Pressure.Channel)
		w.needed = append(w.needed, w.pressure)
	}
	for _, spot := range s.Spots {
		w.spots, w.positions = append(w.spots, newSite(s, spot.Position, spot.Transfer)), append(w.positions, spot.Position)
	}
	if g := s.Gauges; g != nil {
		for i, key := range g.Channels {
			position := g.Placements[i].Position
			w.gauges, w.gaugeSpots = append(w.gauges, w.bank.Need(key)), append(w.gaugeSpots, newSite(s, position, s.Pipe.Outer(position)))
			w.gaugeSpots[i].likeLast = i > 0 && position == g.Placements[i-1].Position
		}
		w.bank.Introduce(&g.Layout, w.gauges, w.pressure)
		w.panel, w.gaugeSignals = sensors.NewPanel(g.Layout, len(w.gauges), s.GaugeNoise), make([]sensors.Signal, len(w.gauges))
		w.gaugeReadings = make([]float64, len(w.gauges))
	}
	for _, track := range w.bank.Tracks {
		w.trackChannels = append(w.trackChannels, config.Channels[track.Channel])
	}
	w.signals, w.readings = make([]sensors.Signal, len(w.bank.Tracks)), make([]ingest.Reading, len(w.bank.Tracks))
	return w
}

func (w *wiring) wireWalls(s *plant.Point) {
	w.wallLoads = make([]wallLoad, len(s.Walls))
	for _, own := range s.Walls {
		// Around a section, the nearest other thermocouple stands in for a failed one.
		others := slices.Clone(s.Walls)
		nearness := func(o plant.Wall) float64 { return math.Cos((o.Position - own.Position) * math.Pi / 180) }
		slices.SortStableFunc(others, func(a, b plant.Wall) int { return cmp.Compare(nearness(b), nearness(a)) })
		var neighbours []string
		for _, other := range others[1:] {
			neighbours = append(neighbours, other.Channels[0])
		}
		var signals []int
		for k, key := range own.Channels {
			signals = append(signals, w.bank.Need(key, neighbours...))
			w.bank.SetSmoothness(signals[k], own.Model.Smoothness(k))
		}
		w.wallSensors = append(w.wallSensors, signals)
	}
}

func newSite(s *plant.Point, position float64, transfer strainrecon.Transfer) site {
	if ring := s.Stratification; ring != nil {
		return site{transfer: transfer, local: ring.Ring.Local(position), stratification: ring.Ring.Stratification(position, ring.Restraint)}
	}
	return site{transfer: transfer, local: []float64{1}, stratification: []float64{0}}
}

// Channels lists every channel that the point reads.
func (p *Point) Channels() (keys []string) {
	for _, track := range p.bank.Tracks {
		keys = append(keys, track.Channel)
	}
	return keys
}

// Lacks lists the channels that the point needs, and that are neither present nor backed up by one that is.
func (p *Point) Lacks(present func(key string) bool) (keys []string) {
	for i, track := range p.bank.Tracks {
		if !p.bank.Spare(i) && !p.bank.Available(i, present) {
			keys = append(keys, track.Channel)
		}
	}
	return keys
}

// input is a temperature or a pressure at a step.
type input struct {
	value float64 // NaN if there is none
	gap   bool
}

func constant(of *plant.Input) float64 {
	if of.Constant == nil {
		return math.NaN()
	}
	return *of.Constant
}

func (p *Point) readPressure(f *frame) input {
	if p.pressure < 0 {
		return input{value: constant(&p.Settings.Pressure)}
	}
	return input{f.signals[p.pressure].Value, f.signals[p.pressure].Gap}
}

// readTemperature gives the hottest that is known. It has a gap only if every thermometer has.
func (p *Point) readTemperature(f *frame) input {
	hottest := input{value: constant(&p.Settings.Temperature)}
	hottest.gap = math.IsNaN(hottest.value) && len(p.thermometers) > 0
	for _, i := range p.thermometers {
		s := &f.signals[i]
		if hottest.gap = hottest.gap && s.Gap; s.Value > hottest.value || math.IsNaN(hottest.value) {
			hottest.value = s.Value
		}
	}
	return hottest
}
