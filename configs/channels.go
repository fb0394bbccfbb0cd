package configs

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const maxChannels = 500_000

// plausible is what an intact sensor on a steel pipe can read, by our own judgement.
// It is meant to catch no-data codes and open circuits, never a real load.
var plausible = map[units.Kind]plant.Range{
	units.Strain:      {Min: -0.05, Max: 0.05},
	units.Temperature: {Min: -200, Max: 1200},
	units.Stress:      {Min: -1, Max: 500},
}

// measuredBy is what a channel in each kind of unit measures.
var measuredBy = map[units.Kind]units.Kind{
	units.Strain:       units.Strain,
	units.BridgeOutput: units.Strain,
	units.Temperature:  units.Temperature,
	units.Voltage:      units.Temperature,
	units.Stress:       units.Stress,
}

// channelDraft is a channel while it is read.
type channelDraft struct {
	settings Channel
	sensor   plant.Sensor // without a Quantity if the unit is at fault
	written  string       // its keys on one line
	used     bool         // a point or another channel refers to it
}

// readChannels takes all the units first, as channels refer to each other.
func (r plantReader) readChannels(section node) {
	names := section.names()
	section.expect(len(names) <= maxChannels, "lists more than %d", maxChannels)
	if section.faulty() {
		return
	}
	for _, name := range names {
		r.channels[ingest.ChannelKey(name)] = newChannelDraft(section.field(name), name)
	}
	for _, name := range names {
		if c := r.channels[ingest.ChannelKey(name)]; c.sensor.Quantity != "" {
			r.readChannel(section.field(name), c)
		}
	}
	for _, name := range names {
		r.checkReferences(section.field(name), r.channels[ingest.ChannelKey(name)])
	}
}

// newChannelDraft reads a channel's name and unit.
func newChannelDraft(n node, name string) *channelDraft {
	n.only("unit", "min", "max", "max_gap", "interval", "on_change", "as_measured", "backup", "stuck_after",
		"thermocouple", "noise", "lag", "zero", "bridge", "compensation", "transverse_sensitivity", "replaced",
		"shunt")
	key := ingest.ChannelKey(name)
	n.expect(key != "time" && key != "", "%q cannot name a channel", name)
	c := &channelDraft{written: n.written()}
	c.settings.Name = strings.TrimSpace(name)
	c.settings.Unit = n.field("unit").text()
	unit, _ := units.Lookup(c.settings.Unit)
	if quantity, ok := measuredBy[unit.Kind]; ok {
		c.sensor = plant.Sensor{Unit: unit, Quantity: quantity, Intact: plausible[quantity]}
	} else if !n.faulty() {
		known := units.Names(slices.Sorted(maps.Keys(measuredBy))...)
		n.field("unit").required()
		n.field("unit").fault("%q is not a channel's unit (%s)", c.settings.Unit, known)
	}
	return c
}

func (r plantReader) readChannel(n node, c *channelDraft) {
	readTiming(n, &c.settings)
	for _, item := range n.field("backup").items() {
		key := r.channel(item, c.sensor.Quantity)
		item.expect(r.channels[key] != c, "a channel cannot be its own backup")
		c.settings.Backups = append(c.settings.Backups, key)
	}
	r.readThermometer(n, c)
	r.readGauge(n, c)
	readLimits(n, c)
}

func readTiming(n node, c *Channel) {
	maxGap := n.field("max_gap")
	stuckAfter := n.field("stuck_after")
	c.MaxGap = maxGap.duration(tenYears)
	c.Interval = n.field("interval").duration(tenYears)
	c.OnChange = n.field("on_change").boolean()
	c.AsMeasured = n.field("as_measured").boolean()
	if c.OnChange {
		maxGap.expect(c.MaxGap > 0,
			"is required with on_change: it is the longest that a value may hold before silence is a gap")
		stuckAfter.expect(!stuckAfter.given(), "has no meaning with on_change; max_gap bounds a hold")
	}
	if stuckAfter.is("never") {
		c.StuckAfter = ingest.NeverStuck
	} else {
		c.StuckAfter = stuckAfter.duration(tenYears)
	}
}

// readLimits needs the sensor's conversion, as min and max are written in the unit of its readings.
func readLimits(n node, c *channelDraft) {
	sensor := &c.sensor
	limit := func(key string, fallback float64) float64 {
		if !n.field(key).given() {
			return fallback
		}
		return sensor.Indicated(n.field(key).quantity(sensor.Unit.Kind, fallback))
	}
	lowest := limit("min", sensor.Intact.Min)
	highest := limit("max", sensor.Intact.Max)
	n.expect(n.faulty() || lowest < highest, "min must be below max")
	n.field("min").expect(sensor.Unit.Kind != units.Temperature || lowest > -273, "must be above absolute zero")
	n.expect(!math.IsInf(highest-lowest, 0), "min and max must lie within ±%d mV/V", plant.MaxBridgeOutput)
	c.settings.Min = lowest
	c.settings.Max = highest

	sensor.Plausible = plausible[sensor.Quantity]
	if c.settings.Thermocouple == "" { // A thermocouple's limits are in mV, and say nothing of its temperature.
		sensor.Plausible = plant.Range{Min: min(lowest, sensor.Intact.Min), Max: max(highest, sensor.Intact.Max)}
	}
}

// checkReferences keeps a channel from depending on itself, by allowing a cold junction or a dummy none of its own.
func (r plantReader) checkReferences(n node, c *channelDraft) {
	isVoltage := func(other *channelDraft) bool { return other.sensor.Unit.Kind == units.Voltage }
	if slices.ContainsFunc(r.withBackups(c.settings.ColdJunction.Channel), isVoltage) {
		n.field("thermocouple").field("cold_junction").fault("a cold junction, and its backups, must be in degrees")
	}
	hasDummy := func(other *channelDraft) bool { return other.settings.Dummy != "" }
	if slices.ContainsFunc(r.withBackups(c.settings.Dummy), hasDummy) {
		n.field("compensation").field("dummy").fault("a dummy gauge, and its backups, cannot have a dummy")
	}
}

// withBackups lists a channel and its backups, as far as they exist.
func (r plantReader) withBackups(key string) []*channelDraft {
	first := r.channels[key]
	if first == nil {
		return nil
	}
	found := []*channelDraft{first}
	for _, backup := range first.settings.Backups {
		if c := r.channels[backup]; c != nil {
			found = append(found, c)
		}
	}
	return found
}
