package format2

import "errors"

// AlignerExport is what an aligner knows of how a historian exported a channel, and of its being vented.
// Times and intervals are in nanoseconds, and other quantities in the channel's values.
type AlignerExport struct {
	Origins      []uint8 // of each queued sample, in bits: 1 bridged, 2 thinned, 4 inferred, 8 joined, 16 bent
	LastOrigin   uint8   // of the last that was released
	DroppedSince bool    // a sample was dropped since the last that was released

	Vented, MayBeVented bool    // of the run of equal samples
	Coolest             float64 // °C, during that run
	Opening             int64   // for how long the first run of all lasted, if it was long and was not doubted

	Seen, Before, Decided, Kept AlignerTimedValue
	Ended                       bool
	KinkAt                      int64
	Rows                        [5]int64 // the latest intervals, as they came
	Row                         int64    // their median
	Grain, FinestStep           float64
	FitWait                     int
	Trial                       uint8 // 0 none, 1 of stairs, 2 of kinks, 3 of spacing
	TrialStart                  int64
	TrialLength                 int

	Changes      []AlignerChange // a ring, as far as it is filled
	ChangeCount  int
	LatestChange int64

	Intervals        []int64 // a ring, as far as it is filled
	IntervalCount    int
	EvenIntervals    int
	LongestIntervals [2]int64

	Kinks AlignerKinks

	ScanPeriod, ScanTime      int64
	ScanMisses                float64
	Band, BandMisses          float64
	Lines, Sparse, Compressed bool
	Recognised                AlignerRecognised
}

// AlignerTimedValue is a sample's time and value.
type AlignerTimedValue struct {
	Time  int64
	Value float64
}

// AlignerChange is a sample that differs from the one before.
type AlignerChange struct {
	Time, Interval int64
	Step           float64
}

// AlignerKinks is the evidence that a channel's rows are interpolated.
type AlignerKinks struct {
	Score, Kink, LastBend, Opening             float64
	Stretches, BentRows, StraightRows, Between int
	KinkTime, Since, Shortest                  int64
}

// AlignerRecognised is the form of export that was last recognised.
type AlignerRecognised struct {
	Held, Interpolated, Compressed, Sparse bool
	Band                                   float64
	Scan, Silence                          int64
}

// These are the sizes of the rings in an [AlignerExport].
const (
	AlignerChanges   = 64
	AlignerIntervals = 32
)

var errAlignerExport = errors.New("what is known of a channel's export does not fit its samples")

func (r *AlignerRecord) checkExports() error {
	if len(r.Exports) != 0 && len(r.Exports) != len(r.State.Tracks) {
		return errAlignerExport
	}
	for i := range r.Exports {
		if !r.Exports[i].isPossible(len(r.State.Tracks[i].Queue)) {
			return errAlignerExport
		}
	}
	return nil
}

func (e *AlignerExport) isPossible(queued int) bool {
	for _, interval := range e.Intervals {
		if interval <= 0 {
			return false
		}
	}
	for _, change := range e.Changes {
		if change.Interval <= 0 {
			return false
		}
	}
	rings := len(e.Changes) == min(e.ChangeCount, AlignerChanges) &&
		len(e.Intervals) == min(e.IntervalCount, AlignerIntervals)
	return rings && len(e.Origins) == queued && e.Trial <= 3 && e.ScanPeriod >= 0 && e.Row >= 0
}
