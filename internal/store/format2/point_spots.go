package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// PointSpots is what a point knows of its hot spots beyond format 1.
type PointSpots struct {
	Tallies  [][]PointTally // per book and spot of the history, or none
	WallSeen int64          // the time of the latest step at which every wall was seen
	Sides    PointGapSides
	Ageing   PointAgeing
}

// PointTally is what format 2 adds to a tally.
type PointTally struct {
	// OuterUntil is the time up to which a junction was counted on its outer face by default, or zero.
	OuterUntil int64
	Relaxation PointRelaxation
}

// PointRelaxation is the part of a spot's local creep that happens once. Its stresses are over Young's modulus.
type PointRelaxation struct {
	Started      bool
	First, Last  int64
	Shed, Record float64 // the stress that yielding and creep have taken off, and the most that they have
	CreepHours   float64
	LargestLoad  float64
	Past         float64 // damage

	Estimated       int64 // the time of the latest estimate of what is to come
	Weight, Pending float64
	Whole, Hourly   float64 // damage, and damage per hour
}

// PointGapSides is the settled state at which a gap is charged, and the search for the next.
type PointGapSides struct {
	Started           bool
	Previous, Watched int64
	Look              format1.PointTimedValue // a temperature
	CalmSince         int64
	CalmLooks         int
	Settled           []PointSettledState // per spot, or none
	Hours             float64             // of gaps since then
}

// PointSettledState is a spot's load with no passing stress.
type PointSettledState struct {
	Elastic   PointStress // over Young's modulus
	Primary   PointStress // MPa
	Metal     float64     // °C
	Reference float64     // MPa
}

// PointStress is a stress on a surface.
type PointStress struct{ Axial, Hoop, Shear, Radial float64 }

// PointAgeing is how far the local stress has been relaxed for earlier service, in hours.
type PointAgeing struct{ Hours, Waited float64 }
