package payload

import (
	"cmp"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// All these thresholds are our own. Times and durations in this file are in nanoseconds.
const (
	// A clock keeps pace if its lead over arrival stays within jitter, for paceMessages that span paceTime.
	jitter       = int64(5 * time.Second)
	paceTime     = int64(10 * time.Second)
	paceMessages = 3
	// smallestJump is the least change of that lead that is corrected.
	smallestJump = int64(time.Minute)
	// rebootTime is the longest silence after which old times may come from a clock that was set back.
	rebootTime = int64(5 * time.Minute)
	// unsetBefore is in the year 2001. A clock that reads earlier was never set.
	unsetBefore = int64(1e18)
	// receiverSetFrom is the start of 2026. A receiver's clock that reads earlier can prove no other to be ahead.
	receiverSetFrom = int64(1767225600e9)
	// A new device's clock is corrected if it is ahead by more than leastLead. Up to oneDay, a time zone explains
	// that, and it is corrected at once. A greater lead may be a stray, and must first keep pace.
	leastLead = int64(10 * time.Minute)
	oneDay    = int64(24 * time.Hour)
	// longestOverlap is the most by which an uncorrected clock is taken to have been ahead, when it is put right.
	longestOverlap = int64(15 * time.Minute)
	// always is earlier than any time, so a shift for the times after it is for them all.
	always = -timestamp.Limit - 1

	// These bound the clocks of one source that are followed, and those that are corrected.
	maxClocks    = 100_000
	maxCorrected = 10_000
)

// sender says whose clock timed a message.
type sender struct {
	device string
	sent   int64 // what that clock read on sending, or zero if the message does not say
}

// clockCorrector compares devices' clocks with the time of arrival, and corrects those that are proved wrong. By their
// times alone, a clock that is set back looks like a replay, and one that is set forward like an outage. The time of
// arrival tells them apart, but only for a device that sends as it measures. A clock that agrees with it is never
// corrected. Nor is one that lags from the start, unless it reads as unset: that may be a slow link, and is left to
// the [ingest.Aligner], which can compare it with other channels.
type clockCorrector struct {
	byDevice  map[string]*deviceClock
	corrected int   // how many of them have a shift
	lastShift int64 // the one last adopted, which the device's other topics must share exactly
	// counted is the newest time that the record may have reached: by what it held at the start, or by any arrival.
	counted int64
	// recent has recent live messages, so that a replay is known even at their own pace.
	recent  recentMessages
	changed bool // since it was last saved
}

// deviceClock is the clock of one device. It is saved once it has a shift.
type deviceClock struct {
	live   bool  // it has kept pace with arrival, and did not lag
	lead   int64 // of its corrected time over arrival, when it last kept pace
	newest int64 // its newest time, corrected

	shift      int64 // what to add to its times, or zero if it has never jumped
	shiftAfter int64 // the shift is for its times after this one
	shiftInUse bool  // its newest message needed the shift

	// These are not saved.
	newestArrival int64    // when the newest time arrived
	interval      int64    // how long that had been waited for
	newTimes      paceTest // of the messages that carry the newest time forward
	oldTimes      paceTest // of the messages far behind it, since the last of those
}

// paceTest follows messages in a row whose times advance with their arrival.
type paceTest struct {
	lead         int64 // of the first message's time over its arrival
	firstArrival int64
	first, last  int64 // the earliest and the latest time in the messages
	count        int
	hasReplay    bool // one of the messages had been seen before
}

// add takes a message's earliest and latest times. If it breaks the pace, the test starts again with it.
func (p *paceTest) add(first, last, arrival int64) {
	if p.count == 0 || last < p.last || abs(last-arrival-p.lead) > jitter {
		*p = paceTest{lead: last - arrival, firstArrival: arrival, first: first}
	}
	if last > p.last || p.count == 0 {
		p.last = last
		p.count++
	}
}

// passed reports whether the pace has been kept for too long to be chance.
func (p *paceTest) passed(arrival int64) bool {
	return p.count >= paceMessages && arrival-p.firstArrival >= paceTime
}

func abs(n int64) int64 { return max(n, -n) }

// timedMessage is what the corrector needs of a message.
type timedMessage struct {
	first, last int64 // by the device's clock
	arrival     int64
	fingerprint uint64
}

// hasDeviceTime reports whether a sample's time is as its device's clock gave it.
func hasDeviceTime(s *ingest.Sample) bool {
	return s.Mark != ingest.Untimed && s.Mark != ingest.Retimed
}

// summarize reports false if no sample has a time from the device's clock.
func summarize(from sender, arrival int64, samples []ingest.Sample) (timedMessage, bool) {
	m := timedMessage{first: math.MaxInt64, last: math.MinInt64, arrival: arrival}
	for i := range samples {
		if s := &samples[i]; hasDeviceTime(s) {
			m.first = min(m.first, s.Time)
			m.last = max(m.last, s.Time)
			m.fingerprint += hashSample(s)
		}
	}
	timed := m.first <= m.last
	if from.sent != 0 {
		m.last = from.sent
	}
	return m, timed
}

// correct shifts the times of one message's samples if its clock is wrong, and marks those that are in doubt.
func (cc *clockCorrector) correct(from sender, arrival int64, out *Decoded) {
	samples := out.Samples
	m, timed := summarize(from, arrival, samples)
	if !timed || arrival < unsetBefore {
		return
	}
	c := cc.clockOf(from.device)
	if c == nil {
		return
	}
	cc.counted = max(cc.counted, arrival)
	if arrival < c.newestArrival-jitter {
		// It is the receiver's clock that has jumped, so the device must show its pace again.
		c.live = false
		c.newTimes = paceTest{}
		c.oldTimes = paceTest{}
	}
	shift := cc.shiftFor(c, m)
	if shift != 0 {
		shiftSamples(samples, shift, c.shiftAfter, m.last+smallestJump)
	}
	if shift == 0 && c.wasPutRight(m) {
		setAsideUntil(out, c.newest)
	}
	cc.follow(c, m, shift)

	lag := arrival - (m.last + shift)
	lagsSteadily := lag > smallestJump && c.newTimes.last == m.last+shift && c.newTimes.passed(arrival)
	if lagsSteadily || timestamp.Unset(m.first, arrival) {
		doubtSamples(out.Samples, func(at int64) bool { return lagsSteadily || timestamp.Unset(at, arrival) })
	}
}

// isPunctual reports whether the device's clock agrees with the receiver's.
func (m timedMessage) isPunctual() bool { return abs(m.last-m.arrival) <= smallestJump }

// wasPutRight reports whether a clock that had crept ahead has been set back to agree with the receiver's.
// Its times then overlap those that it has already given.
func (c *deviceClock) wasPutRight(m timedMessage) bool {
	overlap := c.newest - m.last
	return c.live && c.lead > smallestJump && m.isPunctual() && overlap >= 0 && overlap <= longestOverlap
}

// setAsideUntil removes the samples up to a time. Among the earlier samples of those times they would make a zigzag,
// which would be counted as cycles.
func setAsideUntil(out *Decoded, until int64) {
	const detail = "its clock was ahead and has been put right, and this time has had a sample already"
	kept, units := 0, 0
	for i, s := range out.Samples {
		if s.Mark == 0 && s.Time <= until {
			if len(out.Rejections) < maxRejections {
				late := ingest.Rejection{Reason: ingest.Late, Channel: s.Channel, Time: s.Time, Detail: detail}
				out.Rejections = append(out.Rejections, late)
			}
			continue
		}
		out.Samples[kept] = s
		kept++
		if i < len(out.Units) {
			out.Units[units] = out.Units[i]
			units++
		}
	}
	out.Samples, out.Units = out.Samples[:kept], out.Units[:units]
}

// doubtSamples marks the plain samples whose times are in doubt.
func doubtSamples(samples []ingest.Sample, inDoubt func(at int64) bool) {
	for i := range samples {
		if s := &samples[i]; s.Mark == 0 && inDoubt(s.Time) {
			s.Mark = ingest.Doubted
		}
	}
}

// clockOf returns a device's clock, or nil if there is no room for a new one.
func (cc *clockCorrector) clockOf(device string) *deviceClock {
	c := cc.byDevice[device]
	if c != nil || len(cc.byDevice) >= maxClocks || len(device) > maxName {
		return c
	}
	if cc.byDevice == nil {
		cc.byDevice = map[string]*deviceClock{}
	}
	c = &deviceClock{}
	cc.byDevice[device] = c
	return c
}

// shiftSamples corrects the samples that the device's clock put after one time and up to another.
func shiftSamples(samples []ingest.Sample, shift, after, until int64) {
	for i := range samples {
		s := &samples[i]
		if !hasDeviceTime(s) || s.Time <= after || s.Time > until {
			continue
		}
		s.Time += shift
		if s.Mark == 0 || s.Mark == ingest.Doubted {
			s.Mark = ingest.Retimed
		}
	}
}

// follow notes a message, if it carries the corrected time forward.
func (cc *clockCorrector) follow(c *deviceClock, m timedMessage, shift int64) {
	corrected := m.last + shift
	if c.live && corrected <= c.newest {
		c.newestArrival = min(c.newestArrival, m.arrival)
		return
	}
	c.newest = corrected
	c.interval = m.arrival - cmp.Or(c.newestArrival, m.arrival)
	c.newestArrival = m.arrival
	c.oldTimes = paceTest{}
	c.newTimes.add(corrected, corrected, m.arrival)

	if lag := m.arrival - corrected; lag < smallestJump {
		cc.recent.add(m.fingerprint)
		awaitsShift := lag < -oneDay && cc.canProveLead(m.arrival)
		if c.newTimes.passed(m.arrival) && !awaitsShift {
			c.live = true
			c.lead = c.newTimes.lead
		}
	}
	if inUse := shift != 0; c.shiftInUse != inUse {
		c.shiftInUse = inUse
		cc.changed = true
	}
}

// shiftFor returns what to add to a message's times. It adopts a new shift if the message proves a jump.
func (cc *clockCorrector) shiftFor(c *deviceClock, m timedMessage) int64 {
	early := m.last - m.arrival - c.lead // by how much its uncorrected time is ahead of what its arrival predicts
	var shift int64
	if c.shift != 0 && m.last > c.shiftAfter && c.needsShift(m, early) {
		shift = c.shift
	}
	noRoom := c.shift == 0 && cc.corrected >= maxCorrected
	switch {
	case noRoom || shift == 0 && m.isPunctual():
		return shift
	case !c.live:
		return cc.firstShift(c, m, shift)
	case abs(early+shift) <= smallestJump:
		return shift
	}
	if early+shift > 0 {
		// No delay on the way can make a message early, so one is proof enough.
		shift = cc.roundShift(-early, c.newest-m.last)
		cc.adopt(c, shift, min(c.newest-shift, m.last-1))
		return shift
	}
	if m.last+shift >= c.newest-smallestJump {
		return shift // It has only been delayed.
	}
	c.oldTimes.add(m.first, m.last, m.arrival)
	if cc.recent.contains(m.fingerprint) {
		c.oldTimes.hasReplay = true
	}
	if c.wasSetBack(m) {
		shift = cc.roundShift(c.lead-c.oldTimes.lead, c.newest-m.first)
		cc.adopt(c, shift, c.oldTimes.first-1)
	}
	return shift
}

// firstShift is shiftFor for a clock that has not yet been seen to be right. It has the given shift so far.
func (cc *clockCorrector) firstShift(c *deviceClock, m timedMessage, shift int64) int64 {
	lead := m.last + shift - m.arrival
	keepsPace := c.newTimes.passed(m.arrival) && abs(lead-c.newTimes.lead) <= jitter
	isNew := c.newestArrival == 0 && c.shift == 0
	isAhead := lead > leastLead && cc.canProveLead(m.arrival)
	isUnset := timestamp.Unset(m.last, m.arrival) && lead < -smallestJump
	if isAhead && lead <= oneDay && isNew || keepsPace && (isAhead && lead > oneDay || isUnset) {
		shift = cc.roundShift(m.arrival-m.last, math.MinInt64/2)
		cc.adopt(c, shift, always)
	}
	return shift
}

// canProveLead reports whether the receiver's clock can show a new device's to be ahead. If the record is ahead of it
// too, then it is wrong itself, or the record keeps to the device's. A correction would then make every sample late.
func (cc *clockCorrector) canProveLead(arrival int64) bool {
	return arrival >= max(receiverSetFrom, cc.counted-smallestJump)
}

// needsShift reports whether a message, which is early by so much, needs the clock's known shift.
func (c *deviceClock) needsShift(m timedMessage, early int64) bool {
	at := m.last
	advance := at + c.shift - c.newest
	switch {
	case early+c.shift > smallestJump:
		// The shift would leave it early. A clock that was ahead from the start keeps it, as it may be catching up.
		return !c.live && c.shiftInUse && c.shift < 0
	case c.shiftInUse && advance > 0 && advance <= jitter:
		// With the shift it just follows the newest time. If it stays punctual without, the receiver was wrong.
		staysPunctual := abs(early) <= 2*jitter && c.newTimes.passed(m.arrival) && c.newTimes.lead < -smallestJump
		return !staysPunctual
	case abs(early) <= 2*jitter || m.isPunctual() && advance < -jitter:
		// It is punctual as it stands.
		return false
	case c.shift < 0 && early > smallestJump:
		// It is early without the shift. With it, it is punctual, or queued, or a repeat.
		justRestarted := c.newestArrival == 0
		return early+c.shift >= -smallestJump || at+c.shift <= c.newest+rebootTime || justRestarted
	}
	// It has waited in a queue, so only the times before it can tell.
	distance := abs(at - c.newest)
	return c.shiftInUse && (distance > smallestJump || abs(advance) < distance)
}

// wasSetBack reports whether old times have taken the place of the live ones, keep pace, and repeat nothing.
func (c *deviceClock) wasSetBack(m timedMessage) bool {
	silence := c.oldTimes.firstArrival - c.newestArrival
	tookOver := silence <= max(rebootTime, 3*c.interval) && !c.oldTimes.hasReplay
	// After each boot an unset clock shows the same times, and perhaps with the same values.
	isUnset := m.last < unsetBefore || timestamp.Unset(m.last, m.arrival)
	return (tookOver || isUnset) && c.oldTimes.passed(m.arrival)
}

// roundShift makes a shift of whole seconds from an estimate. It is above the least that keeps the samples in order.
func (cc *clockCorrector) roundShift(estimate, least int64) int64 {
	if abs(estimate-cc.lastShift) <= jitter {
		return cc.lastShift
	}
	const second = int64(time.Second)
	rounded := int64(time.Duration(estimate).Round(time.Second))
	fraction := (least%second + second) % second // never negative
	return max(rounded, least-fraction+second)
}

// adopt gives a clock a shift for its times after the given one.
func (cc *clockCorrector) adopt(c *deviceClock, shift, after int64) {
	if c.shift == 0 {
		cc.corrected++
	}
	c.shift = shift
	c.shiftAfter = after
	c.shiftInUse = true
	cc.lastShift = shift
	cc.changed = true
}
