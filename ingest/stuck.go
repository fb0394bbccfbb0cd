package ingest

// These thresholds are our own.
const (
	// stuckRepeats is how many repeats of a value are too many.
	// Noise that repeats under half of its samples gives so many in a row once in 10⁹.
	stuckRepeats = 30
	// longestFlat is how long any channel may keep one value before it is doubted.
	longestFlat = day
)

// valueRun is a channel's latest run of equal samples.
type valueRun struct {
	value    float64
	start    int64 // the time of its first sample
	length   int   // zero before the first run
	notFirst bool  // the channel has had another value
	stuck    bool
	kept     bool // with stuck: its samples are in doubt, but are still used
}

// add lengthens the run by a sample, or starts a new one with it.
func (r *valueRun) add(s *sample) {
	if s.value == r.value && r.length > 0 {
		r.length++
		return
	}
	r.notFirst = r.length > 0
	r.value = s.value
	r.start = s.time
	r.length = 1
	r.stuck = false
}

// followRun adds the queued sample at a position to a run, and decides whether the sensor is stuck. The statistics
// are those before that sample, and the track has sent everything up to the time final. It reports false if the
// decision needs samples that are still to come, and the run must then be discarded.
func (t *track) followRun(run *valueRun, stats *signalStats, position int, outlier bool, final int64) bool {
	next := &t.queue[position]
	run.add(next)
	limit := t.options.Watch.StuckAfter
	age := next.time - run.start
	switch {
	case limit == NeverStuck || t.options.OnChange || run.stuck:
	case limit > 0:
		if age >= int64(limit) {
			run.stuck = true
			run.kept = false
		}
	case (run.length == 2 || outlier) && stats.seldomRepeats():
		// Looking ahead catches the run from its start, and with it any jump to a dead sensor's value.
		equal, known := t.lookAhead(position, stuckRepeats, final, func(s sample) bool { return s.value == next.value })
		if !known {
			return false
		}
		if len(equal) > stuckRepeats {
			run.stuck = true
			run.kept = !stats.isNoisy()
		}
	case run.length > stuckRepeats && (!run.notFirst || age >= longestFlat):
		run.stuck = true
		run.kept = true
	}
	return true
}
