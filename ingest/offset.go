package ingest

import (
	"cmp"
	"slices"
	"time"
)

// This file finds a channel whose clock keeps a distance from those of the others, and moves its times to theirs.
// The evidence is the order of arrival: a backlog gains on the other channels, and a wrong clock does not. Samples
// that come in time order, as a file's do, give none. The method and its thresholds are our own.
const (
	// An offset is proved once it has lasted for offsetProof, and varied by under a share of the time that it lasted.
	offsetProof = int64(time.Minute)
	strictShare = 10
	// looseShare takes the place of strictShare when no more evidence can be waited for.
	looseShare = 2
	// offsetSlack is how far the order of arrival may mislead about an offset, however steady it is.
	offsetSlack = int64(5 * time.Second)
	// zoneStep divides the offset of every time zone.
	zoneStep = int64(15 * time.Minute)
)

// offsetTest follows a channel's samples while they lie far from the newest accepted one.
type offsetTest struct {
	times       int   // the number of rising times, or zero if there is no test
	first, last int64 // of those
	least, most int64 // by which they led the newest accepted sample; negative if they trailed it
	delayed     bool  // they carry on from the channel's own accepted samples, so its clock has not jumped
}

// add takes a time and its lead. The test starts again if either has plainly jumped.
func (o *offsetTest) add(at, lead int64, tolerance Tolerance) {
	setBack := at < o.last-int64(tolerance.Lateness)
	if o.times > 0 && !setBack && at <= o.last {
		return
	}
	least, most := min(o.least, lead), max(o.most, lead)
	widest := max(tolerance.total(), min(abs(lead)/4, int64(time.Hour)))
	if o.times == 0 || setBack || most-least > widest {
		*o = offsetTest{first: at, delayed: o.delayed && !setBack && lead < 0}
		least, most = lead, lead
	}
	o.times++
	o.last, o.least, o.most = at, least, most
}

// isSteady reports whether the lead has varied by no more than one part in so many of the time that it has lasted.
func (o *offsetTest) isSteady(share int64) bool {
	return o.times >= minRunTimes && o.most-o.least <= (o.last-o.first)/share
}

func (o *offsetTest) isProved() bool { return o.last-o.first >= offsetProof && o.isSteady(strictShare) }

// interval is the mean one between the times.
func (o *offsetTest) interval() int64 { return (o.last - o.first) / int64(max(1, o.times-1)) }

// fits reports whether a move would bring the times to those of the other channels.
func (o *offsetTest) fits(move int64) bool {
	slack := max(offsetSlack, o.most-o.least) + o.interval()
	return o.times > 0 && -move >= o.least-slack && -move <= o.most+slack
}

// chooseMove returns what to add to a track's shift. The order of arrival gives that only roughly, so it prefers a
// value that has a reason: no shift, another channel's, one that closes the channel's own jump, or a time zone.
func (a *Aligner) chooseMove(index int) int64 {
	c, t := &a.clocks[index], &a.tracks[index]
	estimate := time.Duration(c.shift - c.test.least - (c.test.most-c.test.least)/2)
	shifts := []int64{0}
	for i := range a.clocks {
		shifts = append(shifts, a.clocks[i].shift)
	}
	if t.newest != never {
		jumpedTo := c.test.first
		if i := slices.IndexFunc(a.jump.suspects, func(s suspect) bool { return s.track == index }); i >= 0 {
			jumpedTo = a.jump.suspects[i].time
		}
		shifts = append(shifts, c.shift+t.newest+cmp.Or(t.intervals.median, c.test.interval())-jumpedTo)
	}
	shifts = append(shifts, int64(estimate.Round(time.Duration(zoneStep))))
	for _, shift := range shifts {
		if shift != c.shift && c.test.fits(shift-c.shift) {
			return shift - c.shift
		}
	}
	return int64(estimate.Round(time.Second)) - c.shift
}

// followTrailing takes a sample that is not ahead of the others, and returns its time. That is moved forward if the
// sample proves that its clock is behind theirs.
func (a *Aligner) followTrailing(s arrival) int64 {
	c, t := &a.clocks[s.track], &a.tracks[s.track]
	lead := s.time - a.newest
	if lead >= -int64(a.stated.ChannelLag) {
		if s.time > t.newest {
			c.test = offsetTest{}
			c.trail = 0
		}
		return s.time
	}
	c.test.add(s.time, lead, a.stated)
	c.test.delayed = c.test.delayed || a.carriesOn(t, s.time)
	switch {
	case c.test.delayed && lead >= -longestDelay:
		a.await(s.track, c.test.last)
	case c.test.isProved() && c.test.most < -a.stated.total():
		move := a.chooseMove(s.track)
		c.shift += move
		c.test = offsetTest{}
		return s.time + move
	}
	return s.time
}

// noteContest takes a sample that is about to be queued.
func (a *Aligner) noteContest(s arrival) {
	jump := &a.jump
	if jump.pending() && s.time > a.tracks[s.track].newest && jump.last().time > s.time+a.stated.total() {
		c := &a.clocks[s.track]
		c.contests = true
		c.contestedAt = jump.last().time
	}
}

// isContesting reports whether a track has no suspects, and still goes on behind those of the others.
func (a *Aligner) isContesting(index int) bool {
	c, jump := &a.clocks[index], &a.jump
	return c.contests && jump.pending() && !jump.has(index) && jump.last().time-c.contestedAt <= a.patience(index)
}

// contestants lists the tracks that are contesting.
func (a *Aligner) contestants() (indexes []int) {
	for i := range a.clocks {
		if a.isContesting(i) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// followLeading takes a sample that has become a suspect, and settles its channel's offset once that is proved.
func (a *Aligner) followLeading(s arrival) []Rejection {
	c := &a.clocks[s.track]
	if a.newest == never || len(a.contestants()) == 0 {
		c.test = offsetTest{}
		return nil
	}
	c.test.add(s.time, s.time-a.newest, a.stated)
	if c.test.isProved() {
		return a.settleOffset(s.track)
	}
	return nil
}

// settleLikelyOffsets is for the end of the data or of the room for suspects.
func (a *Aligner) settleLikelyOffsets() (rejections []Rejection) {
	for i := range a.clocks {
		test := &a.clocks[i].test
		if a.jump.has(i) && test.least > 0 && test.isSteady(looseShare) && len(a.contestants()) > 0 {
			rejections = append(rejections, a.settleOffset(i)...)
		}
	}
	return rejections
}

// settleOffset decides whose times are wrong: those of a track that leads, or those of the contestants. Unless more
// is known, the leader is moved back. If that is the wrong choice, putting the other clock right leaves just a gap.
func (a *Aligner) settleOffset(leader int) []Rejection {
	c := &a.clocks[leader]
	move := a.chooseMove(leader)
	contestants := a.contestants()
	all := func(holds func(other *channelClock) bool) bool {
		return !slices.ContainsFunc(contestants, func(i int) bool { return !holds(&a.clocks[i]) })
	}
	switch {
	case c.shift == 0 && all(func(other *channelClock) bool { return other.shift == move }):
		// The leader has been put right, and now agrees with what the others have shown all along.
		for _, i := range contestants {
			a.clocks[i].shift = 0
		}
	case c.doubted || !all(func(other *channelClock) bool { return other.doubted }):
		return a.moveLeadersBack(move)
	case a.lastStep == never:
		// Their sources have seen the contestants lag behind the time of day, and they have done so from the start.
		a.reopen(func(s arrival) int64 {
			if !slices.Contains(contestants, s.track) {
				return 0
			}
			a.countMoved(s, ClockOffset, a.clocks[s.track].shift-move)
			return -move
		})
		for _, i := range contestants {
			a.clocks[i].shift -= move
		}
	}
	return a.confirmSuspects(func() bool { return true })
}

// moveLeadersBack shifts every track whose offset fits a move, as they share a clock, and queues their suspects.
func (a *Aligner) moveLeadersBack(move int64) []Rejection {
	moved := make([]bool, len(a.clocks))
	for i := range a.clocks {
		c := &a.clocks[i]
		if a.jump.has(i) && c.test.fits(move) {
			moved[i] = true
			c.shift += move
			c.test = offsetTest{}
		}
	}
	// A suspect that would still be far ahead is a stray, or from another jump.
	latest := a.newest + a.stated.total() - move
	return a.retimeSuspects(move, ClockOffset, func(s suspect) bool { return moved[s.track] && s.time <= latest })
}
