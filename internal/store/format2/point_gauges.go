package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// PointStates is the number of like states that a point remembers.
const PointStates = 8

// PointGauges is what a point knows of its gauges' calibrations and drift. Readings and their changes are strains.
type PointGauges struct {
	Calibrations []PointCalibration // per gauge, or none
	Drift        PointDrift
}

// PointCalibration is the search for shunt calibrations of one gauge.
type PointCalibration struct {
	Samples int // since the gauge was interrupted, while they are few
	Latest  format1.PointTimedValue
	Calm    PointServiceState // at the latest sample that was in no edge
	Usual   float64           // the change from one sample to the next

	Sudden int // the changes in the present edge
	Foot   format1.PointTimedValue
	Peak   float64 // the largest change in that edge

	// These describe the calibration that may be under way.
	Edges               int
	From                int64
	Before              PointServiceState
	Size, Offset, Level float64

	// These describe the calibrations that have been found.
	Count, Repetitions int
	Found, Earlier     PointShunt
	PreviousEnd        int64
}

// PointShunt is a calibration.
type PointShunt struct {
	From, To int64
	Size     float64
}

// PointServiceState is a temperature in °C and a pressure in MPa.
type PointServiceState struct{ Temperature, Pressure float64 }

// PointDrift is the states in which a point has been steady, and its gauges' readings there.
type PointDrift struct {
	// These describe the time over which a mean is being taken.
	From                   int64
	Steps                  int
	Sum, Low, High, Latest PointServiceState
	Broken                 bool

	States [PointStates]PointLikeState
	Gauges []PointGaugeDrift // as many as there are calibrations
}

// PointLikeState is a state in which a point has been steady.
type PointLikeState struct {
	ServiceState PointServiceState
	Visits       int
	Last         int64
	UnlikeHours  float64
}

// PointGaugeDrift is what is known of one gauge's drift.
type PointGaugeDrift struct {
	Sum    float64
	Steps  int
	Series [PointStates]PointLikeReadings

	Rate             float64 // per hour
	Running          bool
	Since            int64
	Removed, Counted float64
	Open             PointLikeReadings
}

// PointLikeReadings is a gauge's readings in one state.
type PointLikeReadings struct {
	Known       bool
	From        int64
	Latest      format1.PointTimedValue
	Held, Away  PointStrainOverTime
	LargestHeld float64 // the size of the largest single change in Held
}

// PointStrainOverTime is a change of reading, and the hours that it took.
type PointStrainOverTime struct{ Strain, Hours float64 }
