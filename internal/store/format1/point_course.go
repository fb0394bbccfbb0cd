package format1

// PointCourse is the state between a point's aligner and its accounts. It holds only under the settings that
// [PointRecord].Path names. A signal is a channel that the point reads, known by its place among them.
type PointCourse struct {
	Memory  []PointChoice // per signal
	Times   []int64       // of the steps that wait for the walls
	Signals []PointSignal // all the signals of the first such step, then those of the second, and so on
	Walls   []PointWall
	Tally   PointVote
	Path    PointPath
}

// PointChoice is how a signal's substitutes compare with it.
type PointChoice struct {
	Offsets []PointOffset // per substitute, best first
	InUse   int           // one more than the rank of the substitute in use, or zero for the channel itself
	Started bool          // the signal has had a value
}

// PointOffset is what a channel read more than a substitute when both last worked, in strain, K or MPa.
type PointOffset struct {
	Value float64
	Known bool
}

// PointSignal is a channel at one step.
type PointSignal struct {
	Reading PointReading
	StandIn int  // one more than the index of the signal that has taken its place, or zero
	Partial bool // that substitute measures somewhere else
}

// PointReading is a channel's value at one step, and what is known about it.
type PointReading struct {
	Value   float64 // in strain, °C or MPa; NaN if there is none
	Sampled bool    // the channel has a usable sample at this very time
	Held    bool    // it is sent on change, and repeats its value
	Gap     bool    // the time since the previous step went unwatched
	Dropped bool    // the aligner rejected a sample at this time
	Jumped  bool    // the value jumped, and stayed
	Shifted bool    // the sensor's zero changed
	Fault   string  // the reason for a gap, or for a dropped or doubted sample
}

// PointWall lines a wall's profiles up with the steps.
type PointWall struct {
	Ahead   []PointProfile // those that no step has reached
	Behind  PointProfile   // the latest that a step has reached
	Passed  bool           // there is one
	Profile PointProfile   // at the latest step, or as it was last seen
	Known   bool           // the wall has been seen
	Seen    bool           // it was seen at the latest step
}

// PointProfile is the temperature through a wall. Mean is NaN if the wall could not be seen.
type PointProfile struct {
	Time              int64
	Bore, Mean, Outer float64
}

// PointLoads counts the loads: pressure, thermal, stratification, axial, hoop, torsion, and bending towards 0° and 90°.
const PointLoads = 8

// PointVote is the state of the vote among a point's gauges.
type PointVote struct {
	Loads    [PointLoads]float64 // at the latest step, each a stress over Young's modulus
	Gauges   []PointGauge        // empty until Opened
	Voters   uint64              // a bit for each gauge that counted at the latest step
	Opened   bool                // there has been a vote
	Complete bool                // the voters measure all that the layout can
	Split    bool                // they disagree, and the faulty one cannot be told
}

// PointGauge is one gauge's part in the vote. Its numbers are strains.
type PointGauge struct {
	Zero      float64    // taken off its readings
	Zeroed    bool       // Zero is known
	Outvoted  bool       // it is left out of the vote
	Suspect   bool       // it has been outvoted before
	Agreed    int        // the steps for which it has agreed again, while outvoted
	Misfit    float64    // its distance from the fit at the latest step
	Recent    [2]float64 // its readings, latest first
	Low, High float64    // the extremes of its readings, less Zero
}

// PointPath keeps the strain path whole as its inputs come and go.
type PointPath struct {
	Waited   int          // the steps for which it has waited for all its inputs
	Opened   bool         // it has a first point
	Pressure PointInput   // the pressure over Young's modulus
	Terms    []PointInput // per channel of the transfer matrix; empty until they are first read
}

// PointInput is an input that holds its last value.
type PointInput struct {
	Value float64 // the latest, less Zero
	Zero  float64
	Known bool // there has been a value
}
