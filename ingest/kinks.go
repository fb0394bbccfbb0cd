package ingest

import "math"

// Rows that were interpolated lie on straight lines, to within their rounding, and turn sharply where two lines meet.
// Noise is seldom so straight, and a smooth signal never turns so sharply.

const (
	// kinksEvidence is the score at which interpolation is recognised, and leastStretches the fewest straight
	// stretches that must have given it.
	kinksEvidence  = 12
	leastStretches = 3
	// sharpKink is how many times the tolerance of a straight row a kink must be to count in favour.
	sharpKink = 4
	// bentCost is what each bent row after the first two in succession counts against.
	bentCost = 0.5
	// plainBends is how many bent rows in succession show that a channel is no longer interpolated.
	plainBends = 24
)

// kinkEvidence weighs the signs that a channel's rows are interpolated.
type kinkEvidence struct {
	score     float64
	stretches int

	bentRows     int     // in succession, up to the latest kink
	straightRows int     // since then
	kink         float64 // the sum of those bent rows' bends, or of the first two
	kinkTime     int64   // of the first of them
	lastBend     float64
	opening      float64 // the size of the kink before the latest straight stretch
	between      int     // the rows of that stretch
	since        int64   // the time from that kink to the latest

	shortest int64 // the shortest time between kinks that counted in favour
}

// bend is the second difference at the middle of three samples, scaled to their shorter interval.
func bend(before, middle, after timedValue) float64 {
	first, second := float64(middle.time-before.time), float64(after.time-middle.time)
	if first == second {
		return (after.value - middle.value) - (middle.value - before.value)
	}
	return ((after.value-middle.value)/second - (middle.value-before.value)/first) * min(first, second)
}

// examineBend finds whether the latest examined sample is bent, now that the next, at a position, is known.
func (t *track) examineBend(position int, next timedValue) {
	r := &t.recovery
	size := bend(r.before, r.seen, next)
	if r.sparse || t.options.OnChange {
		r.refineGrain((next.value-r.seen.value)-(r.seen.value-r.before.value), next.value)
		return
	}
	if next.time-r.seen.time == r.seen.time-r.before.time {
		r.refineGrain(size, next.value)
	}
	if r.grid.period > 0 || r.band.width > 0 {
		return
	}
	// Rounding bends a straight line by up to two steps of the last digit.
	tolerance := max(2.05*r.grain, t.options.Watch.Floor/500)
	if math.Abs(size) <= tolerance {
		t.examineStraight(tolerance)
		return
	}
	if position > 0 && t.queue[position-1].time == r.seen.time && r.decided.time < r.seen.time {
		t.queue[position-1].origin |= bent
	}
	t.examineBent(size, tolerance)
}

// examineBent takes a row that is bent by a size.
func (t *track) examineBent(size, tolerance float64) {
	r := &t.recovery
	k := &r.kinks
	if k.straightRows > 0 || k.bentRows == 0 {
		suspicious := k.straightRows >= 2 && math.Abs(size) > 2*sharpKink*tolerance && r.seen.value != r.before.value
		if suspicious && t.options.Gradual && r.isPlain() {
			r.openTrial(kinksTrial)
		}
		k.open(r.seen.time)
	}
	k.bentRows++
	switch {
	case k.bentRows == 1 || k.bentRows == 2 && size*k.lastBend > 0: // a kink may lie between two rows
		k.kink += size
	case k.bentRows == 2: // a stair
		k.kink = 0
		k.score = max(0, k.score-bentCost)
	default:
		k.score = max(0, k.score-bentCost)
	}
	k.lastBend = size
	if k.bentRows > plainBends {
		r.lines = false
	}
	if r.trial == kinksTrial && k.bentRows > plainBends/2 {
		r.trial = noTrial
	}
}

// open starts a kink.
func (k *kinkEvidence) open(at int64) {
	k.opening = math.Abs(k.kink)
	if k.bentRows > 2 {
		k.opening = math.Abs(k.lastBend)
	}
	k.between = k.straightRows
	k.since = at - k.kinkTime
	k.kinkTime = at
	k.kink = 0
	k.bentRows = 0
	k.straightRows = 0
}

// examineStraight takes a straight row. The first after a kink completes the evidence of the stretch before that kink.
func (t *track) examineStraight(tolerance float64) {
	r := &t.recovery
	k := &r.kinks
	k.straightRows++
	if r.seen.time-k.kinkTime > longestScan {
		k.score = 0
		k.stretches = 0
		if r.trial == kinksTrial {
			r.trial = noTrial
		}
	}
	if k.straightRows > 1 || k.between == 0 || k.since > longestScan {
		return
	}
	// A converter's steps bend a line too, and may be far larger than the last digit.
	sharpness := min(k.opening, math.Abs(k.kink)) / max(sharpKink*tolerance, roundingResidual*r.finestStep)
	gain := -bentCost
	if sharpness > 1 {
		gain = float64(min(k.between, 4)) * min(math.Log(sharpness), 2)
	}
	if k.score == 0 {
		k.stretches = 0
	}
	k.score = min(max(0, k.score+gain), 2*kinksEvidence)
	if gain <= 0 {
		return
	}
	if k.stretches == 0 && !r.lines {
		k.shortest = k.since
	}
	k.stretches++
	k.shortest = min(k.shortest, k.since)
	enough := k.score >= kinksEvidence && k.stretches >= leastStretches
	if enough && !r.changes.isWave(r.changes.known(len(r.changes.ring))) {
		r.lines = true
		r.trial = noTrial
		t.noteRecognised()
	}
}
