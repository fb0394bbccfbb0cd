package result

import "github.com/pipewarden/pipewarden/damage/life"

// Summary is the part of a point's state that costs almost nothing to read. The agent tells from it whether the
// point's [Result], which costs far more, is worth computing again.
type Summary struct {
	Health Health
	// Settled is the damage without that of the open cycles. Each mechanism's is from the spot that has most.
	Settled life.Damage
	Last    int64 // Unix nanoseconds of the latest step
}

// Health changes when a fault or a gap begins or ends, and when the point stops or starts being assessed.
type Health struct {
	Faults, Gaps  int64
	OpenFaults    int
	Started       bool
	LacksCreepLaw bool // the point has been in the creep range with no creep law
}
