package damage

import (
	"math"

	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Gap has a time that was not monitored charged at the worse of the settled states on its two sides, with the local
// stress relaxing as it would there. That is our own rule.
//
// The state before a gap is charged as the time passes. The state after it is known only once it has settled, so a
// later sample brings the Hours of the gap, and is charged for as much as its own state is the worse.
type Gap struct {
	// Before is the latest settled state before the gap. Its Metal is NaN if there was none.
	Before Settled
	// Partial is true if the load was measured in the gap. The sample's own load then stands for that of Before.
	Partial bool
	// Hours is zero, except on the first settled sample after the gap.
	Hours float64
}

// Settled is a state that can last. Its fields are those of a [Sample] with no passing stress.
type Settled struct {
	Elastic, Primary strainrecon.Stress
	Metal, Reference float64
}

// Settled is the sample's state once its passing stress is gone.
func (s *Sample) Settled() Settled {
	return Settled{Elastic: s.Elastic.Plus(-1, s.Passing), Primary: s.Primary, Metal: s.Metal, Reference: s.Reference}
}

// crossGap returns the creep of some hours that were not monitored, up to a sample with its load.
func (a *Account) crossGap(s *Sample, load *plasticity.Load, hours float64) (c Creep) {
	switch {
	case s.Gap == nil: // nothing is known to have settled, so the worse end counts, with no relaxation
		var before Creep
		a.addExcessTimeFraction(&before, s.Reference, hours)
		a.solid.Advance(*load, 0, nil)
		a.addExcessTimeFraction(&c, s.Reference, hours)
		if before.total() > c.total() {
			return before
		}
		return c
	case s.Gap.Partial:
		return a.dwell(s.Settled(), hours)
	}
	return a.dwell(s.Gap.Before, hours)
}

// closeGap charges what a gap costs more at the state of a settled sample than at the state before it.
// It dwells for that share of the gap, so that the stress relaxes only as far as has been charged.
func (a *Account) closeGap(s *Sample, load *plasticity.Load) (c Creep) {
	before := a.CreepAhead(s.Gap.Before, s.Gap.Hours)
	after := a.CreepAhead(s.Settled(), s.Gap.Hours)
	if after > before {
		c = a.dwell(s.Settled(), s.Gap.Hours*(1-before/after))
		a.solid.Advance(*load, 0, nil)
	}
	return c
}

// dwell holds the solid for some hours in a state, and returns the creep.
func (a *Account) dwell(s Settled, hours float64) (c Creep) {
	if math.IsNaN(s.Metal) || hours == 0 {
		return c
	}
	load := plasticity.Load{Elastic: a.concentrate(s.Elastic), Temperature: s.Metal, Primary: s.Primary}
	a.solid.Advance(load, 0, nil)
	a.solid.Advance(load, hours, func(hours float64) { a.addExcessTimeFraction(&c, s.Reference, hours) })
	return c
}

// CreepAhead is the time fraction that the local stress would add if a state were held from now on for some
// hours. It is zero unless [Account.Creeps] by [TimeFraction]. The Account is unchanged.
func (a *Account) CreepAhead(s Settled, hours float64) float64 {
	if !a.localCreep || a.model.Creep != TimeFraction {
		return 0
	}
	present := a.solid.State
	c := a.dwell(s, hours)
	a.solid.State = present
	return c.total()
}
