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
	// coarsestRounding and widestBand are in multiples of a Watch's floor: 1.05 K and 7.5 K on a temperature.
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
	floor := t.options.Watch.Floor
	if width > coarsestRounding*floor {
		// Steps as large as these may be real, unless they are a temperature's and make a flight of stairs.
		if t.options.Watch.Smooth == 0 || width > widestBand*floor || 2*continued < waited {
			return 0
		}
	} else if width < leastBand*t.recovery.grain {
		return 0
	}
	return width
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
