package configs

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const maxChannels = 500_000

// plausible is what a sound sensor on a steel pipe can read, by our own judgement.
// It is meant to catch no-data codes and open circuits, never a real load.
var plausible = map[units.Kind][2]float64{
	units.Strain:      {-0.05, 0.05},
	units.Temperature: {-200, 1200},
	units.Stress:      {-1, 500},
}

// measured is what a channel in each kind of unit measures.
var measured = map[units.Kind]units.Kind{
	units.Strain: units.Strain, units.BridgeOutput: units.Strain,
	units.Temperature: units.Temperature, units.Voltage: units.Temperature,
	units.Stress: units.Stress,
}

// Channel is one sensor signal. The names of other channels in it are keys of Config.Channels.
type Channel struct {
	Name     string // as configured
	Unit     string
	Min, Max float64 // a converted reading outside these is impossible
	MaxGap   time.Duration
	Interval time.Duration // the stated time between samples, or zero
	OnChange bool          // as in [ingest.Track]

	Backups    []string      // best first
	StuckAfter time.Duration // as in [ingest.Watch]

	// For a temperature.
	Thermocouple strainrecon.Thermocouple // empty unless the channel is a voltage
	ColdJunction Input
	Noise        float64 // K; zero to measure it
	Lag          time.Duration

	// For a gauge.
	Compensation            strainrecon.Compensation
	CompensationTemperature Input
	Dummy                   string
	Transverse              float64
	Replaced                []ingest.Period

	written    string
	unit       units.Unit
	bridge     *strainrecon.Bridge
	zero       float64    // what the unstrained gauge gives
	sound      [2]float64 // what a whole sensor can give, converted
	believable [2]float64 // likewise, once compensated
	quantity   units.Kind // what it measures
}

// Convert turns a reading into strain, °C, MPa or, for a thermocouple, mV.
func (c *Channel) Convert(reading float64) float64 { return c.indicate(c.unit.Convert(reading)) }

func (c *Channel) indicate(value float64) float64 {
	switch {
	case c.bridge == nil:
		return value - c.zero
	case math.Abs(value-c.zero) > railOutput:
		return math.Copysign(math.Inf(1), value-c.zero)
	}
	return c.bridge.Strain(value - c.zero)
}

// Fault says what is wrong with a converted reading, if anything is.
func (c *Channel) Fault(value float64) ingest.Reason {
	switch {
	case value >= c.Min && value <= c.Max:
		return ""
	case math.IsNaN(value):
		return ingest.NotANumber
	case value < c.sound[0] || value > c.sound[1]:
		return ingest.OpenCircuit
	}
	return ingest.OutOfRange
}

// Plausible reports whether a sound sensor could give a strain, temperature or pressure.
func (c *Channel) Plausible(value float64) bool {
	return value >= c.believable[0] && value <= c.believable[1]
}

// Calibration describes all that decides the value that a reading stands for.
func (c *Channel) Calibration() string {
	var bridge strainrecon.Bridge
	if c.bridge != nil {
		bridge = *c.bridge
	}
	return fmt.Sprint(c.unit.Scale, c.unit.Offset, bridge, c.zero, c.Thermocouple, c.ColdJunction, c.Compensation, c.CompensationTemperature, c.Dummy, c.Backups)
}

// IsGauge reports whether the channel measures strain.
func (c *Channel) IsGauge() bool { return c.quantity == units.Strain }

// IsTemperature reports whether the channel measures temperature.
func (c *Channel) IsTemperature() bool { return c.quantity == units.Temperature }

// Contradicts reports whether a unit that a data file states is known, and is not the channel's.
func (c *Channel) Contradicts(unit string) bool {
	stated, known := units.Lookup(unit)
	return known && stated != c.unit
}

// readChannels takes the units first, as channels refer to each other.
func (r plantReader) readChannels(section node) {
	if section.expect(len(section.names()) <= maxChannels, "lists more than %d", maxChannels); section.faulty() {
		return
	}
	for _, name := range section.names() {
		n, key := section.field(name), ingest.ChannelKey(name)
		n.only("unit", "min", "max", "max_gap", "interval", "on_change", "backup", "stuck_after",
			"thermocouple", "noise", "lag", "zero", "bridge", "compensation", "transverse_sensitivity", "replaced")
		n.expect(key != "time" && key != "", "%q cannot name a channel", name)
		c := &Channel{written: n.written(), Name: strings.TrimSpace(name), Unit: n.field("unit").text("")}
		if unit, _ := units.Lookup(c.Unit); measured[unit.Kind] != "" {
			c.unit, c.quantity = unit, measured[unit.Kind]
		} else if !n.faulty() && n.field("unit").required() {
			n.field("unit").fault("%q is not a channel's unit (%s)", c.Unit, units.Names(slices.Collect(maps.Keys(measured))...))
		}
		r.channels[key] = c
	}
	for _, name := range section.names() {
		if c := r.channels[ingest.ChannelKey(name)]; c.unit.Kind != "" {
			r.readChannel(section.field(name), c)
		}
	}
	for _, name := range section.names() {
		r.checkReferences(section.field(name), r.channels[ingest.ChannelKey(name)])
	}
}

func (r plantReader) readChannel(n node, c *Channel) {
	c.MaxGap = n.field("max_gap").duration(0, longestConfigurableLimit)
	c.Interval = n.field("interval").duration(0, longestConfigurableLimit)
	if c.OnChange = n.field("on_change").choice("false", "true") == "true"; c.OnChange {
		n.field("max_gap").expect(c.MaxGap > 0, "is required with on_change: it is the longest that a value may hold before silence is a gap")
		n.field("stuck_after").expect(!n.field("stuck_after").given(), "has no meaning with on_change; max_gap bounds a hold")
	}
	if c.StuckAfter = ingest.NeverStuck; !n.field("stuck_after").is("never") {
		c.StuckAfter = n.field("stuck_after").duration(0, longestConfigurableLimit)
	}
	for _, item := range n.field("backup").items() {
		key := r.channel(item, c.quantity)
		item.expect(r.channels[key] != c, "a channel cannot be its own backup")
		c.Backups = append(c.Backups, key)
	}
	c.sound = plausible[c.quantity]
	r.readThermometer(n, c)
	r.readGauge(n, c)
	limit := func(key string, fallback float64) float64 {
		if !n.field(key).given() {
			return fallback
		}
		return c.indicate(n.field(key).quantity(c.unit.Kind, fallback))
	}
	c.Min, c.Max = limit("min", c.sound[0]), limit("max", c.sound[1])
	if c.believable = plausible[c.quantity]; c.Thermocouple == "" {
		c.believable = [2]float64{min(c.Min, c.sound[0]), max(c.Max, c.sound[1])}
	}
	n.expect(n.faulty() || c.Min < c.Max, "min must be below max")
	n.field("min").expect(c.unit.Kind != units.Temperature || c.Min > -273, "must be above absolute zero")
	n.expect(!math.IsInf(c.Max-c.Min, 0), "min and max must lie within ±%d mV/V", railOutput)
}

// checkReferences keeps a channel from resting on itself.
func (r plantReader) checkReferences(n node, c *Channel) {
	anyOf := func(key string, wrong func(*Channel) bool) bool {
		other := r.channels[key]
		return other != nil && (wrong(other) || slices.ContainsFunc(other.Backups, func(b string) bool { return r.channels[b] != nil && wrong(r.channels[b]) }))
	}
	n.field("thermocouple").field("cold_junction").expect(!anyOf(c.ColdJunction.Channel, func(o *Channel) bool { return o.unit.Kind == units.Voltage }),
		"a cold junction, and its backups, must be in degrees")
	n.field("compensation").field("dummy").expect(!anyOf(c.Dummy, func(o *Channel) bool { return o.Dummy != "" }),
		"a dummy gauge, and its backups, cannot have a dummy")
}

// period reads a time, a whole day, or {from, to}.
func (n node) period() ingest.Period {
	if n.isMapping() {
		n.only("from", "to")
		from, _ := n.field("from").instant()
		_, to := n.field("to").instant()
		n.expect(n.faulty() || from <= to, "from must not be after to")
		return ingest.Period{From: from, To: to}
	}
	from, to := n.instant()
	return ingest.Period{From: from, To: to}
}

// instant reads a date. With no time of day it spans the whole day, in any time zone.
func (n node) instant() (earliest, latest int64) {
	if !n.required() {
		return 0, 0
	}
	text := strings.TrimSpace(n.text(""))
	at, err := timestamp.Date(text)
	n.expect(err == nil, "%v", err)
	if strings.Contains(text, ":") {
		return at, at
	}
	return at - int64(14*time.Hour), at + int64(day+12*time.Hour)
}
