// Package sensors turns a point's aligned channels into signals that can be
// believed: it converts raw outputs, lets backups stand in, outvotes a gauge that
// disagrees, and records every stretch that was rejected or substituted.
//
// The exported fields of its state types are part of the stored format.
package sensors

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// The faults that only a point can see.
const (
	Uncompensated ingest.Reason = "uncompensated" // its cold junction, dummy or compensating temperature is missing
	Disagrees     ingest.Reason = "disagrees"     // with the other gauges
)

const (
	// offsetWeight is that of the newest difference between a channel and its backup.
	offsetWeight = 0.25
	// seamless, in K, is the largest step between thermocouples that a wall may be fed.
	seamless = 0.5
)

// Signal is a channel at one step, in strain, °C or MPa. Its Fault is the channel's own.
type Signal struct {
	ingest.Reading
	// StandIn is one more than the index of the signal that has taken this one's place, or zero.
	StandIn int
	// Partial is true if the stand-in measures somewhere else.
	Partial bool
}

// Doubted reports whether the value is in use although it may be a fault.
func (s *Signal) Doubted() bool {
	return s.StandIn == 0 && !s.Gap && (s.Fault == ingest.Stuck || s.Fault == ingest.Spike) && !s.Dropped
}

// Healthy reports whether the signal has a value of its own, and nothing to report.
func (s *Signal) Healthy() bool {
	return s.Fault == "" && s.StandIn == 0 && !s.Gap && !s.Dropped && !s.Shifted && !math.IsNaN(s.Value)
}

// Bank is the channels of one point. Signals are in the order of its Tracks.
type Bank struct {
	Tracks []ingest.Track

	channels map[string]*plant.Channel
	sources  []source
	plan     []operation
	chooses  bool     // some signal has a stand-in
	own      []Signal // before any stand-in
}

// source is how one signal is made.
type source struct {
	*plant.Channel
	support  [2]int // the cold junction or compensating temperature, and the dummy; −1 if none
	standIns []int  // best first; those past the backups are neighbours
	needed   bool   // not only as a backup
	direct   bool   // its readings need no support, and are already strain, °C or MPa
}

// operation converts a channel, or chooses between it and its stand-ins.
type operation struct {
	signal int
	choose bool
}

// Memory is what a Bank remembers, by signal.
type Memory []Choice

// Choice is how a signal's stand-ins compare with it.
type Choice struct {
	Offsets []Offset // per stand-in
	InUse   int      // one more than the stand-in's rank, or zero for the channel itself
	Started bool
}

// Offset is what a channel read more than a stand-in when both last worked.
type Offset struct {
	Value float64
	Known bool
}

// NewBank returns a Bank with no signals.
func NewBank(channels map[string]*plant.Channel) *Bank { return &Bank{channels: channels} }

// Need returns the index of a channel's signal, adding it and all that it rests on.
// Neighbours stand in for it after its backups.
func (b *Bank) Need(key string, neighbours ...string) int {
	i := b.convert(key)
	if b.sources[i].needed {
		return i
	}
	b.sources[i].needed = true
	var standIns []int
	for _, other := range slices.Concat(b.channels[key].Backups, neighbours) {
		standIns = append(standIns, b.convert(other))
	}
	b.sources[i].standIns = standIns
	if len(standIns) > 0 {
		b.plan, b.chooses = append(b.plan, operation{i, true}), true
	}
	for _, backup := range standIns[:len(b.channels[key].Backups)] {
		b.Tracks[i].Watch.Witnesses = append(b.Tracks[i].Watch.Witnesses, backup)
		b.Tracks[backup].Watch.Witnesses = append(b.Tracks[backup].Watch.Witnesses, i)
	}
	return i
}

func (b *Bank) convert(key string) int {
	if i := slices.IndexFunc(b.Tracks, func(t ingest.Track) bool { return t.Channel == key }); i >= 0 {
		return i
	}
	c, i := b.channels[key], len(b.Tracks)
	b.Tracks = append(b.Tracks, ingest.Track{Channel: key, MaxGap: c.MaxGap, Slow: !c.IsGauge(), OnChange: c.OnChange, Scan: c.Interval, Watch: newWatch(c)})
	b.sources, b.own = append(b.sources, source{Channel: c}), append(b.own, Signal{})
	support := [2]int{-1, -1}
	for k, other := range []string{c.ColdJunction.Channel + c.CompensationTemperature.Channel, c.Dummy} {
		if other != "" {
			support[k] = b.Need(other)
		}
	}
	b.sources[i].support = support
	b.sources[i].direct = support == [2]int{-1, -1} && c.Thermocouple == "" && len(c.Compensation.ThermalOutput) == 0 && c.Compensation.FactorChange == 0
	b.plan = append(b.plan, operation{i, false})
	return i
}

// Spare reports whether a signal serves only as a stand-in.
func (b *Bank) Spare(signal int) bool { return !b.sources[signal].needed }

// Name is a signal's channel as configured.
func (b *Bank) Name(signal int) string { return b.sources[signal].Name }

// Available reports whether a signal can be had from some channels, itself or through a backup.
func (b *Bank) Available(signal int, present func(key string) bool) bool {
	s := &b.sources[signal]
	return present(b.Tracks[signal].Channel) || slices.ContainsFunc(s.Backups, present)
}

// NewMemory returns the Memory of a Bank that has read nothing.
func (b *Bank) NewMemory() Memory {
	memory := make(Memory, len(b.sources))
	for i, s := range b.sources {
		memory[i].Offsets = make([]Offset, len(s.standIns))
	}
	return memory
}

// Clone returns an independent copy.
func (m Memory) Clone() Memory {
	m = slices.Clone(m)
	for i := range m {
		m[i].Offsets = slices.Clone(m[i].Offsets)
	}
	return m
}

// Read fills in one signal per track from a step's readings.
func (b *Bank) Read(readings []ingest.Reading, memory Memory, signals []Signal) {
	for _, op := range b.plan {
		i := op.signal
		switch s, r := &b.sources[i], &readings[i]; {
		case op.choose:
			signals[i] = b.choose(i, &memory[i])
			continue
		case s.direct && s.Plausible(r.Value):
			signals[i].adopt(r)
		default:
			signals[i] = s.convert(*r, signals)
		}
		if b.chooses {
			b.own[i] = signals[i]
		}
	}
}

// AsRead reports whether sound samples of every track, in one row after another, would pass Read unchanged.
func (b *Bank) AsRead(rows []float64) bool {
	for i := range b.sources {
		s := &b.sources[i]
		if !s.direct || b.chooses {
			return false
		}
		for k := i; k < len(rows); k += len(b.sources) {
			if !s.Plausible(rows[k]) {
				return false
			}
		}
	}
	return true
}

// adopt goes field by field, as a wide copy of what was just written stalls the processor.
func (s *Signal) adopt(r *ingest.Reading) {
	s.Value, s.Sampled, s.Held, s.Gap, s.Dropped = r.Value, r.Sampled, r.Held, r.Gap, r.Dropped
	s.Jumped, s.Shifted, s.Fault, s.StandIn, s.Partial = r.Jumped, r.Shifted, r.Fault, 0, false
}

func (s *source) convert(r ingest.Reading, signals []Signal) Signal {
	var support [2]float64
	for _, input := range []*plant.Input{&s.ColdJunction, &s.CompensationTemperature} {
		if input.Constant != nil {
			support[0] = *input.Constant
		}
	}
	for k, i := range s.support {
		if i < 0 {
			continue
		}
		support[k], r.Shifted = signals[i].Value, r.Shifted || signals[i].Shifted && k == 1
		if signals[i].Gap && !r.Gap {
			r.Gap, r.Fault = true, Uncompensated
		}
	}
	given := !math.IsNaN(r.Value + support[0] + support[1])
	if s.Thermocouple != "" {
		r.Value = s.Thermocouple.Temperature(r.Value, support[0])
	} else if s.IsGauge() {
		r.Value = s.Compensation.Mechanical(r.Value, support[1], support[0])
	}
	if given && !s.Plausible(r.Value) {
		r.Value, r.Gap, r.Fault = math.NaN(), true, ingest.OutOfRange
	}
	r.Sampled, r.Held = r.Sampled && !math.IsNaN(r.Value), r.Held && !math.IsNaN(r.Value)
	return Signal{Reading: r}
}
