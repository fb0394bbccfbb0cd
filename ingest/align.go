package ingest

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// maxHeld bounds an Aligner's memory. Past it, the oldest steps go ahead without
// the channels that they wait for.
const maxHeld = 200_000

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
	// Scan is how often such a channel is read at its source, and so how long a change may have taken. Zero means 1 s.
	Scan time.Duration
	// Watch says how to tell a failing sensor from load. The zero value believes every sample.
	Watch Watch
}

// Tolerance says how much disorder an [Aligner] waits for, in event time.
type Tolerance struct {
	Lateness   time.Duration // a sample may follow a newer one of its channel by this much
	ChannelLag time.Duration // a whole channel may trail the others by this much more
}

// Step is every channel's value at a time at which at least one has a sample, or repeats a held value.
type Step struct {
	Time     int64
	Readings []Reading // per track
}

// Reading is one channel's part in a [Step].
type Reading struct {
	Value   float64 // sampled, interpolated, or NaN where there is none
	Sampled bool    // the channel has a usable sample at this very time
	Held    bool    // or it is sent on change, and repeats its value here in place of one
	Gap     bool    // the time since the previous step went unwatched
	Dropped bool    // the Aligner itself rejected a sample at this time
	Jumped  bool    // the value leapt, and stayed
	Shifted bool    // the sensor's zero changed, so the step from the previous value is no load
	// Fault is why there is a Gap, or why a sample at this time was dropped or is in doubt.
	Fault Reason
}

// Aligner puts the samples of several channels in time order and joins them into
// steps, leaving out what each track's [Watch] rejects. Within its [Tolerance], the
// steps depend on the samples alone, not on their order of arrival.
// It reads no clock, and is not safe for concurrent use.
type Aligner struct {
	tolerance Tolerance
	state     alignState
	held      int
	drainTo   int64
	hurried   bool // the step being made waits for nothing
	step      Step
	stall     stall
	laneless  bool // for tests: everything takes the general way
}

type alignState struct {
	Tracks       []track
	First        int64     // the earliest believed time
	Front        int64     // the newest believed time
	Released     int64     // the time of the latest step
	Suspects     []suspect // in time order
	SuspectTimes int       // how many distinct times they have
	Retimed      int64     // samples put back where their clock should have been
}

// NewAligner returns an empty Aligner for the given channels.
func NewAligner(tracks []Track, tolerance Tolerance) *Aligner {
	a := &Aligner{
		tolerance: tolerance,
		state:     alignState{First: never, Front: never, Released: never},
		drainTo:   never,
		step:      Step{Readings: make([]Reading, len(tracks))},
	}
	for _, options := range tracks {
		a.state.Tracks = append(a.state.Tracks, track{Name: options.Channel, Last: sample{Time: never}, Newest: never, options: options})
	}
	return a
}

// Add takes a sample for the track at the given index. It returns what it sets
// aside: that sample, or earlier ones whose times it has shown to be wrong.
// Call [Aligner.Next] until it reports false after each Add.
func (a *Aligner) Add(index int, at int64, value float64) []Rejection {
	if a.Append(index, at, value) {
		return nil
	}
	s, t := &a.state, &a.state.Tracks[index]
	a.stall.on = false
	switch {
	case at > timestamp.Limit || at < -timestamp.Limit:
		return []Rejection{{BadTime, t.Name, at, "the time is outside the years 1827 to 2112"}}
	case at <= s.Released && t.wasReleased(at):
		return []Rejection{{Reason: Duplicate, Channel: t.Name, Time: at}}
	case at <= s.Released || s.Front != never && at < s.Front-year:
		t.interrupt(at, Late)
		return []Rejection{{Late, t.Name, at, "data up to " + timestamp.Format(s.Front) + " came before it"}}
	}
	if earlier, ok := a.waiting(index, at); ok {
		if earlier == value {
			return []Rejection{{Reason: Duplicate, Channel: t.Name, Time: at}}
		}
		if !a.overtaken(index, at) {
			return []Rejection{{Conflict, t.Name, at, fmt.Sprintf("%g follows %g for the same time", value, earlier)}}
		}
	}
	return a.admit(suspect{Track: index, Time: at, Value: value})
}

// AddFault is Add for a sample that cannot be used, such as a dead sensor's. It
// still shows that time has passed, and names the cause of the gap.
func (a *Aligner) AddFault(index int, at int64, fault Reason) []Rejection {
	s, t := &a.state, &a.state.Tracks[index]
	a.stall.on = false
	_, repeated := t.Faulty.find(at)
	switch {
	case repeated || at > timestamp.Limit || at < -timestamp.Limit || fault == Lost && !t.options.OnChange:
		return nil
	case at <= s.Released || s.Front != never && at < s.Front-year:
		t.interrupt(at, fault)
		return nil
	}
	return a.admit(suspect{Track: index, Time: at, Fault: fault})
}

func (a *Aligner) waiting(index int, at int64) (float64, bool) {
	t := &a.state.Tracks[index]
	if i, ok := t.Queue.find(at); ok {
		return t.Queue[i].Value, true
	}
	if i, ok := t.Faulty.find(at); ok && t.Faulty[i].Judged {
		return t.Faulty[i].Value, true
	}
	for _, s := range a.state.Suspects[a.state.suspectsFrom(at):a.state.suspectsFrom(at+1)] {
		if s.Track == index && s.Fault == "" {
			return s.Value, true
		}
	}
	return 0, false
}

// Next returns the next step that no sample within the tolerance can change.
// The step's slice is valid until the next call.
func (a *Aligner) Next() (Step, bool) {
	if a.stall.on || !a.makeStep() {
		return Step{}, false
	}
	return a.step, true
}

func (a *Aligner) makeStep() bool {
	if a.held == 0 {
		return false
	}
	tracks := a.state.Tracks
	at := int64(math.MaxInt64)
	for i := range tracks {
		t := &tracks[i]
		if at = min(at, t.Queue.earliest(), t.Faulty.earliest()); t.options.OnChange {
			at = min(at, t.repeatAfter(a.state.Released))
		}
	}
	a.hurried = at <= a.drainTo || a.held > maxHeld
	for i := range tracks {
		t := &tracks[i]
		if a.final(t) < at {
			a.stall = stall{!a.laneless, t, at}
			return false
		}
		if !a.pass(t, at) && !a.settle(t, at) {
			return false
		}
	}
	for i := range tracks {
		a.read(&tracks[i], at, &a.step.Readings[i])
	}
	a.step.Time, a.state.Released = at, at
	return true
}

// settle judges the samples that a channel's value at a time rests on, and reports whether that value is final.
func (a *Aligner) settle(t *track, at int64) bool {
	final := a.final(t)
	if t.options.OnChange { // a change within one scan would make an earlier step
		return final >= at+2*t.scan() && (t.Queue.earliest() != at || t.Queue[0].Judged || a.judge(t))
	}
	for final >= at {
		if len(t.Queue) == 0 || t.Queue[0].Time > final {
			return a.hurried || !t.reaches(final)
		}
		// Judging only what is needed keeps the order of judgements free of the order of arrival.
		if next := &t.Queue[0]; next.Judged || next.Time > at && !t.reaches(next.Time) {
			return true
		}
		if !a.judge(t) {
			return false
		}
	}
	return false
}

// complete is the time up to which a channel has, within the tolerance, sent everything.
func (a *Aligner) complete(t *track) int64 {
	return max(t.Newest, a.state.Front-int64(a.tolerance.ChannelLag)) - int64(a.tolerance.Lateness)
}

// final is the time up to which nothing more is awaited from a channel.
func (a *Aligner) final(t *track) int64 {
	if a.hurried {
		return math.MaxInt64
	}
	return a.complete(t)
}

func (a *Aligner) read(t *track, at int64, r *Reading) {
	if a.isPlain(t, at) {
		a.take(t, false, r)
		return
	}
	var faulty faultySample
	repeated := t.repeatAfter(a.state.Released) == at
	if t.Faulty.earliest() == at {
		faulty = t.releaseFaulty()
		a.held--
	}
	cause := t.cause()
	switch {
	case t.options.OnChange:
		a.hold(t, at, repeated, r)
	case t.Queue.earliest() == at:
		a.take(t, !t.reaches(at), r)
	default:
		a.resample(t, at, r)
	}
	if r.Dropped = faulty.Judged; r.Gap {
		r.Fault = cause
	} else if r.Fault == "" && !r.Sampled {
		r.Fault = faulty.Fault
	}
}

// resample reads a track at a time at which it has no sample.
func (a *Aligner) resample(t *track, at int64, r *Reading) {
	*r = Reading{Value: math.NaN()}
	if len(t.Queue) == 0 {
		if r.Gap = !t.reaches(max(at, a.complete(t))); !r.Gap && t.options.Slow {
			r.Value = t.Last.Value
		}
		return
	}
	switch next := &t.Queue[0]; {
	case !t.reaches(next.Time):
		r.Gap = true
	case !next.Shifted:
		share := float64(at-t.Last.Time) / float64(next.Time-t.Last.Time)
		if r.Value = t.Last.Value + share*(next.Value-t.Last.Value); next.Doubt == stuck {
			r.Fault = Stuck
		}
	case t.options.Slow:
		r.Value = t.Last.Value
	}
}

// take releases a track's next sample. It fills the reading in place, as a wide copy of what was just written stalls the processor.
func (a *Aligner) take(t *track, gap bool, r *Reading) {
	next := &t.Queue[0]
	r.Value, r.Sampled, r.Held, r.Gap, r.Dropped = next.Value, true, false, gap, false
	r.Jumped, r.Shifted, r.Fault = next.Jumped, next.Shifted, doubtReasons[next.Doubt]
	t.release(gap)
	a.held--
}

// Retimed is how many samples it has moved, because their clock had jumped ahead and returned.
func (a *Aligner) Retimed() int64 { return a.state.Retimed }

// Drain stops waiting for samples up to a time, as at the end of the data, and
// returns those whose times stay in doubt. Drain a [Aligner.Clone] to look ahead
// without changing the outcome.
func (a *Aligner) Drain(until int64) []Rejection {
	a.drainTo, a.stall.on = until, false
	return a.judgeSuspects(until)
}

// Newest returns the time of the newest sample that is waiting, if there is one.
func (a *Aligner) Newest() (int64, bool) {
	if n := len(a.state.Suspects); n > 0 {
		return a.state.Suspects[n-1].Time, true
	}
	return a.state.Front, a.held > 0
}

// Heard returns the time of a track's newest sample, if it has had one.
func (a *Aligner) Heard(index int) (int64, bool) {
	newest := a.state.Tracks[index].Newest
	for _, s := range a.state.Suspects {
		if s.Track == index {
			newest = max(newest, s.Time)
		}
	}
	return newest, newest != never
}

// Overdue reports whether a silence of the given length after the latest step
// would be a gap on every channel.
func (a *Aligner) Overdue(silence time.Duration) bool {
	return !slices.ContainsFunc(a.state.Tracks, func(t track) bool { return t.reaches(t.Last.Time + int64(silence)) })
}

// Clone returns an independent copy.
func (a *Aligner) Clone() *Aligner {
	c := *a
	c.step, c.stall = Step{Readings: slices.Clone(a.step.Readings)}, stall{}
	c.state.Suspects, c.state.Tracks = slices.Clone(a.state.Suspects), slices.Clone(a.state.Tracks)
	for i := range c.state.Tracks {
		c.state.Tracks[i] = a.state.Tracks[i].clone()
	}
	return &c
}
