package plantyear

import (
	"fmt"
	"math"
)

// injectCalibrator steps a loop through its span, on load or in an outage.
func injectCalibrator(rec *record, r random) string {
	c := pick(r, rec.pressure, rec.thermocouples[0], rec.thermocouples[1])
	top := c.byUnit(pick(r, 600.0, 800), 25, 0)
	shares := pick(r, []float64{0, 0.5, 1}, []float64{0, 0.25, 0.5, 0.75, 1}, []float64{0, 0.5, 1, 0.5, 0})
	dwell := r.between(2*minute, 15*minute)
	from := rec.anySpan(r, 2*hour, 2*hour).from
	if outage := rec.anyOutage(r); outage.to > 0 && r.chance(0.5) {
		from = r.between(outage.from, outage.to)
	}
	check := span{from, from + dwell*len(shares)}
	c.change(check, func(s sample) float64 {
		return top * (shares[(s.time-from)/dwell] + 2e-5*r.NormFloat64())
	})
	return fmt.Sprintf("%s is given %v of %g %s %v", c.name, shares, top, c.unit, check)
}

// sendTestMessage has the logger off for an outage, in which one message of hot values arrives. They are a
// technician's round numbers, or those of an old retained message.
func sendTestMessage(rec *record, r random) string {
	outage := rec.anyOutage(r)
	if outage.to == 0 {
		return "there is no outage"
	}
	at := r.between(outage.from/scan+1, outage.to/scan-1) * scan
	retained := r.chance(0.5)
	celsius := pick(r, 550.0, 600, 650)
	for _, c := range rec.channels {
		value := c.byUnit(celsius, 20, 500)
		if retained {
			value = c.samples[0].value
		}
		c.replace(outage, sample{at, value})
	}
	if retained {
		return fmt.Sprintf("a retained message at %s, with the logger off %v", date(at), outage)
	}
	return fmt.Sprintf("%g degC at %s, with the logger off %v", celsius, date(at), outage)
}

// shuntAsDeclared checks the bridges up to once a month with the amplifier's own shunt, which the configuration states.
func shuntAsDeclared(rec *record, r random) string {
	count, size := r.between(1, 12), r.sign()*pick(r, 500.0, 1000, 2000)
	for _, c := range rec.gauges {
		c.settings = append(c.settings, fmt.Sprintf("shunt: %g microstrain", math.Abs(size)))
	}
	return shuntGauges(rec, r, count, size) + ", as declared"
}

// shuntUndeclared does the same with a resistor of which the configuration knows nothing.
func shuntUndeclared(rec *record, r random) string {
	return shuntGauges(rec, r, r.between(1, 12), r.sign()*pick(r, 500.0, 1000, 2000))
}

// shuntGauges steps all the gauges at once by some microstrain, a number of times.
func shuntGauges(rec *record, r random, count int, size float64) string {
	for range count {
		check := rec.anySpan(r, 2*minute, 15*minute)
		for _, c := range rec.gauges {
			c.change(check, func(s sample) float64 { return s.value + size })
		}
	}
	return fmt.Sprintf("%d times by %g microstrain", count, size)
}

// driftGauges moves each gauge's zero at a rate of its own while the tee is hot.
func driftGauges(rec *record, r random) string {
	fastest := r.sign() * r.logUniform(0.01, 1) // µε/h
	for _, c := range rec.gauges {
		rate := fastest * r.uniform(0.5, 1)
		drift := 0.0
		c.change(span{0, rec.year.length}, func(s sample) float64 {
			if rec.year.tee.outer[s.time/step] > creepThreshold {
				drift += rate * scan / hour
			}
			return s.value + drift
		})
	}
	return fmt.Sprintf("up to %.2g microstrain an hour", fastest)
}

// replaceSensor leaves a gap, and then a new error: a thermocouple's tolerance, or a gauge's new zero.
// Two in three gauges are declared as replaced.
func replaceSensor(rec *record, r random) string {
	c := pick(r, pick(r, rec.thermocouples...), pick(r, rec.gauges...))
	work := rec.anySpan(r, hour, 2*day)
	offset := math.Round(r.sign()*r.uniform(0.1, 1)*c.byUnit(2, 0, 500)*10) / 10
	c.replace(work)
	c.change(span{work.to, rec.year.length}, func(s sample) float64 { return s.value + offset })
	note := fmt.Sprintf("%s is out %v, and then off by %g %s", c.name, work, offset, c.unit)
	if c.unit == "microstrain" && r.chance(2.0/3) {
		declared := fmt.Sprintf("replaced: [{from: %s, to: %s}]", date(work.from), date(work.to+hour))
		c.settings = append(c.settings, declared)
		note += ", as declared"
	}
	return note
}
