package format1

// Counter is the history of one cycle counter. Its options are not stored with it.
type Counter struct {
	Version int
	Gate    CounterGate
	// Levels holds the part-filled block of each level of the cascade, the gated path first. None is empty.
	Levels [][]CounterKept
}

// DecodeCounter reads what [Encode] wrote of a Counter.
func DecodeCounter(data []byte) (Counter, error) {
	var record Counter
	err := decode(data, &record, &record.Version)
	return record, err
}

// CounterGate is the racetrack filter, which follows a straight track from the last point that it kept.
type CounterGate struct {
	Width     float64       // the largest strain range that is dropped; a reader takes it from its own options
	Started   bool          // it has had a point
	Tracking  bool          // the path has spread over more than Width
	Anchor    CounterKept   // the start of the track
	Tip       CounterKept   // the farthest point along the track
	Direction CounterVector // of the track, of unit length
	Reach     float64       // the strain from Anchor to Tip, along Direction
	Hottest   float64       // °C, of the points dropped since Tip; NaN if there are none
	Timed     bool          // it measures holds; a reader takes this from its own options
	Rest      CounterVector // the path has stayed within Width of this strain
	RestSince int64         // since this time, in Unix nanoseconds
}

// CounterKept is a point that the gate kept, which stands for those dropped before it.
type CounterKept struct {
	Point   CounterPoint
	Hottest float64 // °C, since the previous kept point and including this one
	Before  float32 // seconds for which the path had stayed within the gate of this point
	After   float32 // seconds for which it went on to stay there
}

// CounterPoint is one step of a load path.
type CounterPoint struct {
	Time        int64 // Unix nanoseconds
	Strain      CounterVector
	Temperature float64 // °C; NaN if none was measured, and +Inf if it may have been anything
	Stress      float64 // MPa, the sum of the normal stresses; zero unless the model corrects for mean stress
}

// CounterVector is a strain in the space of the Itoh-Sakane method, as fractions.
type CounterVector struct {
	X float64 // the difference of the axial and the hoop strain
	Y float64 // the shear
	Z float64 // the equibiaxial part
}
