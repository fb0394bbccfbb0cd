package configs

import (
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const maxChannels = 500_000

// plausible is what a sound sensor on a steel pipe can read, by our own judgement.
// It is meant to catch no-data codes and open circuits, never a real load.
var plausible = map[units.Kind]plant.Range{
	units.Strain:      {Min: -0.05, Max: 0.05},
	units.Temperature: {Min: -200, Max: 1200},
	units.Stress:      {Min: -1, Max: 500},
}

// measured is what a channel in each kind of unit measures.
var measured = map[units.Kind]units.Kind{
	units.Strain: units.Strain, units.BridgeOutput: units.Strain,
	units.Temperature: units.Temperature, units.Voltage: units.Temperature,
	units.Stress: units.Stress,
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
		c := &channelDraft{written: n.written(), Channel: Channel{Name: strings.TrimSpace(name), Unit: n.field("unit").text("")}}
		if unit, _ := units.Lookup(c.Unit); measured[unit.Kind] != "" {
			c.sensor.Unit, c.sensor.Quantity = unit, measured[unit.Kind]
		} else if !n.faulty() && n.field("unit").required() {
			n.field("unit").fault("%q is not a channel's unit (%s)", c.Unit, units.Names(slices.Collect(maps.Keys(measured))...))
		}
		r.channels[key] = c
	}
	for _, name := range section.names() {
		if c := r.channels[ingest.ChannelKey(name)]; c.sensor.Unit.Kind != "" {
			r.readChannel(section.field(name), c)
		}
	}
	for _, name := range section.names() {
		r.checkReferences(section.field(name), r.channels[ingest.ChannelKey(name)])
	}
}

func (r plantReader) readChannel(n node, c *channelDraft) {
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
		key := r.channel(item, c.sensor.Quantity)
		item.expect(r.channels[key] != c, "a channel cannot be its own backup")
		c.Backups = append(c.Backups, key)
	}
	c.sensor.Intact = plausible[c.sensor.Quantity]
	r.readThermometer(n, c)
	r.readGauge(n, c)
	limit := func(key string, fallback float64) float64 {
		if !n.field(key).given() {
			return fallback
		}
		return c.sensor.Indicated(n.field(key).quantity(c.sensor.Unit.Kind, fallback))
	}
	c.Min, c.Max = limit("min", c.sensor.Intact.Min), limit("max", c.sensor.Intact.Max)
	if c.sensor.Plausible = plausible[c.sensor.Quantity]; c.Thermocouple == "" {
		c.sensor.Plausible = plant.Range{Min: min(c.Min, c.sensor.Intact.Min), Max: max(c.Max, c.sensor.Intact.Max)}
	}
	n.expect(n.faulty() || c.Min < c.Max, "min must be below max")
	n.field("min").expect(c.sensor.Unit.Kind != units.Temperature || c.Min > -273, "must be above absolute zero")
	n.expect(!math.IsInf(c.Max-c.Min, 0), "min and max must lie within ±%d mV/V", plant.MaxBridgeOutput)
}

// checkReferences keeps a channel from resting on itself.
func (r plantReader) checkReferences(n node, c *channelDraft) {
	anyOf := func(key string, wrong func(*channelDraft) bool) bool {
		other := r.channels[key]
		return other != nil && (wrong(other) || slices.ContainsFunc(other.Backups, func(b string) bool { return r.channels[b] != nil && wrong(r.channels[b]) }))
	}
	n.field("thermocouple").field("cold_junction").expect(!anyOf(c.ColdJunction.Channel, func(o *channelDraft) bool { return o.sensor.Unit.Kind == units.Voltage }),
		"a cold junction, and its backups, must be in degrees")
	n.field("compensation").field("dummy").expect(!anyOf(c.Dummy, func(o *channelDraft) bool { return o.Dummy != "" }),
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

// channelDraft is a channel while it is read.
type channelDraft struct {
	Channel
	sensor  plant.Sensor
	written string
}
