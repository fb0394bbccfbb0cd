package ingest

import "math"

const (
	// A dead band is judged by the latest bandChanges changes, and needs at least leastBandChanges of them.
	bandChanges      = 16
	leastBandChanges = 5
	// bandSpread is how many times the band a change may be that crept over it.
	bandSpread = 1.6
	// leastBand is in steps of the values' last digit. A narrower band is no different from rounding.
	leastBand = 2.5
	// These are in multiples of a Watch's floor. On a temperature they are 0.09 K, 1.05 K and 7.5 K.
	narrowestBand    = 0.06
	coarsestRounding = 0.7
	widestBand       = 5
)

// deadBand is the amount by which a value must change before it is stored.
type deadBand struct {
	width  float64 // zero for none
	misses float64
}

// followBand recognises a dead band by the latest change, or gives it up. The channel is read at the given interval.
func (t *track) followBand(scan int64) {
	r := &t.recovery
	latest := r.changes.back(0)
	if r.changes.count > 1 {
		r.refineGrain(math.Abs(latest.step)-math.Abs(r.changes.back(1).step), r.seen.value)
	}
	if width := t.findBand(scan); width > 0 {
		if r.band.width == 0 || width < bandSpread*r.band.width {
			r.band = deadBand{width: width}
		}
		return
	}
	// A historian also stores a value when the last has grown old, however little it changed.
	tooSmall := math.Abs(latest.step) < r.band.width/bandSpread
	r.band.misses = countMiss(r.band.misses, tooSmall && latest.interval < 3*scan)
	if r.band.misses > maxMisses {
		r.band = deadBand{}
	}
}

// findBand returns the width of the dead band that the latest changes show, or zero. Behind a dead band no change is
// smaller than the band, and one that follows a wait is hardly larger.
func (t *track) findBand(scan int64) float64 {
	history := &t.recovery.changes
	known := history.known(bandChanges)
	if known < leastBandChanges {
		return 0
	}
	// In noise, the latest two changes mostly rule a band out, which saves the rest of the work.
	smallest := min(math.Abs(history.back(0).step), math.Abs(history.back(1).step))
	isRounding := smallest < min(leastBand*t.recovery.grain, coarsestRounding*t.options.Watch.Floor)
	if isRounding && t.recovery.band.width == 0 {
		return 0
	}
	// The changes after the longest waits may have been stored for their age alone.
	var oldAge int64
	for i := range known {
		oldAge = max(oldAge, history.back(i).interval/10*9)
	}
	if oldAge < 2*history.shortestInterval(known) {
		oldAge = math.MaxInt64
	}
	width := math.Inf(1)
	for i := range known {
		if c := history.back(i); c.interval < oldAge {
			width = min(width, math.Abs(c.step))
		}
	}
	var young, waited, crept, continued int
	for i := range known {
		c := history.back(i)
		if c.interval >= oldAge {
			continue
		}
		young++
		if c.interval < scan+scan/2 {
			continue
		}
		waited++
		if math.Abs(c.step) < bandSpread*width {
			crept++
		}
		if history.continues(i) {
			continued++
		}
	}
	if crept < leastBandChanges-1 || 2*waited < young || 3*crept < 2*waited {
		return 0
	}
	if !t.canBeBand(width, oldAge, 2*continued >= waited) {
		return 0
	}
	return width
}

// canBeBand reports whether a width is neither that of real steps nor that of rounding.
// A change after an interval of oldAge may be smaller, and oneWay says that most changes go the way of the one before.
func (t *track) canBeBand(width float64, oldAge int64, oneWay bool) bool {
	r := &t.recovery
	watch := &t.options.Watch
	isTemperature := watch.Smooth > 0
	switch {
	case width > coarsestRounding*watch.Floor:
		return isTemperature && oneWay && width <= widestBand*watch.Floor
	case width < leastBand*r.grain || isTemperature && width < narrowestBand*watch.Floor:
		return false
	case width < watch.Floor/3:
		// A narrow band does little harm, so it can wait until it agrees with all the changes that are remembered.
		for i := range r.changes.known(len(r.changes.ring)) {
			if c := r.changes.back(i); c.interval < oldAge && bandSpread*math.Abs(c.step) < width {
				return false
			}
		}
	}
	return !t.isConverterStep(width)
}

// isConverterStep reports whether changes of about a width are those of an analogue-to-digital converter, written
// with more digits than it has. They then differ by a last digit at most, or go back to the very value that they left.
// A change that crosses a dead band overshoots it by chance.
func (t *track) isConverterStep(width float64) bool {
	history := &t.recovery.changes
	digit := t.recovery.grain
	least, most := math.Inf(1), 0.0
	var turns, returns int
	for i := range history.known(len(history.ring)) {
		step := history.back(i).step
		size := math.Abs(step)
		if size < width || !isNear(size, width) {
			continue
		}
		least, most = min(least, size), max(most, size)
		if i > 0 && !history.continues(i-1) {
			turns++
			if math.Abs(step+history.back(i-1).step) < digit/2 {
				returns++
			}
		}
	}
	return most-least < max(1.5*digit, width/50) || returns >= 2 && 2*returns > turns
}

// isNear reports whether two sizes could both have crept over one dead band.
func isNear(a, b float64) bool { return a < bandSpread*b && b < bandSpread*a }

// refineGrain takes a difference of differences between values of about the given size.
func (r *recovery) refineGrain(difference, value float64) {
	size := math.Abs(difference)
	if (size < r.grain || r.grain == 0) && size > roundOff*math.Abs(value) {
		r.grain = size
	}
}
