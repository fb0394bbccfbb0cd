package sensors

import (
	"fmt"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// Save returns what the Reader remembers, by signal.
func (r *Reader) Save() (stored []format1.PointChoice) {
	for _, c := range r.choices {
		stored = append(stored, storeChoice(c))
	}
	return stored
}

// Restore gives a new Reader what one of the same Bank saved.
func (r *Reader) Restore(stored []format1.PointChoice) error {
	if len(stored) != len(r.choices) {
		return fmt.Errorf("it has the substitutes of %d signals, not %d", len(stored), len(r.choices))
	}
	for i, c := range stored {
		count := len(r.choices[i].offsets)
		if len(c.Offsets) != count || c.InUse < 0 || c.InUse > count {
			return fmt.Errorf("it does not fit the %d substitutes of %s", count, r.bank.Channel(i).Name)
		}
		r.choices[i] = restoreChoice(c)
	}
	return nil
}

func storeChoice(c choice) format1.PointChoice {
	stored := format1.PointChoice{InUse: c.inUse, Started: c.started}
	for _, o := range c.offsets {
		stored.Offsets = append(stored.Offsets, format1.PointOffset{Value: o.value, Known: o.known})
	}
	return stored
}

func restoreChoice(stored format1.PointChoice) choice {
	c := choice{inUse: stored.InUse, started: stored.Started}
	for _, o := range stored.Offsets {
		c.offsets = append(c.offsets, offset{value: o.Value, known: o.Known})
	}
	return c
}

// Save returns what the Panel remembers.
func (p *Panel) Save() format1.PointVote { return storeVote(p.voteState) }

// Restore gives a new Panel what one of the same layout saved.
func (p *Panel) Restore(stored format1.PointVote) error {
	var known gaugeSet
	if stored.Opened {
		known = p.all
	}
	if len(stored.Gauges) != known.count() || gaugeSet(stored.Voters)&^known != 0 {
		return fmt.Errorf("its vote does not fit %d gauges", len(p.signals))
	}
	p.voteState = restoreVote(stored)
	return nil
}

func storeVote(v voteState) format1.PointVote {
	stored := format1.PointVote{
		Loads:    v.loads,
		Voters:   uint64(v.voters),
		Opened:   v.started,
		Complete: v.complete,
		Split:    v.split,
	}
	for _, g := range v.gauges {
		stored.Gauges = append(stored.Gauges, format1.PointGauge{
			Zero:     g.zero,
			Zeroed:   g.zeroed,
			Outvoted: g.outvoted,
			Suspect:  g.suspect,
			Agreed:   g.agreedSteps,
			Misfit:   g.misfit,
			Recent:   g.recent,
			Low:      g.low,
			High:     g.high,
		})
	}
	return stored
}

func restoreVote(stored format1.PointVote) voteState {
	v := voteState{
		loads:    stored.Loads,
		voters:   gaugeSet(stored.Voters),
		started:  stored.Opened,
		complete: stored.Complete,
		split:    stored.Split,
	}
	for _, g := range stored.Gauges {
		v.gauges = append(v.gauges, gaugeState{
			zero:        g.Zero,
			zeroed:      g.Zeroed,
			outvoted:    g.Outvoted,
			suspect:     g.Suspect,
			agreedSteps: g.Agreed,
			misfit:      g.Misfit,
			recent:      g.Recent,
			low:         g.Low,
			high:        g.High,
		})
	}
	return v
}

// StoreSignal returns a signal's stored form.
func StoreSignal(s Signal) format1.PointSignal {
	return format1.PointSignal{
		Reading: format1.PointReading{
			Value:   s.Value,
			Sampled: s.Sampled,
			Held:    s.Held,
			Gap:     s.Gap,
			Dropped: s.Dropped,
			Jumped:  s.Jumped,
			Shifted: s.Shifted,
			Fault:   string(s.Fault),
		},
		StandIn: s.Substitute,
		Partial: s.Partial,
	}
}

// RestoreSignal is the inverse of [StoreSignal].
func RestoreSignal(stored format1.PointSignal) Signal {
	r := stored.Reading
	return Signal{
		Reading: ingest.Reading{
			Value:   r.Value,
			Sampled: r.Sampled,
			Held:    r.Held,
			Gap:     r.Gap,
			Dropped: r.Dropped,
			Jumped:  r.Jumped,
			Shifted: r.Shifted,
			Fault:   ingest.Reason(r.Fault),
		},
		Substitute: stored.StandIn,
		Partial:    stored.Partial,
	}
}
