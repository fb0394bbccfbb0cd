package ingest

import (
	"math"
	"math/bits"
	"time"

	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// A historian that keeps only the samples that matter leaves intervals of every length. A link that loses samples
// leaves mostly its usual interval.

const (
	// longestSilence is the longest that such a channel may be silent without a gap, unless it states its own limit.
	longestSilence = int64(25 * time.Hour)
	// silenceFactor is how many times its second longest interval it may be silent.
	silenceFactor = 16
	// openingIntervals is for how many intervals a new channel's silence is not yet taken for a gap.
	openingIntervals = 24
	// leastUneven is how many intervals it takes to show that they are uneven, and leastSpread how many times the
	// shortest the longest but one must be.
	leastUneven = 6
	leastSpread = 8
	// shortestHistorianScan keeps messages that come in bursts from passing for a historian's.
	shortestHistorianScan = int64(400 * time.Millisecond)
	// plainIntervals is how many equal intervals in succession show that a channel is no longer sparse.
	plainIntervals = 256
)

// spacingHistory holds the intervals between a channel's latest samples.
type spacingHistory struct {
	ring    [format2.AlignerIntervals]int64
	count   int
	even    int      // how many in succession were like the one before
	longest [2]int64 // the longest two that were no longer than longestSilence, the longer first
}

func alike(a, b int64) bool { return a <= b+b/4 && b <= a+a/4 }

func (h *spacingHistory) add(interval int64) {
	if h.count > 0 && alike(interval, h.ring[(h.count-1)%len(h.ring)]) {
		h.even++
	} else {
		h.even = 0
	}
	h.ring[h.count%len(h.ring)] = interval
	h.count++
	if interval > h.longest[1] && interval <= longestSilence {
		h.longest = [2]int64{max(interval, h.longest[0]), min(interval, h.longest[0])}
	}
}

func (h *spacingHistory) known() []int64 { return h.ring[:min(h.count, len(h.ring))] }

func (h *spacingHistory) shortest() int64 {
	shortest := int64(math.MaxInt64)
	for _, interval := range h.known() {
		shortest = min(shortest, interval)
	}
	return shortest
}

func (h *spacingHistory) allowedSilence() int64 {
	return min(longestSilence, silenceFactor*h.longest[1])
}

// mayProveUneven reports whether a channel is too new to tell a gap from a stretch that was compressed.
func (h *spacingHistory) mayProveUneven() bool {
	if h.count >= openingIntervals || h.count > 0 && h.shortest() < shortestHistorianScan {
		return false
	}
	if h.count < 3 {
		return h.count == 0 || h.longest[0] >= int64(time.Minute)
	}
	return 5*h.commonest() <= 3*h.count
}

// commonest is the largest number of intervals that are alike, leaving out the longest.
// A historian stores a value when the last has grown old, so those may be many.
func (h *spacingHistory) commonest() int {
	var most int
	for _, interval := range h.known() {
		var count int
		for _, other := range h.known() {
			if alike(interval, other) {
				count++
			}
		}
		if interval < leastSpread*h.shortest() {
			most = max(most, count)
		}
	}
	return most
}

// isUneven reports whether the latest intervals have many lengths, of which none is the usual one.
func (h *spacingHistory) isUneven() bool {
	shortest := h.shortest()
	if h.count < leastUneven || shortest < shortestHistorianScan {
		return false
	}
	var octaves uint64
	var long int
	for _, interval := range h.known() {
		octaves |= 1 << bits.Len64(uint64(interval/shortest))
		if interval/leastSpread >= shortest {
			long++
		}
	}
	return long >= 3 && bits.OnesCount64(octaves) >= 4 && 5*h.commonest() <= 3*len(h.known())
}

// examineSpacing takes the interval before the sample that is being examined.
func (t *track) examineSpacing(interval int64) {
	r := &t.recovery
	h := &r.spacing
	if t.options.OnChange {
		h.add(interval)
		return
	}
	awaited := !r.ended && interval > t.longestJoined()
	h.add(interval)
	switch {
	case r.sparse:
		if h.even >= plainIntervals && interval < h.longest[1]/leastSpread {
			r.sparse, r.compressed, r.band = false, false, deadBand{}
		}
	case h.even == 0 && !t.repeatsOften() && (h.isUneven() || t.waitsForBand()):
		r.sparse = true
		r.grid, r.lines, r.trial = scanGrid{}, false, noTrial
		t.classifySparse()
	case awaited:
		r.trial = spacingTrial
	case r.trial == spacingTrial && !h.mayProveUneven():
		r.trial = noTrial
	}
}

// waitsForBand reports whether the samples differ by a like amount, however long each is in coming.
func (t *track) waitsForBand() bool {
	h := &t.recovery.spacing
	shortest := h.shortest()
	return h.count >= leastUneven && shortest >= shortestHistorianScan && h.longest[1] >= 4*shortest &&
		t.recovery.grain > 0 && t.findBand(shortest) > 0
}

// repeatsOften reports whether most of the latest samples repeat the one before, which no compression would keep.
func (t *track) repeatsOften() bool {
	r := &t.recovery
	var span int64
	for _, interval := range r.spacing.known() {
		span += interval
	}
	needed := len(r.spacing.known()) / 2
	return needed > 0 && (r.changes.count < needed || r.changes.back(needed-1).time < r.seen.time-span)
}

// classifySparse tells a dead band from a swinging door, on a channel whose samples come at uneven times.
func (t *track) classifySparse() {
	r := &t.recovery
	if r.spacing.count == 0 {
		return
	}
	if !r.compressed {
		t.followBand(r.spacing.shortest())
		r.compressed = t.countSlopes() >= 2 && (t.options.Gradual || r.sparse || r.spacing.isUneven())
	}
	if r.compressed {
		r.band = deadBand{}
	}
	if r.sparse || r.compressed || r.band.width > 0 {
		t.noteRecognised()
	}
}

// countSlopes counts the latest changes that only a long slope explains. Behind a dead band, a large change after a
// long wait is the onset of a transient, so the next comes at once; and after a real step, the signal rests.
func (t *track) countSlopes() (slopes int) {
	history := &t.recovery.changes
	known := history.known(bandChanges)
	long := 3 * t.recovery.spacing.shortest()
	for i := 1; i < known; i++ {
		c := history.back(i)
		size := math.Abs(c.step)
		moves := history.continues(i) || history.continues(i-1)
		if c.interval < long || history.back(i-1).interval < long || size < t.options.Watch.Floor/4 || !moves {
			continue
		}
		for j := range known {
			if other := history.back(j); other.interval < c.interval && roundingResidual*math.Abs(other.step) < size {
				slopes++
				break
			}
		}
	}
	return slopes
}
