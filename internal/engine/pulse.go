package engine

import (
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Pulse leaves out the samples that are held back.
func (p *Point) Pulse() result.Pulse {
	h := &p.history
	var localCreep float64
	for i := range h.Books[0].Spots {
		localCreep = max(localCreep, h.Books[0].Spots[i].localCreep())
	}
	return result.Pulse{
		Health:  result.Health{Faults: h.Faults.Count, Gaps: h.Coverage.Gaps, OpenFaults: len(h.Faults.Open), Started: h.Samples > 0, Lawless: h.Lawless != nil},
		Settled: life.Damage{Fatigue: p.Booked(), Creep: h.Creep.value() + localCreep}, Last: h.Last,
	}
}
