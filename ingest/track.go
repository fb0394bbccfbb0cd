package ingest

import (
	"cmp"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
)

const (
	// never is earlier than any sample, yet close enough that differences do not overflow.
	never = -4_600_000_000_000_000_000

	// Unless a channel states its own limit, an interval is a gap when it exceeds
	// gapFactor times the median of the last few, kept within these bounds.
	gapFactor   = 5
	shortestGap = int64(2 * time.Second)
	longestGap  = int64(6 * time.Hour)

	maxRuns = 256
)

// run is a stretch of evenly spaced times.
type run struct{ First, Last, Step int64 }

// track is one channel's samples on their way through an Aligner.
type track struct {
	Name      string
	Queue     queue       // waiting
	Faulty    faultyQueue // likewise
	Last      sample      // the time and value of the latest released
	Cause     Reason      // of the latest faulty sample since then
	Newest    int64
	Intervals [5]int64 // between released samples, latest first; 0 while unknown
	Usual     int64    // their median
	Released  []run    // recent history, to tell a duplicate from a late sample
	Habits    habits

	rehearsed    habits // see [track.rehearse]
	options      Track
	room         sliding.Room[sample] // of Queue
	releasedRoom sliding.Room[run]
}

func (t *track) clone() track {
	c := *t
	c.Queue, c.Faulty, c.Released = slices.Clone(t.Queue), slices.Clone(t.Faulty), slices.Clone(t.Released)
	c.room, c.releasedRoom = sliding.Room[sample]{}, sliding.Room[run]{}
	return c
}

// insert reports false if the sample's time is taken.
func (t *track) insert(at int64, value float64) bool {
	i, taken := t.Queue.find(at)
	if !taken {
		t.Queue, t.Newest = t.room.Extend(t.Queue, 1), max(t.Newest, at)
		copy(t.Queue[i+1:], t.Queue[i:])
		t.Queue[i] = sample{Time: at, Value: value}
	}
	return !taken
}

// insertFaulty likewise reports false if the time is taken.
func (t *track) insertFaulty(s faultySample) bool {
	i, taken := t.Faulty.find(s.Time)
	if !taken {
		t.Faulty, t.Newest = slices.Insert(t.Faulty, i, s), max(t.Newest, s.Time)
	}
	return !taken
}

// release moves the head of the queue to Last.
func (t *track) release(afterGap bool) {
	next := &t.Queue[0]
	if interval := next.Time - t.Last.Time; t.Last.Time != never {
		v := &t.Intervals
		oldest := v[4]
		if v[0], v[1], v[2], v[3], v[4] = interval, v[0], v[1], v[2], v[3]; interval != oldest {
			t.Usual = median(v)
		}
	}
	t.Habits.learn(&t.Last, next, afterGap)
	t.Last.Time, t.Last.Value, t.Cause = next.Time, next.Value, ""
	t.remember(next.Time)
	t.Queue = t.Queue[1:]
}

// median passes over intervals that are unknown.
func median(of *[5]int64) int64 {
	if a, b, c, d, e := of[0], of[1], of[2], of[3], of[4]; e != 0 { // a jittery clock comes here with every sample
		low, high := max(min(a, b), min(c, d)), min(max(a, b), max(c, d)) // the middle two of the four, in either order
		return max(min(low, high), min(max(low, high), e))
	}
	intervals := *of
	slices.Sort(intervals[:])
	known := intervals[:]
	for known[0] == 0 {
		known = known[1:]
	}
	return known[(len(known)-1)/2]
}

func (t *track) releaseFaulty() faultySample {
	next := t.Faulty[0]
	t.Faulty, t.Cause = t.Faulty[1:], next.Fault
	if next.Judged {
		t.remember(next.Time)
	}
	return next
}

// cause is why the channel has a gap, if it has one.
func (t *track) cause() Reason {
	if t.Cause == "" && len(t.Faulty) > 0 && t.reaches(t.Faulty[0].Time) {
		return t.Faulty[0].Fault
	}
	return cmp.Or(t.Cause, Silent)
}

func (t *track) remember(at int64) {
	if n := len(t.Released); n > 0 {
		if r := &t.Released[n-1]; r.Step == 0 || at-r.Last == r.Step {
			r.Last, r.Step = at, at-r.Last
			return
		}
	}
	t.Released = t.releasedRoom.Extend(t.Released[max(0, len(t.Released)+1-maxRuns):], 1)
	t.Released[len(t.Released)-1] = run{First: at, Last: at}
}

func (t *track) wasReleased(at int64) bool {
	return slices.ContainsFunc(t.Released, func(r run) bool {
		return at == r.First || at > r.First && at <= r.Last && (at-r.First)%r.Step == 0
	})
}

// reaches reports whether a sample at the given time would follow Last without a gap.
func (t *track) reaches(at int64) bool { return t.Last.Time != never && at-t.Last.Time <= t.patience() }

// patience is the longest interval that is no gap.
func (t *track) patience() int64 {
	switch {
	case t.options.MaxGap > 0:
		return int64(t.options.MaxGap)
	case t.Usual == 0 || t.Usual > longestGap/gapFactor:
		return longestGap
	}
	return max(shortestGap, gapFactor*t.Usual)
}
