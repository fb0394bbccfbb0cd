package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/result"
)

type coverage struct {
	Unmonitored int64 // nanoseconds
	Degraded    int64 // likewise; it includes the unmonitored time
	Gaps        int64
	InGap       bool
	Current     result.Gap
	Interrupted bool // steps were lost to a change of settings
	// Some result has rested on a doubted sample, or on gauges that disagreed.
	Doubted, Split bool
}

// watchCoverage accounts for the time from the previous step to this one.
func (p *Point) watchCoverage(f *frame) {
	h, c := &p.history, &p.history.Coverage
	if f.healthy && p.untroubled() {
		return
	}
	gaugesCover := p.panel == nil || p.panel.Covers(&p.course.Tally, p.gaugesAt(f))
	missed := p.missed(f, gaugesCover)
	switch {
	case missed >= 0 && !c.InGap:
		c.Gaps++
		c.InGap, c.Current = true, result.Gap{Start: h.Last, Channel: p.bank.Name(missed)}
	case missed < 0 && c.InGap:
		c.InGap = false
		p.output.Gaps = append(p.output.Gaps, c.Current)
	}
	if c.Interrupted = false; c.InGap {
		c.Current.End = f.time
		c.Unmonitored += f.time - h.Last
	}
	if len(h.Faults.Open) > 0 {
		p.output.Faults = append(p.output.Faults, h.Faults.Close(h.Last)...)
	}
	if degraded := p.logFaults(f, gaugesCover); degraded || c.InGap {
		c.Degraded += f.time - h.Last
	}
}

// untroubled reports whether no gap, fault or disagreement is open.
func (p *Point) untroubled() bool {
	h := &p.history
	return !h.Coverage.InGap && !h.Coverage.Interrupted && len(h.Faults.Open) == 0 && (p.panel == nil || p.panel.Unanimous(&p.course.Tally))
}

// missed returns a signal for want of which the step went unmonitored, or −1.
func (p *Point) missed(f *frame, gaugesCover bool) int {
	for k, i := range p.gauges {
		if !gaugesCover && (f.signals[i].Gap || p.outvoted(k)) {
			return i
		}
	}
	for _, i := range p.needed {
		if f.signals[i].Gap || f.signals[i].Partial {
			return i
		}
	}
	if p.history.Coverage.Interrupted {
		return 0
	}
	return -1
}

// OpenFaults are those that have not ended, and so are in no [Output] yet.
func (p *Point) OpenFaults() []result.Fault { return p.history.Faults.Open }

func (p *Point) outvoted(gauge int) bool {
	return p.course.Tally.Opened && p.course.Tally.Gauges[gauge].Outvoted
}

// logFaults notes what is wrong at a step, and reports whether the result rests on any of it.
func (p *Point) logFaults(f *frame, gaugesCover bool) (degraded bool) {
	h := &p.history
	note := func(signal int, fault result.Fault) {
		fault.Channel = p.bank.Name(signal)
		h.Faults.Note(fault, h.Last, f.time)
		degraded = degraded || fault.Action != result.NotNeeded
		h.Coverage.Doubted = h.Coverage.Doubted || fault.Action == result.Kept && fault.Reason != sensors.Disagrees
	}
	for i := range f.signals {
		s := &f.signals[i]
		if s.Dropped {
			p.setAside(s.Fault)
		}
		if s.Fault == "" {
			continue
		}
		fault := result.Fault{Reason: s.Fault, Action: p.action(i, s, gaugesCover)}
		if s.StandIn > 0 {
			fault.Substitute = p.bank.Name(s.StandIn - 1)
		}
		note(i, fault)
	}
	for k, i := range p.gauges {
		switch tally := &p.course.Tally; {
		case p.outvoted(k) && gaugesCover:
			note(i, result.Fault{Reason: sensors.Disagrees, Action: result.OtherGauges})
		case p.outvoted(k):
			note(i, result.Fault{Reason: sensors.Disagrees, Action: result.Unmonitored})
		case tally.Split && tally.Votes(k):
			note(i, result.Fault{Reason: sensors.Disagrees, Action: result.Kept})
			h.Coverage.Split = true
		}
	}
	return degraded
}

func (p *Point) action(signal int, s *sensors.Signal, gaugesCover bool) result.Action {
	gauge := slices.Index(p.gauges, signal)
	switch {
	case p.bank.Spare(signal):
		return result.NotNeeded
	case s.StandIn > 0:
		return result.Substituted
	case s.Fault == ingest.Jump || s.Fault == ingest.Replaced:
		return result.Rejoined
	case gauge >= 0 && gaugesCover && (s.Gap || s.Doubted() && p.course.Tally.Opened && !p.course.Tally.Votes(gauge)):
		return result.OtherGauges
	case s.Gap:
		return result.Unmonitored
	case s.Doubted():
		return result.Kept
	}
	return result.Interpolated
}
