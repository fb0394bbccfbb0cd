package format1

import (
	"errors"
	"fmt"
)

// Gob has no checksum, so a damaged record may still decode. These checks find the damage that would make an aligner
// panic or loop. They cannot find a value that is merely wrong.

var (
	errAlignerTime  = errors.New("a time is out of range")
	errAlignerOrder = errors.New("the samples are not in time order")
	errAlignerDoubt = errors.New("a doubt is of no known kind")
)

// Check refuses a state that no aligner can have had.
func (s AlignerState) Check() error {
	if !areAlignerTimes(s.First, s.Front, s.Released) {
		return errAlignerTime
	}
	for _, track := range s.Tracks {
		if err := track.check(); err != nil {
			return fmt.Errorf("channel %q: %w", track.Name, err)
		}
	}
	for i, suspect := range s.Suspects {
		switch {
		case suspect.Track < 0 || suspect.Track >= len(s.Tracks):
			return fmt.Errorf("a sample belongs to track %d of %d", suspect.Track, len(s.Tracks))
		case !areAlignerTimes(suspect.Time):
			return errAlignerTime
		case i > 0 && suspect.Time < s.Suspects[i-1].Time:
			return errAlignerOrder
		}
	}
	return nil
}

func (t AlignerTrack) check() error {
	if !areAlignerTimes(t.Last.Time, t.Newest) {
		return errAlignerTime
	}
	if t.Last.Doubt > AlignerReplaced || t.Habits.RunDoubt > AlignerStuck {
		return errAlignerDoubt
	}
	for _, times := range t.Released {
		if times.Step == 0 && times.Last != times.First {
			return errors.New("evenly spaced times have no interval")
		}
	}
	for _, sample := range t.Queue {
		if sample.Doubt > AlignerReplaced {
			return errAlignerDoubt
		}
	}
	if err := checkAlignerQueue(t.Queue, func(s AlignerSample) int64 { return s.Time }); err != nil {
		return err
	}
	return checkAlignerQueue(t.Faulty, func(s AlignerFaulty) int64 { return s.Time })
}

func checkAlignerQueue[Sample any](queue []Sample, timeOf func(Sample) int64) error {
	for i, sample := range queue {
		switch {
		case !areAlignerTimes(timeOf(sample)):
			return errAlignerTime
		case i > 0 && timeOf(sample) <= timeOf(queue[i-1]):
			return errAlignerOrder
		}
	}
	return nil
}

func areAlignerTimes(times ...int64) bool {
	for _, at := range times {
		if at < AlignerNever || at > -AlignerNever {
			return false
		}
	}
	return true
}
