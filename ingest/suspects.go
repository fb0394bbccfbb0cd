package ingest

import (
	"cmp"
	"slices"
	"sort"
)

const (
	// minRunTimes is how many distinct times make suspects a run, and not strays.
	minRunTimes = 3
	// maxStrikes refute a stray, or make a run abandoned.
	maxStrikes = 3
)

// suspect is a sample that is held back because its clock may have jumped.
type suspect struct {
	arrival
	// strikes counts the new samples that have since arrived far behind it.
	// The last suspect of a run keeps the count for the whole run.
	strikes int
	// backfill is true if it arrived before the end of a run that was already abandoned.
	// It then belongs to the data that went on behind the run.
	backfill bool
}

// clockJump holds the samples that lie further ahead than the tolerance. They are either the end of a real gap
// or come from a wrong clock, and the samples after them tell which. To trust a wrong clock would make all
// later data late, and charge creep for time that never passed.
type clockJump struct {
	suspects      []suspect // in time order
	distinctTimes int       // among the suspects
	doubted       int       // how many of them are
	perTrack      []int     // how many each track has; it ends with the last track that has had one
}

func (j *clockJump) clone() clockJump {
	clone := *j
	clone.suspects = slices.Clone(j.suspects)
	clone.perTrack = slices.Clone(j.perTrack)
	return clone
}

func compareSuspects(a, b suspect) int { return cmp.Compare(a.time, b.time) }

// has reports whether a track has a suspect.
func (j *clockJump) has(track int) bool { return track < len(j.perTrack) && j.perTrack[track] > 0 }

// count notes that a suspect has come (+1) or gone (−1).
func (j *clockJump) count(s arrival, change int) {
	for len(j.perTrack) <= s.track {
		j.perTrack = append(j.perTrack, 0)
	}
	j.perTrack[s.track] += change
	if s.doubted {
		j.doubted += change
	}
}

func (j *clockJump) pending() bool { return len(j.suspects) > 0 }

func (j *clockJump) first() *suspect { return &j.suspects[0] }

func (j *clockJump) last() *suspect { return &j.suspects[len(j.suspects)-1] }

// duration is the time from the first suspect to the last.
func (j *clockJump) duration() int64 { return j.last().time - j.first().time }

// search returns the position of the first suspect at or after a time.
func (j *clockJump) search(at int64) int {
	return sort.Search(len(j.suspects), func(i int) bool { return j.suspects[i].time >= at })
}

// at returns the suspects that have the given time.
func (j *clockJump) at(at int64) []suspect { return j.suspects[j.search(at):j.search(at+1)] }

// nextTime returns the position of the first suspect that is later than the one at a position.
func (j *clockJump) nextTime(position int) int { return j.search(j.suspects[position].time + 1) }

// isRun reports whether the suspects from a position on have at least [minRunTimes] distinct times.
func (j *clockJump) isRun(from int) bool {
	for range minRunTimes - 1 {
		if from < len(j.suspects) {
			from = j.nextTime(from)
		}
	}
	return from < len(j.suspects)
}

// abandoned reports whether data has gone on behind the last run, and nothing has since lengthened it.
// Either its clock was wrong, or the gap before it is being filled from a device's store.
func (j *clockJump) abandoned() bool { return j.pending() && j.last().strikes >= maxStrikes }

// insert places a sample after the suspects that are not later.
func (j *clockJump) insert(s arrival) {
	position := j.search(s.time + 1)
	if position == 0 || j.suspects[position-1].time != s.time {
		j.distinctTimes++
	}
	backfill := j.abandoned() && position < len(j.suspects)
	j.suspects = slices.Insert(j.suspects, position, suspect{arrival: s, backfill: backfill})
	j.count(s, +1)
}

func (j *clockJump) removeFirst() arrival {
	first := j.first().arrival
	j.suspects = j.suspects[1:]
	j.count(first, -1)
	if !j.pending() || j.first().time != first.time {
		j.distinctTimes--
	}
	return first
}

// replace sets the suspects, which must be in time order.
func (j *clockJump) replace(suspects []suspect) {
	j.suspects = suspects
	j.distinctTimes = 0
	j.doubted = 0
	clear(j.perTrack)
	for i := range suspects {
		j.count(suspects[i].arrival, +1)
		if i == 0 || suspects[i].time != suspects[i-1].time {
			j.distinctTimes++
		}
	}
}
