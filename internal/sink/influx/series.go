package influx

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// Series writes the lines of one point.
type Series struct {
	lines           *Lines
	component, name string

	// The rest is what the last result held, as spectrum classes and open cycles are written only when they change.
	written  bool
	faults   []result.Fault
	spectrum result.Spectrum
	open     [rankedOpenCycles]flatCycle
}

// Series returns the writer for a point.
func (l *Lines) Series(component, name string) *Series {
	return &Series{lines: l, component: component, name: name}
}

func (s *Series) start(encoder *lineprotocol.Encoder, measurement string, extra ...tag) line {
	const mostTags = 5 // a constant capacity keeps the list off the heap
	tags := append(make([]tag, 0, mostTags), tag{"component", s.component}, tag{"point", s.name})
	return startLine(encoder, measurement, append(tags, extra...))
}

// record starts a line that is never thinned.
func (s *Series) record(measurement string, extra ...tag) line {
	return s.start(&s.lines.records, measurement, extra...)
}

// Output writes trends, and what has been booked.
func (s *Series) Output(output result.Output) {
	for i := range output.Trends {
		s.trend(&output.Trends[i])
	}
	for i := range output.Cycles {
		s.cycle(&output.Cycles[i])
	}
	for _, fault := range output.Faults {
		s.fault(fault)
	}
	for _, day := range output.Days {
		s.day(day)
	}
	for _, event := range output.Events {
		s.event(event)
	}
	for _, gap := range output.Gaps {
		s.gap(gap)
	}
}

// Result writes a point's result, spectrum and costliest open cycles, at the time of its latest step.
func (s *Series) Result(r result.Result, open []result.Cycle) {
	if r.LastTime == nil {
		return
	}
	at := *r.LastTime
	writeDamage(s.record("damage"), &r).end(at)
	for i := range r.Comparisons {
		s.comparison(&r.Comparisons[i], at)
	}
	s.openFaults(r.Faults)
	s.changedClasses(r.Spectrum, at)
	s.changedOpenCycles(open, at)
	s.written = true
}

// Alert writes a change of alert state.
func (s *Series) Alert(a alerts.Alert) {
	s.record("alert", tag{"rule", string(a.Rule)}, tag{"level", string(a.Level)}).
		text("state", string(a.State)).
		float("value", a.Value).
		float("threshold", a.Threshold).
		text("message", a.Message).
		end(a.Time)
}

func (s *Series) trend(t *result.Trend) {
	at := timestamp.Time(t.Time)
	if t.HasStrain {
		l := s.start(&s.lines.trends, "strain").
			float("axial", t.Strain.Axial).
			float("hoop", t.Strain.Hoop).
			float("shear", t.Strain.Shear).
			float("mises_min", t.MinMises).
			float("mises_max", t.MaxMises)
		if t.HasStress {
			l.float("stress", t.Stress)
		}
		l.end(at)
	}
	if t.HasTemperature {
		s.start(&s.lines.trends, "temperature").
			float("value", t.Temperature).
			float("min", t.MinTemperature).
			float("max", t.MaxTemperature).
			end(at)
	}
	if t.HasWall {
		s.start(&s.lines.trends, "wall").
			float("bore", t.Bore).
			float("bore_min", t.MinBore).
			float("bore_max", t.MaxBore).
			float("mean", t.WallMean).
			end(at)
	}
}

// cycle tags its line with the axis and level. A reversal ends at most one cycle on each, so none overwrites another.
func (s *Series) cycle(c *result.Cycle) {
	place := append(make([]tag, 0, 3), tag{"axis", strconv.Itoa(c.Axis)}, tag{"level", strconv.Itoa(c.Level)})
	if c.Angle != nil {
		place = append(place, tag{"angle", strconv.FormatFloat(*c.Angle, 'g', -1, 64)})
	}
	flatten(c).fields(s.record("cycle", place...)).end(c.End)
}

// fault is timed at its start, so that each report of an open one replaces the one before.
func (s *Series) fault(f result.Fault) {
	// A channel's name is free text, but a tag can hold neither a backslash nor a control character.
	channel := strings.Map(func(r rune) rune {
		if r == '\\' || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, f.Channel)
	s.record("sensor_fault", tag{"channel", channel}, tag{"reason", string(f.Reason)}, tag{"action", string(f.Action)}).
		float("seconds", f.End.Sub(f.Start).Seconds()).
		text("substitute", f.Substitute).
		boolean("open", f.Open).
		end(f.Start)
}

// mechanisms adds a field for each mechanism.
func (l line) mechanisms(damage life.Damage) line {
	for _, m := range result.Mechanisms {
		l.float(m.Name, m.Of(damage))
	}
	return l
}

func (s *Series) day(d result.Day) {
	s.record("day").
		float("usage", d.Usage).
		mechanisms(d.Damage).
		float("monitored_hours", d.Monitored).
		float("hours", d.End.Sub(d.Start).Hours()).
		end(d.End)
}

func (s *Series) event(e result.Event) {
	s.record("event", tag{"kind", string(e.Kind)}).
		float("cost", e.Cost).
		mechanisms(e.Damage).
		float("from_c", e.From).
		float("to_c", e.To).
		float("swing", e.Swing).
		float("ramp", e.Ramp).
		float("seconds", e.End.Sub(e.Start).Seconds()).
		end(e.Start)
}

func (s *Series) gap(g result.Gap) {
	s.record("gap").
		integer("start_ns", g.Start).
		float("seconds", time.Duration(g.End-g.Start).Seconds()).
		text("channel", g.Channel).
		end(timestamp.Time(g.End))
}

func (s *Series) comparison(c *result.Comparison, at time.Time) {
	l := s.record("comparison", tag{"model", c.Model}).float("usage", c.Usage)
	for _, m := range result.Mechanisms {
		l.float(m.Key(), m.Compared(c))
	}
	l.end(at)
}

// openFaults writes the faults that are open, and those that were open in the last result.
func (s *Series) openFaults(faults []result.Fault) {
	for _, f := range faults {
		wasOpen := func(old result.Fault) bool { return old.Open && old.Start.Equal(f.Start) }
		if f.Open || slices.ContainsFunc(s.faults, wasOpen) {
			s.fault(f)
		}
	}
	s.faults = faults
}

func (s *Series) changedClasses(spectrum result.Spectrum, at time.Time) {
	for i, class := range spectrum {
		if !s.written || class != s.spectrum[i] {
			s.record("spectrum", tag{"up_to", classLabel(result.SpectrumEdges[i])}).
				float("count", class.Count).
				float("damage", class.Damage).
				end(at)
		}
	}
	s.spectrum = spectrum
}

// classLabel is padded so that the classes sort as text.
func classLabel(microstrain float64) string {
	if math.IsInf(microstrain, 1) {
		return "inf"
	}
	return fmt.Sprintf("%05.0f", microstrain)
}

func (s *Series) changedOpenCycles(open []result.Cycle, at time.Time) {
	ranked := costliest(open)
	for rank, c := range ranked {
		if !s.written || c != s.open[rank] {
			l := s.record("open_cycle", tag{"rank", fmt.Sprintf("%02d", rank+1)})
			c.fields(l).integer("end_ns", c.end).integer("axis", c.axis).end(at)
		}
	}
	s.open = ranked
}
