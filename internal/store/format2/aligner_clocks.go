package format2

// AlignerClocks is what an aligner knows of its channels' clocks.
type AlignerClocks struct {
	Channels []AlignerClock
	Doubted  []AlignerDoubted
}

// AlignerDoubted names one of the state's Suspects, whose source doubted its time.
type AlignerDoubted struct {
	Name  string // the channel's key
	Time  int64
	Fault string // its reason code, or ""
}

// AlignerClock is the clock of one channel. Times and durations are in nanoseconds.
type AlignerClock struct {
	Name    string // the channel's key
	Shift   int64  // what is added to its times
	Doubted bool   // its source doubted the time of its latest sample

	Trail        int64 // how far it trails the newest sample, while it is waited for; otherwise 0
	AwaitedUntil int64 // the newest sample's time at which that wait ends
	Contests     bool  // it has gone on behind the suspects
	ContestedAt  int64 // the time of the last suspect when it last did

	Test   AlignerOffsetTest
	Faults []AlignerClockFault
}

// AlignerOffsetTest follows a channel's samples while they lie far from those of the others.
type AlignerOffsetTest struct {
	Times       int   // the number of rising times; 0 if there is no test
	First, Last int64 // of those
	Least, Most int64 // by which they led the newest accepted sample; negative if they trailed it
	Delayed     bool  // they carry on from the channel's own accepted samples
}

// AlignerClockFault counts the samples of a channel that had a wrong time for one cause.
type AlignerClockFault struct {
	Cause           string // "corrected", "jumped", "offset", "unset", "old" or "undated_record"
	Moved, SetAside int64
	Shift           int64 // the latest by which they were moved, or 0 if that is not known
}
