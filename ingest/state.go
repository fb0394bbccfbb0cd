package ingest

import (
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// MarshalBinary saves the waiting samples and each channel's recent history.
func (a *Aligner) MarshalBinary() ([]byte, error) {
	record := format2.AlignerRecord{Version: format2.Version, State: a.stored(), Clocks: a.storedClocks()}
	for i := range a.tracks {
		record.Exports = append(record.Exports, a.tracks[i].storedExport())
	}
	return format2.Encode(record)
}

// UnmarshalBinary restores saved state into an Aligner fresh from [NewAligner].
// Channels are matched by name; one that is no longer tracked is left out.
// After an error, the Aligner is unchanged.
func (a *Aligner) UnmarshalBinary(data []byte) error {
	record, err := format2.DecodeAligner(data)
	if err != nil {
		return fmt.Errorf("restoring an aligner: %w", err)
	}
	a.restore(record.State)
	a.restoreExports(&record)
	a.restoreClocks(record.Clocks)
	return nil
}

func (a *Aligner) stored() format1.AlignerState {
	state := format1.AlignerState{
		First:        a.first,
		Front:        a.newest,
		Released:     a.lastStep,
		SuspectTimes: a.jump.distinctTimes,
		Retimed:      a.retimed,
		Suspects:     convertAll(a.jump.suspects, storeSuspect),
	}
	for i := range a.tracks {
		state.Tracks = append(state.Tracks, a.tracks[i].stored())
	}
	return state
}

func (a *Aligner) restore(state format1.AlignerState) {
	a.first = state.First
	a.newest = state.Front
	a.lastStep = state.Released
	a.retimed = state.Retimed

	liveIndex := make([]int, len(state.Tracks)) // of each stored track, or −1
	for i, stored := range state.Tracks {
		liveIndex[i] = slices.IndexFunc(a.tracks, func(t track) bool { return t.options.Channel == stored.Name })
		if liveIndex[i] >= 0 {
			a.tracks[liveIndex[i]].restore(stored)
		}
	}
	a.queued = 0
	for i := range a.tracks {
		a.queued += len(a.tracks[i].queue) + len(a.tracks[i].faulty)
	}

	var suspects []suspect
	for _, stored := range state.Suspects {
		s := restoreSuspect(stored)
		s.track = liveIndex[stored.Track]
		if s.track >= 0 {
			suspects = append(suspects, s)
		}
	}
	a.jump.replace(suspects)
}

func (t *track) stored() format1.AlignerTrack {
	return format1.AlignerTrack{
		Name:      t.options.Channel,
		Queue:     convertAll(t.queue, storeSample),
		Faulty:    convertAll(t.faulty, storeFaulty),
		Last:      storeSample(t.last),
		Cause:     string(t.lastFault),
		Newest:    t.newest,
		Intervals: t.intervals.recent,
		Usual:     t.intervals.median,
		Released:  convertAll(t.released.stretches, storeEvenTimes),
		Habits:    storeHistory(t.stats, t.run),
	}
}

func (t *track) restore(stored format1.AlignerTrack) {
	*t = track{
		options:   t.options,
		recovery:  newRecovery(),
		queue:     convertAll(stored.Queue, restoreSample),
		faulty:    convertAll(stored.Faulty, restoreFaulty),
		newest:    stored.Newest,
		last:      restoreSample(stored.Last),
		lastFault: Reason(stored.Cause),
		intervals: intervals{recent: stored.Intervals, median: stored.Usual},
		released:  recentTimes{stretches: convertAll(stored.Released, restoreEvenTimes)},
		stats:     restoreStats(stored.Habits),
		run:       restoreRun(stored.Habits),
	}
}

// storedDoubts gives each doubt its stored number.
var storedDoubts = [len(doubtReasons)]format1.AlignerDoubt{
	noDoubt:       format1.AlignerNoDoubt,
	doubtStuck:    format1.AlignerStuck,
	doubtSpike:    format1.AlignerSpike,
	doubtJump:     format1.AlignerJump,
	doubtReplaced: format1.AlignerReplaced,
}

func storeSample(s sample) format1.AlignerSample {
	return format1.AlignerSample{
		Time:    s.time,
		Value:   s.value,
		Doubt:   storedDoubts[s.doubt],
		Judged:  s.judged,
		Jumped:  s.jumped,
		Shifted: s.shifted,
	}
}

func restoreSample(s format1.AlignerSample) sample {
	return sample{
		time:    s.Time,
		value:   s.Value,
		doubt:   doubt(slices.Index(storedDoubts[:], s.Doubt)), // Decoding refuses an unknown one.
		judged:  s.Judged,
		jumped:  s.Jumped,
		shifted: s.Shifted,
	}
}

func storeFaulty(s faultySample) format1.AlignerFaulty {
	return format1.AlignerFaulty{Time: s.time, Value: s.value, Fault: string(s.fault), Judged: s.dropped}
}

func restoreFaulty(s format1.AlignerFaulty) faultySample {
	return faultySample{time: s.Time, value: s.Value, fault: Reason(s.Fault), dropped: s.Judged}
}

func storeEvenTimes(s evenTimes) format1.AlignerEvenTimes {
	return format1.AlignerEvenTimes{First: s.first, Last: s.last, Step: s.interval}
}

func restoreEvenTimes(s format1.AlignerEvenTimes) evenTimes {
	return evenTimes{first: s.First, last: s.Last, interval: s.Step}
}

func storeHistory(stats signalStats, run valueRun) format1.AlignerSignalHistory {
	runDoubt := format1.AlignerNoDoubt
	if run.stuck {
		runDoubt = format1.AlignerStuck
	}
	return format1.AlignerSignalHistory{
		Count:     stats.count,
		Unbroken:  stats.hasSlope,
		Slope:     stats.slope,
		Surprise:  stats.lastResidual,
		Roughness: stats.roughness,
		Grain:     stats.resolution,
		Reversals: stats.reversalShare,
		Repeats:   stats.repeatShare,
		RunValue:  run.value,
		RunStart:  run.start,
		RunLength: run.length,
		RunDoubt:  runDoubt,
		RunKept:   run.kept,
		Varied:    run.notFirst,
	}
}

func restoreStats(h format1.AlignerSignalHistory) signalStats {
	return signalStats{
		count:         h.Count,
		hasSlope:      h.Unbroken,
		slope:         h.Slope,
		lastResidual:  h.Surprise,
		roughness:     h.Roughness,
		resolution:    h.Grain,
		reversalShare: h.Reversals,
		repeatShare:   h.Repeats,
	}
}

func restoreRun(h format1.AlignerSignalHistory) valueRun {
	return valueRun{
		value:    h.RunValue,
		start:    h.RunStart,
		length:   h.RunLength,
		notFirst: h.Varied,
		stuck:    h.RunDoubt == format1.AlignerStuck,
		kept:     h.RunKept,
	}
}

func storeSuspect(s suspect) format1.AlignerSuspect {
	return format1.AlignerSuspect{
		Track:   s.track,
		Time:    s.time,
		Value:   s.value,
		Fault:   string(s.fault),
		Strikes: s.strikes,
		Follows: s.backfill,
	}
}

func restoreSuspect(s format1.AlignerSuspect) suspect {
	return suspect{
		arrival:  arrival{track: s.Track, time: s.Time, value: s.Value, fault: Reason(s.Fault)},
		strikes:  s.Strikes,
		backfill: s.Follows,
	}
}

func convertAll[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
