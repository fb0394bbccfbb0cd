package ingest

import "time"

// Track describes one channel to an [Aligner].
type Track struct {
	Channel string
	// MaxGap is the longest interval that is interpolated. Zero means five times
	// the channel's usual interval, but at least 2 s and at most 6 h.
	MaxGap time.Duration
	// Slow lets the last value stand in while the next is not yet overdue at the
	// end of the data. It suits temperature and pressure, but would bend a rosette's path.
	Slow bool
	// OnChange is for a channel that is sent only when it changes. Its value holds until the next,
	// for at most MaxGap, unless a faulty sample ends the hold.
	OnChange bool
	// Scan is how often such a channel is read at its source, and so how long a change may have taken.
	// Zero means 1 s.
	Scan time.Duration
	// Recover has the Aligner recognise what a historian did to the channel, and give back what was measured.
	// It needs a Floor in the Watch. See [Export].
	Recover bool
	// Gradual is for a quantity that cannot make a step, such as the temperature behind a wall. With Recover, its
	// changes are spread over the time that they must have taken, even if it is sent on change.
	Gradual bool
	// Watch says how to tell a failing sensor from load. The zero value accepts every sample.
	Watch Watch
}

// Tolerance says how much disorder an [Aligner] waits for, in event time.
type Tolerance struct {
	Lateness   time.Duration // a sample may follow a newer one of its channel by this much
	ChannelLag time.Duration // a whole channel may trail the others by this much more
}

// total is the most by which two samples may be out of order, in nanoseconds.
func (t Tolerance) total() int64 { return int64(t.Lateness + t.ChannelLag) }

// NeverStuck as a [Watch]'s StuckAfter accepts a value however long it stays.
const NeverStuck time.Duration = -1

// Watch tells a failing sensor from load. A sample is dropped only if physics or
// another sensor refutes it. In doubt it is kept, and its [Reading] names the doubt.
type Watch struct {
	// Floor is the smallest spike or jump of interest, in the channel's values. Zero turns the Watch off.
	Floor float64
	// Smooth is the interval within which the quantity cannot jump and stop.
	// Nor can it jump and return within three times that.
	Smooth time.Duration
	// Refuted is the size above which a lone spike cannot be real, or zero.
	Refuted float64
	// Witnesses are the indexes of the tracks that any real load on this one would move. They can confirm a spike
	// or refute it. Allies are those that it might move, which can only confirm.
	Witnesses, Allies []int
	// StuckAfter drops a value that has stayed this long. With zero, the channel's own statistics decide.
	StuckAfter time.Duration
	// Replaceable says that another track can take this one's place while it looks stuck.
	Replaceable bool
	// Vented is for a pressure, which reads zero with no noise while its line is open to the air.
	// Thermometers are the indexes of the tracks that give the line's temperature, in °C.
	Vented       bool
	Thermometers []int
	// Rezeroed are the declared changes of the sensor's zero.
	Rezeroed []Period
}

// Period is a time, in Unix nanoseconds, or the span within which it lies.
type Period struct{ From, To int64 }
