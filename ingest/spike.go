package ingest

import (
	"math"
	"slices"
	"time"
)

// levelShare is our own threshold. Two samples near an outlier are level with each other
// if the residual between them is less than this share of the outlier's.
const levelShare = 0.25

// examineOutlier tells a spike and a jump from the start of a real transient, by the two samples that follow
// a track's first queued one. It adds to what was found before. The result is not known if samples are still to come.
func (a *Aligner) examineOutlier(t *track, before finding) (found finding, known bool) {
	found = before
	samples, known := t.lookAhead(0, 2, a.final(t), func(sample) bool { return true })
	if len(samples) < 3 {
		return found, known
	}
	outlier, second, third := &samples[0], &samples[1], &samples[2]
	watch := &t.options.Watch
	size := math.Abs(t.stats.residual(&t.last, outlier))
	interval := time.Duration(second.time-t.last.time) / 2
	isLevel := func(from, to *sample) bool { return math.Abs(t.stats.residual(from, to)) < levelShare*size }
	switch {
	case !isLevel(second, third):
		// The signal goes on moving, so this is a transient.
	case isLevel(outlier, second):
		// The signal stays where it went, so this is a jump.
		found.jumped = true
		if interval <= watch.Smooth {
			found.doubt = doubtJump
			found.shifted = true
		}
	case isLevel(&t.last, second):
		// The signal comes straight back, so this is a spike.
		others, known := a.crossCheck(watch, size, t.last.time, second.time, third.time)
		if !known {
			return found, false
		}
		tooFast := interval <= 3*watch.Smooth
		tooLarge := watch.Refuted > 0 && size > watch.Refuted
		if tooFast || !others.confirm {
			found.doubt = doubtSpike
			found.drop = tooFast || others.refute || tooLarge
		}
	}
	return found, true
}

// evidence is what related tracks say about a spike.
type evidence struct {
	confirm bool // one of them moved at the same time
	refute  bool // one that any real load would move is quiet enough to have shown it
}

// crossCheck looks at a Watch's related tracks between two times, for a spike of the given size.
// It uses no sample after the horizon, and the result is not known until they all have reached it.
func (a *Aligner) crossCheck(watch *Watch, size float64, from, to, horizon int64) (found evidence, known bool) {
	// Tracks may measure different quantities, so sizes are compared in multiples of each one's floor.
	sizeInFloors := size / watch.Floor
	for i, index := range slices.Concat(watch.Witnesses, watch.Allies) {
		other := &a.tracks[index]
		if a.final(other) < horizon {
			return evidence{}, false
		}
		excursion, sampled := other.excursion(from, to, horizon)
		if !sampled {
			continue
		}
		floor := other.options.Watch.Floor
		detectable := max(3*other.stats.roughness, floor/10)
		if excursion > detectable {
			found.confirm = true
		}
		isWitness := i < len(watch.Witnesses)
		if isWitness && detectable < sizeInFloors*floor/10 {
			found.refute = true
		}
	}
	return found, true
}

// excursion is how far a track's samples between two times lie from the line between the samples on either side.
// It reports false if the track lacks any of those samples, up to the horizon.
func (t *track) excursion(from, to, horizon int64) (distance float64, sampled bool) {
	first, _ := t.queue.find(from + 1)
	end, _ := t.queue.find(to)
	before := t.last
	if first > 0 {
		before = t.queue[first-1]
	}
	if first >= end || end == len(t.queue) || t.queue[end].time > horizon || before.time == never {
		return 0, false
	}
	after := t.queue[end]
	slope := (after.value - before.value) / float64(after.time-before.time)
	for _, s := range t.queue[first:end] {
		distance = max(distance, math.Abs(s.value-before.value-slope*float64(s.time-before.time)))
	}
	return distance, true
}
