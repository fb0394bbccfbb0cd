package ingest

import "math"

// NextRows is [Aligner.Next] for many steps at once, while they are plain rows: evenly spaced, and each
// [Reading] with nothing but its Value and Sampled. It fills in their times, and their values row by row, as
// far as there is room, and returns their number. When that is zero, Next may still have a step.
//
// It applies the same rules as Next, but to one track at a time. That saves over a fifth of the
// processor time of assessing a file of rosettes.
func (a *Aligner) NextRows(times []int64, values []float64) int {
	if a.queued == 0 {
		return 0
	}
	a.flushing = false
	a.recoverAll()
	width := len(a.tracks)
	count := a.readyRows(min(len(times), len(values)/width))
	count = a.plainRows(count)
	if count == 0 {
		return 0
	}
	for row, s := range a.tracks[0].queue[:count] {
		times[row] = s.time
	}
	for column := range a.tracks {
		t := &a.tracks[column]
		for row := range t.queue[:count] {
			values[row*width+column] = t.queue[row].value
		}
		t.releaseRows(count)
	}
	a.queued -= count * width
	a.lastStep = times[count-1]
	return count
}

// readyRows returns how many steps, up to a limit, would be complete if every track kept its interval.
// It is zero unless all the tracks are steady at the same interval.
func (a *Aligner) readyRows(limit int) int {
	interval := a.tracks[0].intervals.median
	count := int64(limit)
	for i := range a.tracks {
		t := &a.tracks[i]
		if t.last.time != a.lastStep || t.intervals.median != interval || !t.isSteady() {
			return 0
		}
		ready := max(0, a.final(t)-a.lastStep) / interval
		count = min(count, int64(len(t.queue)), ready)
	}
	return int(count)
}

// plainRows returns how many of the ready steps are plain on every track,
// and leaves each track with a trial of just so many.
func (a *Aligner) plainRows(ready int) int {
	count := ready
	for i := 0; i < len(a.tracks) && count > 0; {
		t := &a.tracks[i]
		plain := t.tryRows(count, a.final(t))
		if plain == count {
			i++
			continue
		}
		// The trials so far have gone too far, so all are made again.
		count = plain
		i = 0
	}
	return count
}

// isSteady reports whether more plain samples at a track's usual interval would change nothing
// but its statistics, its run of equal values and the time of its last sample.
func (t *track) isSteady() bool {
	interval := t.intervals.median
	watch := &t.options.Watch
	even := t.intervals.allEqual() && interval <= t.maxGap() && t.released.endsWith(t.last.time, interval)
	sound := len(t.faulty) == 0 && t.lastFault == "" && !t.run.stuck
	return even && sound && !t.options.OnChange && watch.Floor > 0 && len(watch.Rezeroed) == 0
}

// trial is what a track's statistics and its run would be after some of its queued samples.
type trial struct {
	stats signalStats
	run   valueRun
}

// tryRows returns how many of a steady track's queued samples, up to a count, keep its interval and raise no doubt.
// If all do, it leaves their effect in the track's trial. The track has sent everything up to the time final.
func (t *track) tryRows(count int, final int64) int {
	t.trial = trial{stats: t.stats, run: t.run}
	stats := &t.trial.stats
	run := &t.trial.run
	last := &t.last
	for position := range t.queue[:count] {
		next := &t.queue[position]
		outlier := math.Abs(stats.residual(last, next)) > stats.outlierThreshold(t.options.Watch.Floor)
		if outlier || next.origin != 0 || next.time-last.time != t.intervals.median {
			return position
		}
		if next.judged {
			// Next has judged it, and added it to the run, while waiting for another track.
			if next.doubt != noDoubt || next.jumped || next.shifted || position > 0 {
				return position
			}
		} else {
			if t.readsVented(next) { // Its rule needs the other tracks as they are at its step.
				return position
			}
			known := t.followRun(run, stats, position, false, final)
			if !known || run.stuck {
				return position
			}
		}
		stats.add(last, next)
		last = next
	}
	return count
}

// releaseRows is [track.release] for the samples of the track's trial.
func (t *track) releaseRows(count int) {
	last := &t.queue[count-1]
	t.stats = t.trial.stats
	t.run = t.trial.run
	t.released.latest().last = last.time
	t.last.time = last.time
	t.last.value = last.value
	t.last.origin = 0
	t.droppedSince = false
	t.queue = t.queue[count:]
	t.recovery.position -= count
}
