package engine

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// assessment is a point's damage by one model, open cycles included. It is valid until the next step.
type assessment struct {
	contributions []contribution // per mechanism
	prior         plant.Prior
	worst         int     // the spot with the most usage
	usage         float64 // at that spot
}

// counted is the damage at a spot, without that of earlier service.
func (a *assessment) counted(spot int) (total life.Damage) {
	for _, c := range a.contributions {
		total = plus(total, c.damage(spot))
	}
	return total
}

// total is the damage at a spot, with that of earlier service.
func (a *assessment) total(spot int) life.Damage {
	return plus(a.counted(spot), life.Damage{Fatigue: a.prior.Fatigue, Creep: a.prior.Creep})
}

// findings gathers what every mechanism has to say about the worst spot.
func (a *assessment) findings() *findings {
	f := &findings{}
	for _, c := range a.contributions {
		c.report(a.worst, f)
	}
	r := &f.result
	r.Usage = a.usage
	total := a.total(a.worst)
	r.FatigueDamage, r.CreepDamage = total.Fatigue, total.Creep
	for spot := range r.Angles {
		total := a.total(spot)
		r.Angles[spot].FatigueDamage, r.Angles[spot].CreepDamage = total.Fatigue, total.Creep
	}
	if a.prior.Reason != "" {
		r.Prior = new(a.prior)
	}
	return f
}

// findings is a result in the making, with what belongs to it but has no field there.
type findings struct {
	result result.Result

	since      *time.Time // when the model took its first strain
	openCycles []result.Cycle
	matrix     result.Matrix
	drawPath   func() *counting.Drawing // nil if there is no path

	failures       []string // the reasons why the result must not be used
	critical       bool     // one of them means that damage is missing from it
	omissions      warnings // of damage that is not counted
	extrapolations warnings // of use beyond the material's data
	beyondCreepLaw bool     // an extrapolation that several mechanisms may find, and that makes one warning
}

func (f *findings) fail(reason string) {
	if !slices.Contains(f.failures, reason) {
		f.failures = append(f.failures, reason)
	}
}

// rangeWarnings say where the model has used the material beyond its data.
func (f *findings) rangeWarnings() warnings {
	w := append(warnings{}, f.extrapolations...)
	w.addIf(f.beyondCreepLaw, "beyond_creep_law",
		"the temperature or the stress passed the creep law's limit; creep there is extrapolated")
	return w
}
