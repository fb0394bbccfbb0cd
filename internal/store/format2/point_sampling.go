package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// PointSampling is what a point knows of how well its samples follow its transients.
// Times and intervals are in nanoseconds.
type PointSampling struct {
	Recent   []PointReadings // per wall
	WallSeen bool            // every wall has been seen at some step
	Blind    bool            // one was not seen at the latest step

	Undersampled PointUndersampled
}

// PointReadings are a thermocouple's latest samples, in °C.
type PointReadings struct {
	Latest [5]format1.PointTimedValue // oldest first
	Filled int                        // how many at the end of those are in use
}

// PointUndersampled describes the transients that were too fast for their samples. All but the first two fields are
// those of the worst.
type PointUndersampled struct {
	Count  int64
	Latest int64

	Channel          string
	Time             int64
	Turn             float64 // K
	Interval, Needed int64
}
