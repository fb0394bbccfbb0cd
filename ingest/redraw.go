package ingest

import (
	"math"
	"slices"
)

// redrawn marks a row that is no measurement, in a track's queue of faulty samples. It is no fault. Its time still
// makes a step, at which the channel is read on the line between the measurements on either side.
const redrawn Reason = "redrawn"

// maxParts bounds the steps into which a long line is divided.
const maxParts = 32

// decide keeps or redraws a track's pending samples, in order, until one needs samples that are still to come.
// With force it decides them all. No sample may be put at or before the last step.
func (t *track) decide(force bool, lastStep int64) {
	r := &t.recovery
	for force || r.trial == noTrial {
		first, _ := t.queue.find(r.decided.time + 1)
		end, _ := t.queue.find(r.seen.time + 1)
		if first >= end {
			r.decided = r.seen
			return
		}
		d := decision{track: t, position: first, pending: t.queue[first:end], force: force, lastStep: lastStep}
		next := d.pending[0]
		d.joined = next.origin&joined != 0 && next.time-r.decided.time <= t.longestJoined()
		d.last = next.timed()
		if !d.make() {
			return
		}
		r.decided = d.last
	}
}

// decision is that on a track's first pending sample.
type decision struct {
	*track
	position int      // in the queue
	pending  []sample // it and those after it; not valid once the queue has changed
	joined   bool     // no gap lies between the latest measurement and it
	force    bool
	lastStep int64
	last     timedValue // the last sample that it decides, as it came
}

// make reports false if the decision needs samples that are still to come.
func (d *decision) make() bool {
	r := &d.recovery
	at := d.pending[0].time
	switch {
	case !d.joined:
		d.keep(at, 0)
	case d.options.OnChange || r.sparse:
		return d.onSparse()
	case r.band.width > 0:
		return d.onDeadBand()
	case r.grid.period > 0:
		return d.onHeld()
	case r.lines:
		return d.onLines()
	case r.kept.time < r.decided.time: // The rows before it were redrawn, by a form that has since been given up.
		d.keep(at, bridged)
	default:
		d.keep(at, 0)
	}
	return true
}

// onHeld keeps the first row of each scan, at the time of that scan.
func (d *decision) onHeld() bool {
	r := &d.recovery
	next := d.pending[0]
	half := r.grid.period / 2
	if next.value != r.decided.value {
		at, _ := r.grid.scanOf(r.decided.time, next.time)
		if at-r.kept.time < half && r.kept.value == r.decided.value {
			d.redraw() // The level rows before it were passed unrecognised, so it would still make a stair.
		} else {
			d.keep(at, bridged)
		}
		return true
	}
	// A scan may find the same value again, but it may also just be late.
	at := r.grid.latest(next.time)
	if at <= r.decided.time || at-r.kept.time <= half {
		d.redraw()
		return true
	}
	change, found := d.nextChange()
	switch {
	case found && change-at <= half+half/4:
		d.redraw()
	case !found && r.seen.time-at <= half+half/4 && !d.force:
		return false
	default:
		d.keep(at, bridged)
	}
	return true
}

// nextChange returns the time of the first pending sample whose value is not that of the first.
func (d *decision) nextChange() (at int64, found bool) {
	if d.recovery.changes.latest <= d.pending[0].time {
		return 0, false
	}
	for _, s := range d.pending {
		if s.value != d.pending[0].value {
			return s.time, true
		}
	}
	return 0, false
}

// onDeadBand keeps each change, and redraws the rows that led up to it.
func (d *decision) onDeadBand() bool {
	r := &d.recovery
	next := d.pending[0]
	if next.value == r.decided.value {
		change, found := d.nextChange()
		switch {
		case found && change-next.time <= longestScan:
			d.redraw()
		case found || d.force || r.seen.time-next.time >= longestScan:
			d.keep(next.time, bridged|thinned)
		default:
			return false
		}
		return true
	}
	at := next.time
	if r.grid.period > 0 {
		at, _ = r.grid.scanOf(r.decided.time, next.time)
	}
	scan := d.scanOfStairs()
	if at-r.kept.time < scan/2 && r.kept.value == r.decided.value {
		d.redraw() // As for a held scan.
		return true
	}
	d.markOnset(at, scan)
	d.keep(at, bridged|thinned)
	return true
}

// markOnset says where the signal was one scan before a change that is far larger than the dead band: still within it.
func (d *decision) markOnset(at, scan int64) {
	r := &d.recovery
	step := d.queue[d.position].value - r.kept.value
	if math.Abs(step) > 2*r.band.width && at-r.kept.time > scan+scan/2 {
		d.infer(at-scan, r.kept.value+math.Copysign(r.band.width/2, step))
	}
}

// onSparse joins a sample to the one before by a line, or by a level stretch and an onset.
func (d *decision) onSparse() bool {
	r := &d.recovery
	next := d.pending[0]
	step := next.value - r.kept.value
	interval := next.time - r.kept.time
	switch {
	case r.compressed || math.Abs(step) < d.options.Watch.Floor/4:
	case !d.options.Gradual && r.band.width == 0:
	case !d.options.Gradual:
		d.markOnset(next.time, r.spacing.shortest())
	case len(d.pending) > 1:
		// A wall gathers speed from rest, so after an onset the next change comes at once and is no smaller.
		scan := d.pending[1].time - next.time
		if scan < interval/2 && scan < 2*r.spacing.shortest() && (d.pending[1].value-next.value)/step > 0.5 {
			d.markOnset(next.time, scan)
		}
	case !d.force && interval > 2*r.spacing.shortest():
		return false
	}
	if d.faulty.firstFault(r.kept.time).time >= next.time { // A line across a failure stands for no measurements.
		d.divideLine(next)
	}
	d.keep(next.time, bridged|thinned)
	return true
}

// divideLine adds steps along the line to a sample, so that creep is not charged at its ends alone. Behind a wall they
// count as measurements, since a long line shows a steady gradient that its ends do not. They keep their distance
// from the ends, where the line has a corner that the temperature had not.
func (d *decision) divideLine(to sample) {
	from := d.recovery.kept
	interval := to.time - from.time
	parts := int64(min(maxParts, math.Abs(to.value-from.value)/d.options.Watch.Floor))
	if spacing := d.lineSpacing(); spacing > 0 {
		parts = min(maxParts, interval/spacing+1)
	}
	parts = min(parts, interval/d.recovery.spacing.shortest())
	for part := int64(1); part < parts; part++ {
		at := from.time + interval/parts*part
		if d.options.Gradual {
			d.infer(at, from.value+(to.value-from.value)*float64(part)/float64(parts))
		} else if at > d.lastStep {
			d.insertFaulty(faultySample{time: at, fault: redrawn})
		}
	}
}

// lineSpacing is the interval at which a line counts as measurements behind a wall, or zero for no wall.
// It is a fifth of the time that heat takes to cross, which is too long for a corner to pass for a shock.
func (t *track) lineSpacing() int64 {
	if !t.options.Gradual {
		return 0
	}
	return 2 * int64(t.options.Watch.Smooth)
}

// onLines keeps the kinks, and of a long line between two, rows that are about a scan apart.
func (d *decision) onLines() bool {
	r := &d.recovery
	next := d.pending[0]
	reach := max(r.kinks.shortest, d.lineSpacing()) / 4 * 3
	// Whether a row is bent is known once the next has been examined.
	kink := slices.IndexFunc(d.pending, func(s sample) bool { return s.origin&bent != 0 })
	switch {
	case kink == 0 && len(d.pending) < 4 && !d.force:
		return false
	case kink == 0:
		d.keepKink()
	case d.force && len(d.pending) == 1:
		d.keep(next.time, bridged|thinned)
	case len(d.pending) == 1:
		return false
	case next.time-r.kept.time < reach || kink > 0 && d.pending[kink].time-next.time < reach:
		d.redraw()
	case kink > 0 || d.force || r.before.time-next.time >= reach:
		d.keep(next.time, bridged|thinned)
	default:
		return false
	}
	return true
}

// keepKink keeps a bent row. Of just two that bend the same way, it keeps the point between them where the lines meet.
func (d *decision) keepKink() {
	r := &d.recovery
	rows := d.pending
	afterStraight := r.kinkAt < r.decided.time
	r.kinkAt = rows[0].time
	if afterStraight && len(rows) >= 3 && rows[1].origin&bent != 0 && rows[2].origin&bent == 0 {
		first := bend(r.decided, rows[0].timed(), rows[1].timed())
		second := bend(rows[0].timed(), rows[1].timed(), rows[2].timed())
		if first*second > 0 {
			delay := second / (first + second) * float64(rows[1].time-rows[0].time)
			slope := (rows[0].value - r.decided.value) / float64(rows[0].time-r.decided.time)
			at, value := rows[0].time+int64(delay), rows[0].value+slope*delay
			d.last = rows[1].timed()
			d.redraw()
			d.redraw()
			d.infer(at, value)
			return
		}
	}
	d.keep(rows[0].time, bridged|thinned)
}

// keep takes the sample as a measurement that was made at a time.
func (d *decision) keep(at int64, how origin) {
	r := &d.recovery
	s := &d.queue[d.position]
	s.origin = how
	if at < s.time && at > max(d.lastStep, r.kept.time, r.decided.time) {
		// The row's own time is remembered, so that its duplicate is known for one.
		d.insertFaulty(faultySample{time: s.time, value: s.value, fault: redrawn, dropped: true})
		s.time = at
		s.origin |= inferred
	}
	r.kept = s.timed()
}

// redraw moves the sample out of the measurements.
func (d *decision) redraw() {
	s := d.queue[d.position]
	d.queue = slices.Delete(d.queue, d.position, d.position+1)
	d.insertFaulty(faultySample{time: s.time, value: s.value, fault: redrawn, dropped: true})
}

// infer puts a measurement that no row holds before the sample.
func (d *decision) infer(at int64, value float64) {
	r := &d.recovery
	if at <= max(d.lastStep, r.kept.time) || !d.insert(at, value) {
		return
	}
	position, _ := d.queue.find(at)
	d.queue[position].origin = bridged | thinned | inferred
	d.position++
	r.kept = timedValue{at, value}
}
