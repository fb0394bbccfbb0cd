package sensors

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// These are the smallest spikes of interest. Smaller ones do no damage.
	strainFloor      = 100e-6
	temperatureFloor = 1.5 // K, which is above a logger's coarsest last digit
	pressureFloor    = 2   // MPa
	// plasticSpike is a strain from which steel cannot spring back to where it was.
	plasticSpike = 5000e-6
	// metalSmoothness is [ingest.Watch].Smooth for a wall whose diffusivity is unknown.
	metalSmoothness = time.Second
	// leastHoopShare is how much of a hoop strain a gauge must read to be sure to feel a pressure pulse.
	leastHoopShare = 0.7
)

// newWatch says how the aligner is to look for spikes, jumps and stuck values in a channel.
func newWatch(c *plant.Channel) ingest.Watch {
	w := ingest.Watch{Floor: pressureFloor, StuckAfter: c.StuckAfter, Rezeroed: c.Replaced}
	switch {
	case c.IsGauge():
		w.Floor = strainFloor
		w.Refuted = plasticSpike
	case c.Thermocouple != "":
		w.Floor = c.Thermocouple.Millivolts(100+temperatureFloor) - c.Thermocouple.Millivolts(100)
		w.Smooth = metalSmoothness
	case c.IsTemperature():
		w.Floor = temperatureFloor
		w.Smooth = metalSmoothness
	default:
		w.Vented = true
	}
	return w
}

// SetSmoothness says within what interval a temperature cannot jump. The same holds for its backups.
func (b *Bank) SetSmoothness(signal int, interval time.Duration) {
	b.Tracks[signal].Watch.Smooth = interval
	b.Tracks[signal].Gradual = interval > 0
	s := &b.sources[signal]
	for _, backup := range s.substitutes[:len(s.Backups)] {
		b.Tracks[backup].Watch.Smooth = interval
		b.Tracks[backup].Gradual = interval > 0
	}
}

// SetThermometers says which signals show whether the line of a pressure, and of its backups, is cold.
// A thermocouple that gives a voltage is left out, as the aligner does not know its temperature.
func (b *Bank) SetThermometers(pressure int, thermometers []int) {
	inDegrees := slices.DeleteFunc(slices.Clone(thermometers), func(i int) bool { return !b.sources[i].direct })
	b.Tracks[pressure].Watch.Thermometers = inDegrees
	for _, backup := range b.sources[pressure].substitutes {
		b.Tracks[backup].Watch.Thermometers = inDegrees
	}
}

// CrossCheck has the aligner check a spike in one of a point's gauges, or in its pressure, against the others.
// The pressure is −1 if it is not a channel. [ingest.Watch] explains witnesses and allies.
func (b *Bank) CrossCheck(layout *strainrecon.Gauges, gauges []int, pressure int) {
	for gauge, signal := range gauges {
		watch := &b.Tracks[signal].Watch
		others := &watch.Witnesses
		if movesAlone(layout, gauge, len(gauges)) {
			others = &watch.Allies
		}
		for _, other := range gauges {
			if other != signal {
				*others = append(*others, other)
			}
		}
		if pressure == none {
			continue
		}
		watch.Allies = append(watch.Allies, pressure)
		pressureWatch := &b.Tracks[pressure].Watch
		if layout.Reading(gauge, strainrecon.Strain{Hoop: 1}) > leastHoopShare {
			pressureWatch.Witnesses = append(pressureWatch.Witnesses, signal)
		} else {
			pressureWatch.Allies = append(pressureWatch.Allies, signal)
		}
	}
}

// movesAlone reports whether some load on a pipe shows on one gauge and hardly on any other, as torsion does on the
// middle gauge of a rectangular rosette.
func movesAlone(layout *strainrecon.Gauges, gauge, count int) bool {
	const (
		leastReading = 0.05 // of a unit load
		largestShare = 0.2  // of that reading, on another gauge
	)
	for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ {
		var loads strainrecon.Loads
		loads[load] = 1
		var others float64
		for i := range count {
			if i != gauge {
				others = max(others, math.Abs(layout.Explained(i, &loads)))
			}
		}
		own := math.Abs(layout.Explained(gauge, &loads))
		if own > leastReading && others < largestShare*own {
			return true
		}
	}
	return false
}
