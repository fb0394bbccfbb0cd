package format2

// PointSpots is what a point knows of its hot spots beyond format 1.
type PointSpots struct {
	Tallies [][]PointTally // per book and spot of the history, or none
}

// PointTally is what format 2 adds to a tally.
type PointTally struct {
	// OuterUntil is the time up to which a junction was counted on its outer face by default, or zero.
	OuterUntil int64
}
