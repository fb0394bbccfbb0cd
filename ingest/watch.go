package ingest

import "math"

// judge applies a track's [Watch] to its first queued sample, which it accepts, keeps in doubt, or drops.
// It reports false, and changes nothing, if that needs samples that are still to come.
func (a *Aligner) judge(t *track) bool {
	watch := &t.options.Watch
	next := &t.queue[0]
	if watch.Floor == 0 {
		next.judged = true
		return true
	}
	rezero := t.declaredRezero(next.time)
	threshold := t.stats.outlierThreshold(watch.Floor)
	if rezero != nil {
		threshold /= 3 // A step is expected here, so a smaller one will do.
	}
	outlier := math.Abs(t.stats.residual(&t.last, next)) > threshold && t.canPredict(next.time)
	if next.origin&thinned != 0 && next.time-t.last.time > 3*int64(watch.Smooth) {
		outlier = false // A historian keeps a sample just because it lies off the line of those before it.
	}

	run := t.run
	if !t.followRun(&run, &t.stats, 0, outlier, a.final(t)) {
		return false
	}
	if run.stuck && a.mayBeThinned(t, next.time-run.start) {
		run.stuck = false
	}
	if t.readsVented(next) {
		a.followVented(t, &run, next)
	}
	var found finding
	if run.stuck {
		found = finding{doubt: doubtStuck, drop: !run.kept}
	}
	if outlier && !found.drop {
		var known bool
		found, known = a.examineOutlier(t, found)
		if !known {
			return false
		}
	}
	if rezero != nil && !found.drop && t.showsRezero(rezero, next.time, found.jumped) {
		found.doubt = doubtReplaced
		found.shifted = true
	}
	t.run = run
	if found.drop {
		a.dropNext(t, found.doubt)
		return true
	}
	next.judged = true
	next.doubt = found.doubt
	next.jumped = found.jumped
	next.shifted = found.shifted
	return true
}

// finding is what a Watch concludes about a sample. The zero value accepts it.
type finding struct {
	doubt   doubt
	jumped  bool // the value stepped here, and stayed
	shifted bool // the step is a change of the sensor's zero
	drop    bool
}

// dropNext moves a track's first queued sample to its faulty ones.
func (a *Aligner) dropNext(t *track, why doubt) {
	next := t.queue[0]
	t.queue = t.queue[1:]
	t.droppedSince = true
	inserted := t.insertFaulty(faultySample{time: next.time, value: next.value, fault: why.reason(), dropped: true})
	if !inserted {
		a.queued--
	}
}

// canPredict reports whether a track's statistics say what to expect at a time. Those of a channel
// that is sent on change never do, as every sample of it is a step.
func (t *track) canPredict(at int64) bool {
	return !t.options.OnChange && t.stats.canPredict() && t.reaches(at)
}

// declaredRezero returns the declared change of zero that may lie between the last sample and a time, or nil.
func (t *track) declaredRezero(at int64) *Period {
	periods := t.options.Watch.Rezeroed
	for i := range periods {
		if at >= periods[i].From && t.last.time < periods[i].To {
			return &periods[i]
		}
	}
	return nil
}

// showsRezero reports whether the sample at a time is the first with a new zero. Where only a span
// was declared, it takes a jump, a gap or a faulty sample to show when the change was made.
func (t *track) showsRezero(declared *Period, at int64, jumped bool) bool {
	if t.last.time == never {
		return false
	}
	interrupted := !t.reaches(at) || t.lastFault != "" || t.faulty.firstFault(never).time < at
	return declared.From == declared.To || jumped || interrupted
}
