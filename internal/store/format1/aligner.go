package format1

// AlignerRecord is the saved state of one point's aligner, as gob. Times are in Unix nanoseconds, and a time that is
// not known yet is [AlignerNever]. Values are in the unit in which the aligner was given their channel.
type AlignerRecord struct {
	Version int
	State   AlignerState
}

// DecodeAligner reads what [Encode] wrote of an [AlignerRecord]. It refuses a state that no aligner can have had.
func DecodeAligner(data []byte) (AlignerRecord, error) {
	var record AlignerRecord
	if err := decode(data, &record, &record.Version); err != nil {
		return AlignerRecord{}, err
	}
	return record, record.State.Check()
}

// AlignerNever stands for a time that is not known yet. No stored time lies further from 1970.
const AlignerNever = -4_600_000_000_000_000_000

// AlignerState holds the samples that wait, and each channel's recent history.
type AlignerState struct {
	Tracks       []AlignerTrack
	First        int64            // the time of the first accepted sample
	Front        int64            // the time of the newest accepted sample
	Released     int64            // the time of the latest step
	Suspects     []AlignerSuspect // in time order
	SuspectTimes int              // the number of distinct times among Suspects
	Retimed      int64            // the number of samples that were moved back after a clock jump
}

// AlignerTrack is the state of one channel.
type AlignerTrack struct {
	Name      string               // the channel's key
	Queue     []AlignerSample      // usable samples that wait, with rising times
	Faulty    []AlignerFaulty      // unusable samples that wait, with rising times
	Last      AlignerSample        // the latest released sample; only its Time and Value are set
	Cause     string               // the reason code of the latest faulty sample since Last, or ""
	Newest    int64                // the time of the newest accepted sample, usable or not
	Intervals [5]int64             // nanoseconds between released samples, latest first; 0 while unknown
	Usual     int64                // the median of Intervals, in nanoseconds
	Released  []AlignerEvenTimes   // the times of recently released samples, oldest first
	Habits    AlignerSignalHistory // what the channel's next sample is judged against
}

// AlignerSample is a usable sample.
type AlignerSample struct {
	Time    int64
	Value   float64
	Doubt   AlignerDoubt
	Judged  bool // it has been checked for sensor faults
	Jumped  bool // the value stepped here, and stayed
	Shifted bool // the sensor's zero changed here
}

// AlignerDoubt is the sensor fault of which a sample is suspected.
type AlignerDoubt uint8

// The stored numbers of the doubts.
const (
	AlignerNoDoubt  AlignerDoubt = 0
	AlignerStuck    AlignerDoubt = 1
	AlignerSpike    AlignerDoubt = 2
	AlignerJump     AlignerDoubt = 3
	AlignerReplaced AlignerDoubt = 4
)

// AlignerFaulty is a sample that cannot be used.
type AlignerFaulty struct {
	Time   int64
	Value  float64 // set only with Judged
	Fault  string  // a reason code, such as "bad_quality"
	Judged bool    // the aligner's own check dropped it
}

// AlignerEvenTimes is the times from First to Last, Step nanoseconds apart. Step is 0 for a single time.
type AlignerEvenTimes struct{ First, Last, Step int64 }

// AlignerSignalHistory holds a channel's running statistics, and its latest run of equal values.
// A residual is a sample's distance from the line through the two samples before it.
type AlignerSignalHistory struct {
	Count     int     // the number of samples in the statistics
	Unbroken  bool    // Slope is known
	Slope     float64 // between the last two samples, per nanosecond
	Surprise  float64 // the last sample's residual, with its sign
	Roughness float64 // the largest recent residual, decaying
	Grain     float64 // the smallest residual so far, or 0 for none
	Reversals float64 // the recent share of residuals that changed sign, from 0 to 1
	Repeats   float64 // the recent share of samples that equalled the one before, from 0 to 1

	RunValue  float64      // the value of the run
	RunStart  int64        // the time of its first sample
	RunLength int          // the number of its samples; 0 before the first run
	RunDoubt  AlignerDoubt // AlignerStuck or AlignerNoDoubt
	RunKept   bool         // its samples are used in spite of RunDoubt
	Varied    bool         // there was a run before this one
}

// AlignerSuspect is a sample whose time is so far ahead that its clock may be wrong.
type AlignerSuspect struct {
	Track   int // an index into the state's Tracks
	Time    int64
	Value   float64
	Fault   string // a reason code if it has no usable value, or ""
	Strikes int    // how often new samples have since arrived far behind it
	Follows bool   // it arrived among suspects that were already abandoned
}
