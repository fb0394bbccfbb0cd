package ingest

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/store/format2"
)

func (a *Aligner) storedClocks() format2.AlignerClocks {
	var stored format2.AlignerClocks
	for i := range a.clocks {
		stored.Channels = append(stored.Channels, storeClock(a.tracks[i].options.Channel, &a.clocks[i]))
	}
	for _, s := range a.jump.suspects {
		if s.doubted {
			stored.Doubted = append(stored.Doubted, format2.AlignerDoubted{
				Name: a.tracks[s.track].options.Channel, Time: s.time, Fault: string(s.fault),
			})
		}
	}
	return stored
}

// restoreClocks follows the restoring of the tracks and the suspects.
func (a *Aligner) restoreClocks(stored format2.AlignerClocks) {
	indexOf := func(channel string) int {
		return slices.IndexFunc(a.tracks, func(t track) bool { return t.options.Channel == channel })
	}
	for _, clock := range stored.Channels {
		if i := indexOf(clock.Name); i >= 0 {
			a.clocks[i] = restoreClock(clock)
		}
	}
	for _, doubted := range stored.Doubted {
		index := indexOf(doubted.Name)
		suspects := a.jump.at(doubted.Time)
		for i := range suspects {
			if suspects[i].track == index && suspects[i].fault == Reason(doubted.Fault) {
				suspects[i].doubted = true
			}
		}
	}
	a.jump.replace(a.jump.suspects)
	a.widenTolerance()
}

func storeClock(channel string, c *channelClock) format2.AlignerClock {
	return format2.AlignerClock{
		Name:         channel,
		Shift:        c.shift,
		Doubted:      c.doubted,
		Trail:        c.trail,
		AwaitedUntil: c.awaitedUntil,
		Contests:     c.contests,
		ContestedAt:  c.contestedAt,
		Test: format2.AlignerOffsetTest{
			Times:   c.test.times,
			First:   c.test.first,
			Last:    c.test.last,
			Least:   c.test.least,
			Most:    c.test.most,
			Delayed: c.test.delayed,
		},
		Faults: convertAll(c.faults, func(f ClockFault) format2.AlignerClockFault {
			return format2.AlignerClockFault{
				Cause: string(f.Cause), Moved: f.Moved, SetAside: f.SetAside, Shift: int64(f.Shift),
			}
		}),
	}
}

func restoreClock(c format2.AlignerClock) channelClock {
	return channelClock{
		shift:        c.Shift,
		doubted:      c.Doubted,
		trail:        c.Trail,
		awaitedUntil: c.AwaitedUntil,
		contests:     c.Contests,
		contestedAt:  c.ContestedAt,
		test: offsetTest{
			times:   c.Test.Times,
			first:   c.Test.First,
			last:    c.Test.Last,
			least:   c.Test.Least,
			most:    c.Test.Most,
			delayed: c.Test.Delayed,
		},
		faults: convertAll(c.Faults, func(f format2.AlignerClockFault) ClockFault {
			return ClockFault{
				Channel: c.Name, Cause: ClockCause(f.Cause),
				Moved: f.Moved, SetAside: f.SetAside, Shift: time.Duration(f.Shift),
			}
		}),
	}
}
