package plantyear

import (
	"fmt"
	"math"
	"strings"
)

// burnOut breaks a thermocouple. Its damped transmitter runs to a limit, and stays there until the repair.
func burnOut(rec *record, r random, limit float64) string {
	c := pick(r, rec.thermocouples...)
	broken := rec.anySpan(r, 2*hour, 5*day)
	damping := r.logUniform(5, 120) // s
	c.change(broken, func(s sample) float64 {
		return limit + (s.value-limit)*math.Exp(-float64(s.time-broken.from)/damping)
	})
	return fmt.Sprintf("%s runs to %g degC with a damping of %.0f s, %v", c.name, limit, damping, broken)
}

// burnOutUpscale ends at the top of type K's range, or just above a transmitter's span of 0 to 800 °C.
func burnOutUpscale(rec *record, r random) string { return burnOut(rec, r, pick(r, 1372.0, 850)) }

func burnOutDownscale(rec *record, r random) string { return burnOut(rec, r, pick(r, -270.0, -20)) }

func stick(rec *record, r random) string {
	c := rec.anySensor(r)
	stuck := rec.anySpan(r, 2*hour, 10*day)
	last := c.samples[c.index(stuck.from)].value
	c.change(stuck, func(sample) float64 { return last })
	return fmt.Sprintf("%s stays at %g %s %v", c.name, last, c.unit, stuck)
}

// addSpikes moves lone samples, as a loose terminal or a welding set does.
func addSpikes(rec *record, r random) string {
	c := rec.anySensor(r)
	count := int(r.logUniform(3, 50))
	largest := c.byUnit(300, 10, 2000) * r.logUniform(0.1, 1)
	for range count {
		c.samples[r.IntN(len(c.samples))].value += r.sign() * r.uniform(0.3, 1) * largest
	}
	return fmt.Sprintf("%s has %d of up to %.3g %s", c.name, count, largest, c.unit)
}

// openGaps loses one channel or all of them. Half of the gaps open in a start.
func openGaps(rec *record, r random) string {
	var notes []string
	for range r.between(1, 3) {
		gap := rec.anySpan(r, 10*minute, 14*day)
		where := ""
		if starts := rec.year.duty.starts; len(starts) > 0 && r.chance(0.5) {
			start := pick(r, starts...)
			from := r.between(start.from, start.to)
			gap = span{from, from + gap.to - gap.from}
			where = ", in a start,"
		}
		lost := pick(r, rec.channels, []*channel{rec.anySensor(r)})
		for _, c := range lost {
			c.replace(gap)
		}
		notes = append(notes, fmt.Sprintf("%s lost%s %v", names(lost), where, gap))
	}
	return strings.Join(notes, "; ")
}

func names(channels []*channel) string {
	var list []string
	for _, c := range channels {
		list = append(list, c.name)
	}
	return strings.Join(list, ",")
}
