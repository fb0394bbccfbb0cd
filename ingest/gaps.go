package ingest

import (
	"cmp"
	"slices"
	"time"
)

// Unless a channel states its own limit, an interval is a gap when it exceeds gapFactor times
// the median of the last few. That limit is kept between shortestGap and longestGap.
const (
	gapFactor   = 5
	shortestGap = int64(2 * time.Second)
	longestGap  = int64(6 * time.Hour)
)

// maxGap is the longest interval that is no gap, in nanoseconds.
func (t *track) maxGap() int64 {
	if t.options.MaxGap > 0 {
		return int64(t.options.MaxGap)
	}
	return gapAfter(t.intervals.median)
}

// gapAfter is the longest interval that is no gap, given the usual one or zero.
func gapAfter(usual int64) int64 {
	if usual == 0 || usual > longestGap/gapFactor {
		return longestGap
	}
	return gapFactor * max(usual, shortestGap/gapFactor)
}

// reaches reports whether a sample at a time would follow the last one without a gap.
func (t *track) reaches(at int64) bool {
	return t.last.time != never && (at-t.last.time <= t.maxGap() || t.isBridged() && at <= t.queue[0].time)
}

// isBridged reports whether recovery has drawn a line from the last sample to the first queued one.
func (t *track) isBridged() bool {
	return len(t.queue) > 0 && t.queue[0].origin&bridged != 0 && !t.droppedSince
}

// gapCause is why the channel has a gap after its last sample, if it has one.
func (t *track) gapCause() Reason {
	if t.lastFault != "" || len(t.faulty) == 0 || t.isBridged() {
		return cmp.Or(t.lastFault, Silent)
	}
	if first := t.faulty.firstFault(never); first.fault != "" && t.reaches(first.time) {
		return first.fault
	}
	return Silent
}

// intervals are the times between a channel's last few samples, in nanoseconds. Zero means not known yet.
type intervals struct {
	recent [5]int64 // latest first
	median int64
}

func (v *intervals) add(interval int64) {
	r := &v.recent
	oldest := r[4]
	r[0], r[1], r[2], r[3], r[4] = interval, r[0], r[1], r[2], r[3]
	if interval != oldest {
		v.median = medianOfKnown(r)
	}
}

// allEqual reports whether the last few samples were evenly spaced.
func (v *intervals) allEqual() bool {
	m := v.median
	return m > 0 && v.recent == [...]int64{m, m, m, m, m}
}

// medianOfKnown leaves out the zeros at the end. Of an even number it gives the lower of the middle two.
func medianOfKnown(recent *[5]int64) int64 {
	a, b, c, d, e := recent[0], recent[1], recent[2], recent[3], recent[4]
	if e != 0 {
		// A clock with jitter comes here with every sample, so five known intervals are not sorted.
		// Their median is that of e and the middle two of the others.
		x := max(min(a, b), min(c, d))
		y := min(max(a, b), max(c, d))
		return max(min(x, y), min(max(x, y), e))
	}
	sorted := *recent
	slices.Sort(sorted[:])
	known := sorted[:]
	for len(known) > 1 && known[0] == 0 {
		known = known[1:]
	}
	return known[(len(known)-1)/2]
}
