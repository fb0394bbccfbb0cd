package ingest

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/store/format2"
)

func (t *track) storedExport() format2.AlignerExport {
	r := &t.recovery
	return format2.AlignerExport{
		Origins:      convertAll(t.queue, func(s sample) uint8 { return uint8(s.origin) }),
		LastOrigin:   uint8(t.last.origin),
		DroppedSince: t.droppedSince,
		Vented:       t.run.vented,
		MayBeVented:  t.run.mayBeVented,
		Opening:      t.run.opening,
		Coolest:      t.run.coolest,

		Seen:        storeTimedValue(r.seen),
		Before:      storeTimedValue(r.before),
		Decided:     storeTimedValue(r.decided),
		Kept:        storeTimedValue(r.kept),
		Ended:       r.ended,
		KinkAt:      r.kinkAt,
		Rows:        r.rows.recent,
		Row:         r.rows.median,
		Grain:       r.grain,
		FinestStep:  r.finestStep,
		FitWait:     r.fitWait,
		Trial:       uint8(r.trial),
		TrialStart:  r.trialStart,
		TrialLength: r.trialLength,

		Changes:      convertAll(r.changes.ring[:r.changes.known(len(r.changes.ring))], storeChange),
		ChangeCount:  r.changes.count,
		LatestChange: r.changes.latest,

		Intervals:        r.spacing.known(),
		IntervalCount:    r.spacing.count,
		EvenIntervals:    r.spacing.even,
		LongestIntervals: r.spacing.longest,

		Kinks: storeKinks(r.kinks),

		ScanPeriod: r.grid.period,
		ScanTime:   r.grid.time,
		ScanMisses: r.grid.misses,
		Band:       r.band.width,
		BandMisses: r.band.misses,
		Lines:      r.lines,
		Sparse:     r.sparse,
		Compressed: r.compressed,
		Recognised: storeRecognised(r.recognised),
	}
}

// restoreExports completes the tracks that have been restored. A record of format 1 has nothing to add.
func (a *Aligner) restoreExports(record *format2.AlignerRecord) {
	for i := range record.Exports {
		name := record.State.Tracks[i].Name
		if live := slices.IndexFunc(a.tracks, func(t track) bool { return t.options.Channel == name }); live >= 0 {
			a.tracks[live].restoreExport(&record.Exports[i])
		}
	}
}

func (t *track) restoreExport(e *format2.AlignerExport) {
	t.droppedSince = e.DroppedSince
	t.run.vented = e.Vented
	t.run.mayBeVented = e.MayBeVented
	t.run.opening = e.Opening
	t.run.coolest = e.Coolest
	if !t.options.Recover {
		return
	}
	t.last.origin = origin(e.LastOrigin)
	for i, stored := range e.Origins {
		t.queue[i].origin = origin(stored)
	}
	t.recovery = recovery{
		seen:        restoreTimedValue(e.Seen),
		before:      restoreTimedValue(e.Before),
		decided:     restoreTimedValue(e.Decided),
		kept:        restoreTimedValue(e.Kept),
		ended:       e.Ended,
		kinkAt:      e.KinkAt,
		rows:        intervals{recent: e.Rows, median: e.Row},
		grain:       e.Grain,
		finestStep:  e.FinestStep,
		fitWait:     e.FitWait,
		trial:       trialKind(e.Trial),
		trialStart:  e.TrialStart,
		trialLength: e.TrialLength,
		changes:     changeHistory{count: e.ChangeCount, latest: e.LatestChange},
		spacing:     spacingHistory{count: e.IntervalCount, even: e.EvenIntervals, longest: e.LongestIntervals},
		kinks:       restoreKinks(e.Kinks),
		grid:        scanGrid{period: e.ScanPeriod, time: e.ScanTime, misses: e.ScanMisses},
		band:        deadBand{width: e.Band, misses: e.BandMisses},
		lines:       e.Lines,
		sparse:      e.Sparse,
		compressed:  e.Compressed,
		recognised:  restoreRecognised(e.Recognised),
	}
	copy(t.recovery.changes.ring[:], convertAll(e.Changes, restoreChange))
	copy(t.recovery.spacing.ring[:], e.Intervals)
}

func storeTimedValue(v timedValue) format2.AlignerTimedValue {
	return format2.AlignerTimedValue{Time: v.time, Value: v.value}
}

func restoreTimedValue(v format2.AlignerTimedValue) timedValue { return timedValue{v.Time, v.Value} }

func storeChange(c change) format2.AlignerChange {
	return format2.AlignerChange{Time: c.time, Interval: c.interval, Step: c.step}
}

func restoreChange(c format2.AlignerChange) change {
	return change{time: c.Time, interval: c.Interval, step: c.Step}
}

func storeKinks(k kinkEvidence) format2.AlignerKinks {
	return format2.AlignerKinks{
		Score: k.score, Kink: k.kink, LastBend: k.lastBend, Opening: k.opening,
		Stretches: k.stretches, BentRows: k.bentRows, StraightRows: k.straightRows, Between: k.between,
		KinkTime: k.kinkTime, Since: k.since, Shortest: k.shortest,
	}
}

func restoreKinks(k format2.AlignerKinks) kinkEvidence {
	return kinkEvidence{
		score: k.Score, kink: k.Kink, lastBend: k.LastBend, opening: k.Opening,
		stretches: k.Stretches, bentRows: k.BentRows, straightRows: k.StraightRows, between: k.Between,
		kinkTime: k.KinkTime, since: k.Since, shortest: k.Shortest,
	}
}

func storeRecognised(e Export) format2.AlignerRecognised {
	return format2.AlignerRecognised{
		Held: e.Held, Interpolated: e.Interpolated, Compressed: e.Compressed, Sparse: e.Sparse,
		Band: e.Band, Scan: int64(e.Scan), Silence: int64(e.Silence),
	}
}

func restoreRecognised(e format2.AlignerRecognised) Export {
	return Export{
		Held: e.Held, Interpolated: e.Interpolated, Compressed: e.Compressed, Sparse: e.Sparse,
		Band: e.Band, Scan: time.Duration(e.Scan), Silence: time.Duration(e.Silence),
	}
}
