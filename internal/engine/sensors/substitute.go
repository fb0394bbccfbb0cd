package sensors

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
)

const (
	// offsetWeight is the weight of the newest difference in the running mean of an offset.
	offsetWeight = 0.25
	// maxHandoverStep, in K, is the largest step between two thermocouples that a wall may take for real.
	maxHandoverStep = 0.5
)

// choice is how a signal's substitutes compare with it, and which of them is in use.
type choice struct {
	offsets []offset // per substitute
	inUse   int      // one more than the substitute's rank, or zero for the channel itself
	started bool     // the signal has had a value
}

// offset is what a channel read more than a substitute when both last worked.
type offset struct {
	value float64
	known bool
}

// choose lets the best working substitute take the place of a channel that has failed.
// The substitute is shifted by its offset, so that the handover makes no step.
func (r *Reader) choose(signal int) Signal {
	source := &r.bank.sources[signal]
	c := &r.choices[signal]
	own := &r.own[signal]
	best := slices.IndexFunc(source.substitutes, func(i int) bool { return r.own[i].usable() && !r.own[i].Gap })
	stuck := own.Fault == ingest.Stuck

	chosen := *own
	use := 0
	if best >= 0 && (own.Gap || stuck && !own.Dropped) {
		chosen.Gap = false
		chosen.Substitute = source.substitutes[best] + 1
		chosen.Partial = best >= len(source.Backups)
		// A channel whose gap ends at this step gives the value again, although the substitute covered the gap.
		if !own.Sampled || stuck && !own.Gap {
			use = best + 1
			substitute := &r.own[source.substitutes[best]]
			chosen.Value = substitute.Value + c.offsets[best].value
			chosen.Sampled = substitute.Sampled
			chosen.Held = substitute.Held
			chosen.Jumped = substitute.Jumped
			chosen.Shifted = substitute.Shifted
		}
	}
	if math.IsNaN(chosen.Value) {
		return chosen
	}
	if c.started && use != c.inUse && !r.handsOverSmoothly(signal, use, chosen.Value) {
		chosen.Shifted = true
	}
	c.inUse = use
	c.started = true
	r.updateOffsets(signal)
	return chosen
}

// handsOverSmoothly reports whether the signal stays continuous as it changes to another source, which gives the value.
// The argument next is in the sense of choice.inUse.
func (r *Reader) handsOverSmoothly(signal, next int, value float64) bool {
	source := &r.bank.sources[signal]
	c := &r.choices[signal]
	if next > 0 && !c.offsets[next-1].known {
		return false
	}
	if c.inUse == 0 {
		return true
	}
	rank := c.inUse - 1
	if !c.offsets[rank].known {
		return false
	}
	before := r.own[source.substitutes[rank]].Value + c.offsets[rank].value
	return !source.IsTemperature() || math.Abs(before-value) <= maxHandoverStep
}

// updateOffsets compares a signal with each substitute, if both work.
func (r *Reader) updateOffsets(signal int) {
	c := &r.choices[signal]
	own := &r.own[signal]
	for rank, index := range r.bank.sources[signal].substitutes {
		substitute := &r.own[index]
		o := &c.offsets[rank]
		if own.Shifted || substitute.Shifted {
			o.known = false
		}
		if c.inUse != 0 || !own.Sampled || own.Doubted() || !substitute.usable() || substitute.Doubted() {
			continue
		}
		difference := own.Value - substitute.Value
		if o.known {
			o.value += offsetWeight * (difference - o.value)
		} else {
			*o = offset{value: difference, known: true}
		}
	}
}
