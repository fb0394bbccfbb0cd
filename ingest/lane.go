package ingest

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// This file is the fast lane, for samples that come in order and raise no doubt. Each
// function does what the general way would, or declines and changes nothing.

// stall is why no step can be made: a track is not yet complete up to a time. Whatever might change that turns it off.
type stall struct {
	on    bool
	track *track
	until int64
}

// Append is [Aligner.Add] for a sample that is its channel's newest and within the tolerance, while no clock
// is in doubt. Otherwise it reports false, and does nothing. Such a sample changes no step that is
// ready, so those may be left waiting until just before the next Add or AddFault.
func (a *Aligner) Append(index int, at int64, value float64) bool {
	s, t, leap := &a.state, &a.state.Tracks[index], a.leap()
	if at <= max(t.Newest, s.Released, a.drainTo, s.Front-min(leap, year), -timestamp.Limit) || at > min(s.Front+leap, timestamp.Limit) ||
		s.Front == never || len(s.Suspects) > 0 || a.held >= maxHeld || t.options.OnChange || a.laneless {
		return false
	}
	if len(t.Queue) < cap(t.Queue) {
		t.Queue = t.Queue[:len(t.Queue)+1]
	} else {
		t.Queue = t.room.Extend(t.Queue, 1)
	}
	t.Queue[len(t.Queue)-1] = sample{Time: at, Value: value}
	t.Newest, s.Front = at, max(s.Front, at)
	a.held++
	a.stall.on = a.stall.on && at >= a.stall.until && a.complete(a.stall.track) < a.stall.until
	return true
}

// pass is [Aligner.settle] for a track whose sample at the step's time is unlike the last, but no surprise.
func (a *Aligner) pass(t *track, at int64) bool {
	if len(t.Queue) == 0 || a.laneless {
		return false
	}
	next, h, watch := &t.Queue[0], &t.Habits, &t.options.Watch
	if next.Time != at || next.Judged || next.Value == h.RunValue || t.options.OnChange || watch.Floor == 0 || len(watch.Rezeroed) > 0 {
		return false
	}
	if surprise := math.Abs(h.surprise(&t.Last, next)); surprise > watch.Floor && surprise > startling*h.Roughness {
		return false
	}
	h.startRun(next)
	next.Judged = true
	return true
}

// isPlain reports whether [Aligner.read] need only take a track's next sample.
func (a *Aligner) isPlain(t *track, at int64) bool {
	return t.Queue.earliest() == at && len(t.Faulty) == 0 && !t.options.OnChange && t.reaches(at) && !a.laneless
}
