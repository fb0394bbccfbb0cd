package engine

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// wallUnseen is the fault of a thermocouple whose readings are sound, but do not show the temperature of its wall.
const wallUnseen ingest.Reason = "wall_unseen"

// coverage accounts for the time in which a point lacked an input, or relied on a substituted or doubted one.
// It logs each sensor fault with what the point did about it.
type coverage struct {
	wiring *wiring

	unmonitored int64 // nanoseconds
	degraded    int64 // nanoseconds, which include the unmonitored ones
	gaps        int64
	inGap       bool
	latestGap   result.Gap
	interrupted bool // steps were lost to a change of settings, so the next one follows a gap
	faults      faultLog

	usedDoubted  bool // some result has rested on a doubted sample
	usedDisputed bool // some result has rested on gauges that disagreed
}

// take accounts for the time from the previous step to this one. The panel is nil for a point without gauges.
func (c *coverage) take(s *step, panel *sensors.Panel, dropped *setAside, out *result.Output) {
	if s.first || c.allWell(s, panel) {
		return
	}
	c.account(s, panel, dropped, out)
}

func (c *coverage) account(s *step, panel *sensors.Panel, dropped *setAside, out *result.Output) {
	gaugesSuffice := panel == nil || panel.Covers(s.signals)
	c.followGap(s, c.missingSignal(s, panel, gaugesSuffice), out)
	c.interrupted = false
	out.Faults = append(out.Faults, c.faults.closeQuiet(s.previous)...)

	degraded := c.inGap
	note := func(signal int, fault result.Fault) {
		fault.Channel = c.wiring.name(signal)
		c.faults.note(fault, s)
		if fault.Action == result.Kept {
			s.doubts = append(s.doubts, doubt{signal: signal, reason: fault.Reason, from: s.previous, to: s.time})
		}
		degraded = degraded || fault.Action != result.NotNeeded
	}
	for i := range s.signals {
		signal := &s.signals[i]
		if signal.Dropped {
			dropped.count(signal.Fault)
		}
		if signal.Fault != "" {
			fault := c.describeFault(i, signal, panel, gaugesSuffice)
			c.usedDoubted = c.usedDoubted || fault.Action == result.Kept
			note(i, fault)
		}
	}
	if s.blindWall != noSignal && s.signals[s.blindWall].Fault == "" {
		note(s.blindWall, result.Fault{Reason: wallUnseen, Action: result.Unmonitored})
	}
	for gauge, i := range c.wiring.gauges {
		if action := actionOnDisagreement(panel, gauge, gaugesSuffice); action != "" {
			c.usedDisputed = c.usedDisputed || action == result.Kept
			note(i, result.Fault{Reason: sensors.Disagrees, Action: action})
		}
	}
	if degraded {
		c.degraded += s.time - s.previous
	}
}

// allWell reports whether there is nothing to account for: every signal is healthy, and no gap or fault is open.
func (c *coverage) allWell(s *step, panel *sensors.Panel) bool {
	for i := range s.signals {
		if !s.signals[i].Healthy() {
			return false
		}
	}
	nothingOpen := !c.inGap && !c.interrupted && len(c.faults.open) == 0
	return nothingOpen && s.blindWall == noSignal && (panel == nil || panel.Unanimous())
}

// missingSignal returns a signal for want of which the step went unmonitored, or noSignal.
func (c *coverage) missingSignal(s *step, panel *sensors.Panel, gaugesSuffice bool) int {
	for gauge, i := range c.wiring.gauges {
		if !gaugesSuffice && (s.signals[i].Gap || panel.Outvoted(gauge)) {
			return i
		}
	}
	for _, i := range c.wiring.needed {
		if s.signals[i].Gap || s.signals[i].Partial {
			return i
		}
	}
	if c.interrupted { // all were lost, so the first is named
		return 0
	}
	return s.blindWall
}

// followGap opens, extends or ends a gap.
func (c *coverage) followGap(s *step, missing int, out *result.Output) {
	if missing == noSignal {
		if c.inGap {
			out.Gaps = append(out.Gaps, c.latestGap)
		}
		c.inGap = false
		return
	}
	if !c.inGap {
		c.inGap = true
		c.gaps++
		c.latestGap = result.Gap{Start: s.previous, Channel: c.wiring.name(missing)}
	}
	s.missing = missing
	c.latestGap.End = s.time
	c.unmonitored += s.time - s.previous
}

// describeFault says what the point did about a signal's fault.
func (c *coverage) describeFault(index int, s *sensors.Signal, panel *sensors.Panel, gaugesSuffice bool) result.Fault {
	fault := result.Fault{Reason: s.Fault}
	if s.Substitute > 0 {
		fault.Substitute = c.wiring.name(s.Substitute - 1)
	}
	gauge := slices.Index(c.wiring.gauges, index)
	switch {
	case c.wiring.bank.Spare(index):
		fault.Action = result.NotNeeded
	case s.Substitute > 0:
		fault.Action = result.Substituted
	case s.Fault == ingest.Jump || s.Fault == ingest.Replaced:
		fault.Action = result.Rejoined
	case gauge >= 0 && gaugesSuffice && (s.Gap || s.Doubted() && panel.LeftOut(gauge)):
		fault.Action = result.OtherGauges
	case s.Gap:
		fault.Action = result.Unmonitored
	case s.Doubted():
		fault.Action = result.Kept
	default:
		fault.Action = result.Interpolated
	}
	return fault
}

// actionOnDisagreement says what the point did about a gauge that disagrees with the others, or "" if it does not.
func actionOnDisagreement(panel *sensors.Panel, gauge int, gaugesSuffice bool) result.Action {
	switch {
	case panel.Outvoted(gauge) && gaugesSuffice:
		return result.OtherGauges
	case panel.Outvoted(gauge):
		return result.Unmonitored
	case panel.Disputed(gauge):
		return result.Kept
	}
	return ""
}

func (c *coverage) report(r *result.Result, t *timeline) {
	r.UnmonitoredHours = hours(c.unmonitored)
	r.Gaps = c.gaps
	r.Degraded = c.degraded > 0
	r.DegradedHours = hours(c.degraded)
	r.FaultCount = c.faults.count
	r.Faults = c.faults.latest()
	if t.samples > 0 {
		r.Coverage = 1 - float64(c.unmonitored)/float64(max(1, t.last-t.first))
	}
}

func (c *coverage) warnOfLostTime(w *warnings) {
	rounded := func(nanoseconds int64) time.Duration { return time.Duration(nanoseconds).Round(time.Millisecond) }
	w.addIf(c.gaps > 0, "unmonitored", "%s went unmonitored, in %d gaps, the latest on %s; "+
		"cycles in a gap are counted only as far as other sensors show them, and creep is charged at its worse side",
		rounded(c.unmonitored), c.gaps, c.latestGap.Channel)
	w.addIf(c.degraded > c.unmonitored, "degraded",
		"for %s the result rests on substituted or doubted sensors; see its faults", rounded(c.degraded-c.unmonitored))
}

func (c *coverage) warnOfSensors(w *warnings, t *timeline) {
	w.addIf(c.usedDoubted, "sensor_doubted",
		"a value that looks like a sensor's fault was counted as real because nothing refutes it; see the faults")
	w.addIf(c.usedDisputed, "gauges_disagree",
		"the gauges disagreed and none could be blamed; one may be faulty, or at another angle than configured")
	for _, fault := range c.faults.open {
		if fault.Action == result.NotNeeded && fault.End.UnixNano() == t.last {
			w.add("backup_failed", "the backup %s is not working (%s)", fault.Channel, fault.Reason)
			return
		}
	}
}

func (c *coverage) clone() coverage {
	clone := *c
	clone.faults.open = slices.Clone(c.faults.open)
	return clone
}

func (c *coverage) save(record *format2.PointRecord) {
	gap := c.latestGap
	record.History.Faults = storeFaultLog(c.faults)
	record.History.Coverage = format1.PointCoverage{
		Unmonitored: c.unmonitored,
		Degraded:    c.degraded,
		Gaps:        c.gaps,
		InGap:       c.inGap,
		Current:     format1.PointGap{Start: gap.Start, End: gap.End, Channel: gap.Channel},
		Interrupted: c.interrupted,
		Doubted:     c.usedDoubted,
		Split:       c.usedDisputed,
	}
}

func (c *coverage) restore(record *format2.PointRecord) {
	stored := &record.History.Coverage
	gap := stored.Current
	c.faults = restoreFaultLog(record.History.Faults)
	c.unmonitored = stored.Unmonitored
	c.degraded = stored.Degraded
	c.gaps = stored.Gaps
	c.inGap = stored.InGap
	c.latestGap = result.Gap{Start: gap.Start, End: gap.End, Channel: gap.Channel}
	c.interrupted = stored.Interrupted
	c.usedDoubted = stored.Doubted
	c.usedDisputed = stored.Split
}
