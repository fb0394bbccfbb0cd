// Package influx writes results to InfluxDB, in the schema of docs/influxdb.md.
package influx

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	schemaVersion = 1
	// rankedOpenCycles is how many of a point's open cycles are shown one by one.
	rankedOpenCycles = 10
)

// Lines gathers line protocol for the outbox. Every line carries its event time,
// so writing one again overwrites it and doubles nothing.
type Lines struct{ records, trends lineprotocol.Encoder }

// Take returns the lines so far and starts afresh. A line that could not be
// encoded is left out and reported.
func (l *Lines) Take() (parcels []outbox.Parcel, err error) {
	for i, encoder := range []*lineprotocol.Encoder{&l.records, &l.trends} {
		if err = errors.Join(err, encoder.Err()); len(encoder.Bytes()) > 0 {
			parcels = append(parcels, outbox.Parcel{Target: outbox.InfluxDB, Lines: encoder.Bytes(), Trends: i == 1})
		}
	}
	*l = Lines{}
	return parcels, err
}

// Series writes the lines of one point.
type Series struct {
	lines           *Lines
	component, name string
	// Spectrum classes and open cycles are written only when they change.
	written  bool
	faults   []result.Fault
	spectrum result.Spectrum
	open     [rankedOpenCycles]flatCycle
}

// flatCycle is what is written of a cycle. The zero value is an unused rank.
type flatCycle struct {
	start, end, axis                                   int64
	strainRange, mean, count, fnp, damage, temperature float64
	heated                                             bool // its temperature is known
}

// Series returns the writer for a point.
func (l *Lines) Series(component, name string) *Series {
	return &Series{lines: l, component: component, name: name}
}

func (s *Series) start(encoder *lineprotocol.Encoder, measurement string, extra ...tag) line {
	tags := append(make([]tag, 0, 5), tag{"component", s.component}, tag{"point", s.name})
	return startLine(encoder, measurement, append(tags, extra...))
}

// record starts a line that is never thinned.
func (s *Series) record(measurement string, extra ...tag) line {
	return s.start(&s.lines.records, measurement, extra...)
}

// Health is how an agent is doing. The counts are over its ledger's life.
type Health struct {
	Agent                                                             string
	Messages, Samples, SetAside, SourcesDown, OutboxBytes, Partitions int64
}

// Health writes a line at the wall clock's time.
func (l *Lines) Health(h Health, now time.Time) {
	startLine(&l.trends, "agent", []tag{{"agent", h.Agent}}).integer("messages", h.Messages).integer("samples", h.Samples).integer("set_aside", h.SetAside).
		integer("sources_down", h.SourcesDown).integer("outbox_bytes", h.OutboxBytes).integer("partitions", h.Partitions).end(now)
}

// Output writes trends, and what has been booked.
func (s *Series) Output(output result.Output) {
	for i := range output.Trends {
		s.trend(&output.Trends[i])
	}
	for _, c := range output.Cycles {
		// A reversal ends at most one cycle per axis and level, so no cycle overwrites another.
		place := append(make([]tag, 0, 3), tag{"axis", strconv.Itoa(c.Axis)}, tag{"level", strconv.Itoa(c.Level)})
		if c.Angle != nil {
			place = append(place, tag{"angle", strconv.FormatFloat(*c.Angle, 'g', -1, 64)})
		}
		flatten(&c).fields(s.record("cycle", place...)).end(c.End)
	}
	for _, f := range output.Faults {
		s.fault(f)
	}
	for _, d := range output.Days {
		s.record("day").float("usage", d.Usage).float("fatigue", d.Fatigue).float("creep", d.Creep).
			float("monitored_hours", d.Monitored).float("hours", d.End.Sub(d.Start).Hours()).end(d.End)
	}
	for _, e := range output.Events {
		s.record("event", tag{"kind", string(e.Kind)}).float("cost", e.Cost).float("fatigue", e.Fatigue).float("creep", e.Creep).
			float("from_c", e.From).float("to_c", e.To).float("swing", e.Swing).float("ramp", e.Ramp).float("seconds", e.End.Sub(e.Start).Seconds()).end(e.Start)
	}
	for _, g := range output.Gaps {
		s.record("gap").integer("start_ns", g.Start).float("seconds", time.Duration(g.End-g.Start).Seconds()).text("channel", g.Channel).end(timestamp.Time(g.End))
	}
}

func (s *Series) trend(t *result.Trend) {
	at, trends := timestamp.Time(t.Time), &s.lines.trends
	if t.HasStrain {
		l := s.start(trends, "strain").float("axial", t.Strain.Axial).float("hoop", t.Strain.Hoop).float("shear", t.Strain.Shear).
			float("mises_min", t.MinMises).float("mises_max", t.MaxMises)
		if t.HasStress {
			l.float("stress", t.Stress)
		}
		l.end(at)
	}
	if t.HasTemperature {
		s.start(trends, "temperature").float("value", t.Temperature).float("min", t.MinTemperature).float("max", t.MaxTemperature).end(at)
	}
	if t.HasWall {
		s.start(trends, "wall").float("bore", t.Bore).float("bore_min", t.MinBore).float("bore_max", t.MaxBore).float("mean", t.WallMean).end(at)
	}
}

// fault is timed at its start, so that each report of an open one replaces the one before.
func (s *Series) fault(f result.Fault) {
	// A channel's name is free text, of which a tag can hold less than a field.
	label := strings.Map(func(r rune) rune {
		if r == '\\' || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, f.Channel)
	s.record("sensor_fault", tag{"channel", label}, tag{"reason", string(f.Reason)}, tag{"action", string(f.Action)}).
		float("seconds", f.End.Sub(f.Start).Seconds()).text("substitute", f.Substitute).boolean("open", f.Open).end(f.Start)
}

func flatten(c *result.Cycle) flatCycle {
	flat := flatCycle{start: c.Start.UnixNano(), end: c.End.UnixNano(), axis: int64(c.Axis), strainRange: c.Range, mean: c.Mean, count: c.Count, fnp: c.FNP, damage: c.Damage}
	if flat.heated = c.Temperature != nil; flat.heated {
		flat.temperature = *c.Temperature
	}
	return flat
}

// fields adds those that booked and open cycles share.
func (c flatCycle) fields(l line) line {
	if c.heated {
		l.float("temperature", c.temperature)
	}
	return l.integer("start_ns", c.start).float("range", c.strainRange).float("mean", c.mean).float("count", c.count).float("f_np", c.fnp).float("damage", c.damage)
}

// Standing writes a point's damage, spectrum and costliest open cycles, at the time of its latest step.
func (s *Series) Standing(r result.Result, open []result.Cycle) {
	if r.LastTime == nil {
		return
	}
	at, life := *r.LastTime, &r.Life
	s.record("damage").float("fatigue_damage", r.FatigueDamage).float("booked_fatigue_damage", r.BookedFatigueDamage).float("creep_damage", r.CreepDamage).
		float("usage", r.Usage).float("f_np", r.FNP).float("max_range", r.MaxRange).float("cycle_count", r.CycleCount).integer("samples", r.Samples).
		float("unmonitored_hours", r.UnmonitoredHours).float("coverage", r.Coverage).text("warnings", result.WarningCodes(r.Warnings)).integer("schema", schemaVersion).
		float("degraded_hours", r.DegradedHours).integer("open_faults", int64(r.OpenFaults())).text("model", r.Model).text("error", r.Error).
		float("usage_per_year", r.Lately.UsageRate).text("alert", string(r.Alert)).text("alerts", firingRules(r.Alerts)).text("inspect_by", life.InspectBy()).
		text("end_p10", life.Date(life.Envelope.P10)).text("end_p50", life.Date(life.Envelope.P50)).text("end_p90", life.Date(life.Envelope.P90)).
		integer("severity", int64(slices.Index([]alerts.Level{"", alerts.Warning, alerts.Critical}, r.Alert))).
		optional("bandwidth_hz", r.Bandwidth).optional("angle", r.Angle).end(at)
	for _, c := range r.Comparisons {
		s.record("comparison", tag{"model", c.Model}).float("usage", c.Usage).float("fatigue_damage", c.FatigueDamage).float("creep_damage", c.CreepDamage).end(at)
	}
	for _, f := range r.Faults {
		if f.Open || slices.ContainsFunc(s.faults, func(old result.Fault) bool { return old.Open && old.Start.Equal(f.Start) }) {
			s.fault(f)
		}
	}
	for i, class := range r.Spectrum {
		if !s.written || class != s.spectrum[i] {
			s.record("spectrum", tag{"up_to", classLabel(result.SpectrumEdges[i])}).float("count", class.Count).float("damage", class.Damage).end(at)
		}
	}
	ranked := costliest(open)
	for rank, c := range ranked {
		if !s.written || c != s.open[rank] {
			c.fields(s.record("open_cycle", tag{"rank", fmt.Sprintf("%02d", rank+1)})).integer("end_ns", c.end).integer("axis", c.axis).end(at)
		}
	}
	s.written, s.faults, s.spectrum, s.open = true, r.Faults, r.Spectrum, ranked
}

// costliest picks without sorting them all. Of equal cycles, the earlier in the list ranks higher.
func costliest(cycles []result.Cycle) (ranked [rankedOpenCycles]flatCycle) {
	for i := range cycles {
		rank := min(i, len(ranked))
		for rank > 0 && cycles[i].Damage > ranked[rank-1].damage {
			rank--
		}
		if rank < len(ranked) {
			copy(ranked[rank+1:], ranked[rank:])
			ranked[rank] = flatten(&cycles[i])
		}
	}
	return ranked
}

func firingRules(watch alerts.Watch) string {
	var rules []string
	for _, s := range watch {
		if s.State == alerts.Firing {
			rules = append(rules, string(s.Rule))
		}
	}
	return strings.Join(slices.Compact(rules), ",")
}

// classLabel is padded so that the classes sort as text.
func classLabel(microstrain float64) string {
	if math.IsInf(microstrain, 1) {
		return "inf"
	}
	return fmt.Sprintf("%05.0f", microstrain)
}

// Alert writes a change of alert state.
func (s *Series) Alert(a alerts.Alert) {
	s.record("alert", tag{"rule", string(a.Rule)}, tag{"level", string(a.Level)}).
		text("state", string(a.State)).float("value", a.Value).float("threshold", a.Threshold).text("message", a.Message).end(a.Time)
}
