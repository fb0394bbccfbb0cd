package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// noSignal stands for the index of a signal that does not exist.
const noSignal = -1

// wiring says which of a point's signals is what. It follows from the settings, and never changes.
type wiring struct {
	bank *sensors.Bank

	// These are indices of signals.
	gauges       []int // in the layout's order
	thermometers []int
	terms        []int   // the channels of the transfer matrix
	wallSensors  [][]int // per wall
	pressure     int     // noSignal if it is not a channel, or nothing depends on it
	needed       []int   // the thermometers, the terms and the pressure, for which no vote can make up
}

// newWiring numbers the signals. Their order is part of the stored format: see [pathFingerprint].
func newWiring(settings *plant.Point, channels map[string]*plant.Channel) *wiring {
	w := &wiring{bank: sensors.NewBank(channels), pressure: noSignal}
	for _, wall := range settings.Walls {
		neighbours := neighboursOf(wall, settings.Walls)
		var signals []int
		for sensor, key := range wall.Channels {
			signal := w.bank.Need(key, neighbours...)
			w.bank.SetSmoothness(signal, wall.Model.Smoothness(sensor))
			signals = append(signals, signal)
		}
		w.wallSensors = append(w.wallSensors, signals)
	}
	for _, key := range settings.Thermometers {
		w.thermometers = append(w.thermometers, w.bank.Need(key))
	}
	for _, term := range settings.Terms {
		w.terms = append(w.terms, w.bank.Need(term.Channel))
	}
	w.needed = slices.Concat(w.thermometers, w.terms)
	if settings.Pressure.Channel != "" && (settings.PressureStrain || plant.ReferenceObstacle(settings) == "") {
		w.pressure = w.bank.Need(settings.Pressure.Channel)
		w.needed = append(w.needed, w.pressure)
		w.bank.SetThermometers(w.pressure, w.thermometers)
	}
	if gauges := settings.Gauges; gauges != nil {
		for _, key := range gauges.Channels {
			w.gauges = append(w.gauges, w.bank.Need(key))
		}
		w.bank.CrossCheck(&gauges.Layout, w.gauges, w.pressure)
	}
	return w
}

// neighboursOf lists the first thermocouple of each other wall around a section, nearest first.
// They take the place of one that has failed.
func neighboursOf(own plant.Wall, all []plant.Wall) (keys []string) {
	nearness := func(other plant.Wall) float64 { return math.Cos((other.Position - own.Position) * math.Pi / 180) }
	sorted := slices.Clone(all)
	slices.SortStableFunc(sorted, func(a, b plant.Wall) int { return cmp.Compare(nearness(b), nearness(a)) })
	for _, other := range sorted[1:] {
		keys = append(keys, other.Channels[0])
	}
	return keys
}

// name is a signal's channel as it was configured.
func (w *wiring) name(signal int) string { return w.bank.Channel(signal).Name }

// channels lists the key of each signal's channel.
func (w *wiring) channels() (keys []string) {
	for _, track := range w.bank.Tracks {
		keys = append(keys, track.Channel)
	}
	return keys
}

func (w *wiring) lacks(present func(key string) bool) (keys []string) {
	for signal, track := range w.bank.Tracks {
		if !w.bank.Spare(signal) && !w.bank.Available(signal, present) {
			keys = append(keys, track.Channel)
		}
	}
	return keys
}
