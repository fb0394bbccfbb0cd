package recording

import (
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// A logger writes its rows in the order in which it measured them, whatever its clock shows. This file notes where a
// channel's times break that order, before a sort loses it. The method and its thresholds are our own.
const (
	// leastStep is the smallest step of a clock that is noted, in nanoseconds.
	leastStep = int64(5 * time.Second)
	// A channel with more than maxSetbacks, or with fewer than leastRows to each, is simply not in time order.
	maxSetbacks = 1000
	leastRows   = 3
	// maxAdvances bounds memory. Later ones are not noted.
	maxAdvances = 10_000
	// Chance must not explain a step that matches the ends of two files. So it is one of at most maxLastingAdvances,
	// and matches to one part in lastingPrecision.
	maxLastingAdvances = 50
	lastingPrecision   = 20
	// tailLength is how many samples before a setback are looked for after it.
	tailLength = 4
)

// entry is one of a channel's samples, with its line.
type entry struct {
	line  int
	time  int64
	value float64
}

// clockSurvey follows one channel through one file.
type clockSurvey struct {
	samples     int
	first, last entry             // of the samples outside the boots
	tail        [tailLength]entry // the latest of those, the last one first
	interval    int64             // the latest between two of them
	newest      int64

	setbacks []setback
	advances []clockStep

	boots    []boot
	booting  bool // the latest sample belongs to the last boot
	dated    bool // some sample has had a time that is near no epoch
	unplaced int  // the first boot that no dated sample has followed
	disorder bool // there were too many setbacks or boots
}

// clockStep is a place where the time moved by more than the interval before it.
type clockStep struct {
	line     int   // of the first sample after it
	sample   int   // that sample's number in its channel
	size     int64 // positive, whichever way it went
	interval int64
}

// setback is a step back in time, with the evidence on whether a clock made it.
type setback struct {
	clockStep
	before     [tailLength]entry // the last one first
	after      entry
	fromNewest bool // no earlier sample was later than the one before it

	// These tell how the samples after it went through the time at which it was made.
	among   int     // how many lay among those before it
	nearest float64 // the value of the nearest
	away    int64   // how near that was
	repeats int     // how many were the same as those before it
	endLine int     // of the first beyond that time, or zero
}

// boot is a run of samples whose clock counted from an epoch.
type boot struct {
	first, last    entry
	samples        int
	previous, next entry // the dated samples around it; a line of zero means none
}

func (c *clockSurvey) add(line int, s *ingest.Sample) {
	if c.disorder {
		return
	}
	e := entry{line: line, time: s.Time, value: s.Value}
	c.samples++
	// Until a date comes, times near an epoch may be a boot, or the file's own way of counting.
	if c.dated && timestamp.Unset(e.time, c.last.time) || !c.dated && timestamp.NearEpoch(e.time) {
		c.addUndated(e)
	} else {
		c.addDated(e)
	}
	c.disorder = len(c.setbacks)+len(c.boots) > maxSetbacks
}

func (c *clockSurvey) addUndated(e entry) {
	if !c.booting || e.time < c.boots[len(c.boots)-1].last.time {
		c.boots = append(c.boots, boot{first: e, previous: c.last})
		c.booting = true
	}
	b := &c.boots[len(c.boots)-1]
	b.last = e
	b.samples++
}

func (c *clockSurvey) addDated(e entry) {
	if c.booting {
		c.endBoots(e)
	}
	if !c.dated {
		c.dated = true
		c.first, c.newest = e, e.time
	} else {
		c.noteStep(e)
	}
	if len(c.setbacks) > 0 {
		c.setbacks[len(c.setbacks)-1].follow(e)
	}
	copy(c.tail[1:], c.tail[:])
	c.tail[0], c.last = e, e
	c.newest = max(c.newest, e.time)
}

// endBoots takes the first dated sample after some boots.
func (c *clockSurvey) endBoots(next entry) {
	c.booting = false
	latest := &c.boots[len(c.boots)-1]
	if !c.dated && !timestamp.Unset(latest.last.time, next.time) {
		c.boots = nil // The file merely begins in a January.
		return
	}
	for i := c.unplaced; i < len(c.boots); i++ {
		c.boots[i].next = next
	}
	c.unplaced = len(c.boots)
}

func (c *clockSurvey) noteStep(e entry) {
	elapsed := e.time - c.last.time
	step := clockStep{line: e.line, sample: c.samples, size: abs(elapsed - c.interval), interval: c.interval}
	switch {
	case elapsed < 0 && step.size > leastStep:
		c.setbacks = append(c.setbacks, setback{
			clockStep: step, before: c.tail, after: e, fromNewest: c.last.time == c.newest, away: math.MaxInt64,
		})
	case elapsed > 0:
		if elapsed > 2*c.interval && step.size > leastStep && c.interval > 0 && len(c.advances) < maxAdvances {
			c.advances = append(c.advances, step)
		}
		c.interval = elapsed
	}
}

// follow takes a sample after the setback.
func (s *setback) follow(e entry) {
	if s.endLine != 0 {
		return
	}
	last := s.before[0]
	for _, earlier := range s.before {
		if e.time == earlier.time && math.Float64bits(e.value) == math.Float64bits(earlier.value) {
			s.repeats++
		}
	}
	if oldest := s.before[tailLength-1]; oldest.line != 0 && e.time >= oldest.time && e.time <= last.time {
		s.among++
	}
	if away := abs(e.time - last.time); away < s.away {
		s.nearest, s.away = e.value, away
	}
	if e.time > last.time {
		s.endLine = e.line
	}
}

// met reports whether the samples after the setback ran through the last times before it. Rows that were merely
// written late fill a hole instead.
func (s *setback) met() bool {
	for i := 1; i < tailLength; i++ {
		if s.before[i].time >= s.before[i-1].time {
			return false
		}
	}
	return s.among >= tailLength-1 && s.after.time < s.before[tailLength-1].time
}

// isRepeat reports whether the samples after the setback repeat those before it, as where two exports overlap.
func (s *setback) isRepeat() bool { return s.repeats >= tailLength-1 }

// continuity is +1 if the signal carries on across the setback, as it does when only the clock has moved.
// It is −1 if it comes closer when the time comes round again, as in a second export. Otherwise it is 0.
func (s *setback) continuity() int {
	last := s.before[0].value
	trend := last - s.before[1].value
	across := min(math.Abs(s.after.value-last), math.Abs(s.after.value-last-trend))
	around := math.Abs(s.nearest - last)
	switch {
	case across < around:
		return +1
	case across > around:
		return -1
	}
	return 0
}

// lastingAdvance finds a step ahead that is no gap: the series begins with another file's, and outlasts it by just
// that step. Its clock then jumped, and stayed ahead.
func (c *clockSurvey) lastingAdvance(other *clockSurvey) (clockStep, bool) {
	if !c.dated || !other.dated || len(c.advances) > maxLastingAdvances {
		return clockStep{}, false
	}
	for _, advance := range c.advances {
		slack := min(max(advance.interval, other.interval), advance.size/lastingPrecision)
		beginTogether := abs(c.first.time-other.first.time) <= slack
		outlasts := abs(c.last.time-other.last.time-advance.size) <= slack
		if beginTogether && outlasts && advance.size >= lastingPrecision*advance.interval {
			return advance, true
		}
	}
	return clockStep{}, false
}

// isOrdered reports whether the rows follow the time of measurement, as far as their order shows.
func (c *clockSurvey) isOrdered() bool {
	return c.dated && !c.disorder && c.samples >= leastRows*(len(c.setbacks)+len(c.boots))
}

func abs(n int64) int64 { return max(n, -n) }
