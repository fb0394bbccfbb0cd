package ingest

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
)

// maxStretches bounds how far back a duplicate can be told from a late sample.
const maxStretches = 256

// recentTimes are the times of a channel's latest samples, kept as evenly spaced stretches.
type recentTimes struct {
	stretches []evenTimes // oldest first
	buffer    sliding.Buffer[evenTimes]
}

// evenTimes is the times from first to last, an interval apart. The interval of a single time is zero.
type evenTimes struct{ first, last, interval int64 }

func (r *recentTimes) clone() recentTimes { return recentTimes{stretches: slices.Clone(r.stretches)} }

func (r *recentTimes) latest() *evenTimes { return &r.stretches[len(r.stretches)-1] }

// add takes a time that is later than all the others.
func (r *recentTimes) add(at int64) {
	if len(r.stretches) > 0 {
		latest := r.latest()
		if latest.interval == 0 || at-latest.last == latest.interval {
			latest.interval = at - latest.last
			latest.last = at
			return
		}
	}
	forgotten := max(0, len(r.stretches)+1-maxStretches)
	r.stretches = r.buffer.Extend(r.stretches[forgotten:], 1)
	*r.latest() = evenTimes{first: at, last: at}
}

// endsWith reports whether the latest stretch ends at a time, and has an interval.
func (r *recentTimes) endsWith(at, interval int64) bool {
	return len(r.stretches) > 0 && r.latest().last == at && r.latest().interval == interval
}

func (r *recentTimes) contains(at int64) bool {
	return slices.ContainsFunc(r.stretches, func(s evenTimes) bool {
		return at == s.first || at > s.first && at <= s.last && (at-s.first)%s.interval == 0
	})
}
