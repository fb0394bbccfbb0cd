package plantyear

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

// sample is a reading at its true time.
type sample struct {
	time  int
	value float64
}

// clockError is a span of true time in which a clock is ahead by some seconds.
type clockError struct {
	span
	ahead int
}

// channel is what the plant has recorded from one sensor.
type channel struct {
	name, unit  string
	decimals    int
	settings    []string // further keys of its configuration
	samples     []sample // in the order of their times
	clockErrors []clockError
}

// during gives the samples in a span, which may be changed in place.
func (c *channel) during(s span) []sample { return c.samples[c.index(s.from):c.index(s.to)] }

// index is that of the first sample at or after a time.
func (c *channel) index(t int) int {
	i, _ := slices.BinarySearchFunc(c.samples, t, func(s sample, t int) int { return cmp.Compare(s.time, t) })
	return i
}

// change replaces each value in a span.
func (c *channel) change(s span, value func(sample) float64) {
	samples := c.during(s)
	for i := range samples {
		samples[i].value = value(samples[i])
	}
}

// replace takes out the samples in a span, and puts any others in their place.
func (c *channel) replace(s span, with ...sample) {
	c.samples = slices.Replace(c.samples, c.index(s.from), c.index(s.to), with...)
}

// record is a year as the plant has recorded it.
type record struct {
	year          *Year
	pressure      *channel
	thermocouples []*channel // the header's and the tee's
	gauges        []*channel
	channels      []*channel // all of those
}

// measure scans each sensor, with its noise and its rounding. A vented line reads exactly zero.
func (y *Year) measure() *record {
	r := newRandom(y.Seed, "noise")
	rec := &record{year: y}
	add := func(c *channel, noise float64, truth func(i int) float64) *channel {
		scale := math.Pow10(c.decimals)
		c.samples = make([]sample, y.length/scan)
		for i := range c.samples {
			value := truth(i*scan/step) + noise*r.NormFloat64()
			c.samples[i] = sample{i * scan, math.Round(value*scale) / scale}
		}
		rec.channels = append(rec.channels, c)
		return c
	}

	rec.pressure = add(&channel{name: "p", unit: "MPa", decimals: 2}, r.uniform(0.005, 0.02), func(i int) float64 {
		return y.duty.pressure[i]
	})
	rec.pressure.change(span{0, y.length}, func(s sample) float64 {
		const cutOff = 0.1 // MPa
		if s.value < cutOff {
			return 0
		}
		return s.value
	})
	addThermocouple := func(name string, celsius []float64) {
		c := &channel{name: name, unit: "degC", decimals: pick(r, 1, 2)}
		add(c, r.uniform(0.03, 0.15), func(i int) float64 { return celsius[i] })
		rec.thermocouples = append(rec.thermocouples, c)
	}
	addThermocouple("header.t", y.header.outer)
	addThermocouple("tee.t", y.tee.outer)
	for _, angle := range y.gaugeAngles {
		c := &channel{name: fmt.Sprint("tee.g", angle), unit: "microstrain", decimals: 1}
		c.settings = []string{"zero: 0 microstrain"}
		rec.gauges = append(rec.gauges, add(c, r.uniform(0.5, 2), y.gaugeStrain(angle)))
	}
	return rec
}

// anySensor is as likely to be a gauge with a rosette as without.
func (rec *record) anySensor(r random) *channel {
	return pick(r, rec.pressure, rec.thermocouples[0], rec.thermocouples[1], pick(r, rec.gauges...))
}

// anySpan lasts between two lengths, but at most a quarter of the record, and leaves out its first and last hour.
func (rec *record) anySpan(r random, shortest, longest float64) span {
	length := min(int(r.logUniform(shortest, longest)), rec.year.length/4)
	from := r.between(hour, rec.year.length-hour-length)
	return span{from, from + length}
}

// anyOutage is empty if the record is too short to hold one.
func (rec *record) anyOutage(r random) span {
	if len(rec.year.duty.outages) == 0 {
		return span{}
	}
	return pick(r, rec.year.duty.outages...)
}

// byUnit chooses a size to suit a channel.
func (c *channel) byUnit(kelvin, megapascals, microstrain float64) float64 {
	switch c.unit {
	case "degC":
		return kelvin
	case "MPa":
		return megapascals
	}
	return microstrain
}

func date(t int) string { return time.Unix(int64(yearStart+t), 0).UTC().Format(time.RFC3339) }

func duration(seconds int) time.Duration { return time.Duration(seconds) * time.Second }

func (s span) String() string {
	return fmt.Sprintf("from %s for %v", date(s.from), duration(s.to-s.from))
}
