package ingest

import "time"

// This file has the rule for a channel whose times carry on without a break, but ever further behind the others: a
// slow link, a backlog, or clocks that drift apart. Nothing says which times are wrong, if any are, so none is moved.
// The others wait for it instead, for as long as it goes on. The rule is our own.

// longestDelay bounds that wait, in nanoseconds. So does [maxQueued].
const longestDelay = int64(6 * time.Hour)

// carriesOn reports whether a time follows a track's own accepted samples without a break.
func (a *Aligner) carriesOn(t *track, at int64) bool {
	return t.newest != never && at >= t.newest-int64(a.stated.Lateness) && at <= t.newest+t.maxGap()
}

// await makes the other channels wait for one that has come as far as a time, if that is beyond the channel lag.
func (a *Aligner) await(index int, at int64) {
	c := &a.clocks[index]
	c.trail = a.newest - at
	if c.trail <= int64(a.stated.ChannelLag) || c.trail > longestDelay {
		c.trail = 0
	}
	c.awaitedUntil = a.newest + a.patience(index)
}

// patience is for how long a channel counts as going on after a sample.
func (a *Aligner) patience(index int) int64 { return max(a.stated.total(), a.tracks[index].maxGap()) }

// widenTolerance adds the delay of the slowest channel that still goes on to the channel lag.
// A channel whose offset is being tested is waited for too, as its suspects may belong to the present.
func (a *Aligner) widenTolerance() {
	var delay int64
	for i := range a.clocks {
		c := &a.clocks[i]
		if a.newest > c.awaitedUntil {
			c.trail = 0
		}
		delay = max(delay, c.trail)
		if c.test.times > 0 && c.test.least > 0 && a.jump.has(i) {
			delay = max(delay, min(c.test.last-c.test.first, longestDelay))
		}
	}
	a.tolerance.ChannelLag = a.stated.ChannelLag + time.Duration(delay)
}
