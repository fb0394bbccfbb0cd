package result

import (
	"math"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// NotableShare is the share of a figure that must rest on doubt for a warning or an alert to say so.
const NotableShare = 0.1

// RestsOn is the part of a result's damage that rests on doubted readings, and the part that rests on gaps.
// No damage is in both.
type RestsOn struct {
	DoubtedFatigue float64 `json:"doubted_fatigue" merge:"sum" influx:"doubted_fatigue"`
	DoubtedCreep   float64 `json:"doubted_creep" merge:"sum" influx:"doubted_creep"`
	GapFatigue     float64 `json:"gap_fatigue" merge:"sum" influx:"gap_fatigue"`
	GapCreep       float64 `json:"gap_creep" merge:"sum" influx:"gap_creep"`
	// Cause names the channel and the reason behind the most of that damage.
	Cause string `json:"cause" merge:"any" influx:"-"`
	// CycleCause does so for the costliest cycle of the last day. It is empty if that cycle is sound.
	CycleCause string `json:"cycle_cause" merge:"latest" influx:"-"`
}

// DoubtedUsage is by how much the usage would be less without the damage that rests on doubted readings and gaps.
func (r *Result) DoubtedUsage(envelope damage.Envelope) float64 {
	on := &r.RestsOn
	fatigue, creep := on.DoubtedFatigue+on.GapFatigue, on.DoubtedCreep+on.GapCreep
	if fatigue+creep == 0 || math.IsNaN(r.CreepDamage) {
		return 0
	}
	sound := envelope.Usage(max(0, r.FatigueDamage-fatigue), max(0, r.CreepDamage-creep))
	return envelope.Usage(r.FatigueDamage, r.CreepDamage) - sound
}

func storeRestsOn(r RestsOn) format2.ResultRestsOn {
	return format2.ResultRestsOn{
		DoubtedFatigue: r.DoubtedFatigue,
		DoubtedCreep:   r.DoubtedCreep,
		GapFatigue:     r.GapFatigue,
		GapCreep:       r.GapCreep,
		Cause:          r.Cause,
		CycleCause:     r.CycleCause,
	}
}

func restoreRestsOn(r format2.ResultRestsOn) RestsOn {
	return RestsOn{
		DoubtedFatigue: r.DoubtedFatigue,
		DoubtedCreep:   r.DoubtedCreep,
		GapFatigue:     r.GapFatigue,
		GapCreep:       r.GapCreep,
		Cause:          r.Cause,
		CycleCause:     r.CycleCause,
	}
}
