package sensors

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
)

func (s *Signal) sound() bool { return !math.IsNaN(s.Value) && s.Fault != ingest.Stuck }

// choose lets the best sound stand-in take the place of a channel that has failed.
// Each is shifted by what it last differed by, so that the change makes no step.
func (b *Bank) choose(i int, c *Choice) Signal {
	s, own := &b.sources[i], b.own[i]
	rank := -1
	for k, other := range s.standIns {
		if rank < 0 && b.own[other].sound() && !b.own[other].Gap {
			rank = k
		}
	}
	// A channel whose gap ends at this step is used again at once, but a stand-in covered the gap.
	failed := own.Gap || own.Fault == ingest.Stuck && !own.Dropped
	result, use := own, 0
	if failed && rank >= 0 {
		other := b.own[s.standIns[rank]]
		result.Gap, result.StandIn, result.Partial = false, s.standIns[rank]+1, rank >= len(s.Backups)
		if !own.Sampled || own.Fault == ingest.Stuck && !own.Gap {
			use = rank + 1
			result.Value, result.Sampled, result.Held = other.Value+c.Offsets[rank].Value, other.Sampled, other.Held
			result.Jumped, result.Shifted = other.Jumped, other.Shifted
		}
	}
	if math.IsNaN(result.Value) {
		return result
	}
	if use != c.InUse && c.Started {
		result.Shifted = result.Shifted || !b.joins(i, c, use, result.Value)
	}
	c.InUse, c.Started = use, true
	b.compare(i, c)
	return result
}

// joins reports whether a change of source leaves the signal whole.
func (b *Bank) joins(i int, c *Choice, use int, value float64) bool {
	s := &b.sources[i]
	if use > 0 && !c.Offsets[use-1].Known || c.InUse > 0 && !c.Offsets[c.InUse-1].Known {
		return false
	}
	if c.InUse == 0 || !s.IsTemperature() {
		return true
	}
	return math.Abs(b.own[s.standIns[c.InUse-1]].Value+c.Offsets[c.InUse-1].Value-value) <= seamless
}

func (b *Bank) compare(i int, c *Choice) {
	own := &b.own[i]
	for k, index := range b.sources[i].standIns {
		other, offset := &b.own[index], &c.Offsets[k]
		if own.Shifted || other.Shifted {
			offset.Known = false
		}
		if c.InUse != 0 || !own.Sampled || own.Doubted() || !other.sound() || other.Doubted() {
			continue
		}
		if difference := own.Value - other.Value; offset.Known {
			offset.Value += offsetWeight * (difference - offset.Value)
		} else {
			*offset = Offset{difference, true}
		}
	}
}
