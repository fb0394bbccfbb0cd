package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// PointScreen is the state of the stage that rules out impossible readings.
// All but the failures hold only under the settings that [PointRecord].Path names.
type PointScreen struct {
	Checks   []PointCheck          // per signal, or none
	Times    []int64               // of the steps that are held back
	Readings []format1.PointSignal // all those of the first such step, then those of the second, and so on

	Failures int64 // how many there have been; the next three fields describe the latest
	Channel  string
	Time     int64
	Cause    string
}

// PointCheck is what is known of one channel's readings. A value that is unknown is NaN.
type PointCheck struct {
	Belief  int   // 0 believed, 1 held back as suspect, 2 ruled out, 3 held back on probation
	Since   int64 // the time of the first step that is held back, or is still to be ruled out
	Shifted bool  // a reading that was ruled out had a new zero

	// These are of a strain or a pressure.
	Low, High, Latest float64
	Lone              bool
	Shunt             PointDeclaredShunt

	// These are of a temperature.
	Last, Reference, Pinned, Level, Unconfirmed format1.PointTimedValue
	Believed, Hottest, Step                     float64
	Moving, Stood, ByStep, Attended             bool
}

// PointDeclaredShunt follows a gauge's declared shunt calibration. Its numbers are strains.
type PointDeclaredShunt struct {
	Last   float64 // the latest sample
	Foot   float64 // the sample before the present edge
	Sudden int     // the changes so far in that edge
	Step   float64 // the edge that switched the shunt in; zero while it is out
}
