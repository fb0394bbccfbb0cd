package sensors

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// All these thresholds are our own.
const (
	// The smallest spikes of interest. Smaller ones do no damage.
	strainFloor      = 100e-6
	temperatureFloor = 1.5 // K, above a logger's coarsest last digit
	pressureFloor    = 2   // MPa
	// plasticSpike is a strain from which steel cannot spring back to where it was.
	plasticSpike = 5000e-6
	// metalSmoothness stands in for [ingest.Watch]'s Smooth on a wall whose diffusivity is unknown.
	metalSmoothness = time.Second
)

func newWatch(c *plant.Channel) ingest.Watch {
	w := ingest.Watch{Floor: pressureFloor, StuckAfter: c.StuckAfter, Rezeroed: c.Replaced}
	switch {
	case c.IsGauge():
		w.Floor, w.Refuted = strainFloor, plasticSpike
	case c.Thermocouple != "":
		w.Floor, w.Smooth = c.Thermocouple.Millivolts(100+temperatureFloor)-c.Thermocouple.Millivolts(100), metalSmoothness
	case c.IsTemperature():
		w.Floor, w.Smooth = temperatureFloor, metalSmoothness
	}
	return w
}

// SetSmoothness says within what interval a temperature, and so its backups, cannot jump.
func (b *Bank) SetSmoothness(signal int, interval time.Duration) {
	s := &b.sources[signal]
	for _, i := range append([]int{signal}, s.standIns[:len(s.Backups)]...) {
		b.Tracks[i].Watch.Smooth = interval
	}
}

// Introduce lets a point's gauges, and its pressure if that is not −1, bear witness for each other.
func (b *Bank) Introduce(layout *strainrecon.Gauges, gauges []int, pressure int) {
	for k, i := range gauges {
		watch := &b.Tracks[i].Watch
		others := &watch.Witnesses
		if movesAlone(layout, k, len(gauges)) {
			others = &watch.Allies
		}
		for _, other := range gauges {
			if other != i {
				*others = append(*others, other)
			}
		}
		if pressure < 0 {
			continue
		}
		watch.Allies = append(watch.Allies, pressure)
		// Only a gauge that leans towards the hoop direction is sure to feel a pressure pulse.
		if p := &b.Tracks[pressure].Watch; layout.Reading(k, strainrecon.Strain{Hoop: 1}) > 0.7 {
			p.Witnesses = append(p.Witnesses, i)
		} else {
			p.Allies = append(p.Allies, i)
		}
	}
}

// movesAlone reports whether some load on a pipe shows on one gauge and on no
// other, as torsion does on the middle gauge of a rectangular rosette.
func movesAlone(layout *strainrecon.Gauges, gauge, count int) bool {
	for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ {
		var loads strainrecon.Loads
		loads[load] = 1
		var others float64
		for i := range count {
			if i != gauge {
				others = max(others, math.Abs(layout.Explained(i, &loads)))
			}
		}
		if own := math.Abs(layout.Explained(gauge, &loads)); own > 0.05 && others < 0.2*own {
			return true
		}
	}
	return false
}
