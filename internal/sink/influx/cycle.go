package influx

import "github.com/pipewarden/pipewarden/internal/result"

// rankedOpenCycles is how many of a point's open cycles are shown one by one.
const rankedOpenCycles = 10

// flatCycle is what is written of a cycle, in a form that == can compare. The zero value is an unused rank.
type flatCycle struct {
	start, end         int64 // Unix nanoseconds
	axis               int64
	strainRange, mean  float64
	count, fnp, damage float64
	temperature        float64
	hasTemperature     bool
}

func flatten(c *result.Cycle) flatCycle {
	flat := flatCycle{
		start:       c.Start.UnixNano(),
		end:         c.End.UnixNano(),
		axis:        int64(c.Axis),
		strainRange: c.Range,
		mean:        c.Mean,
		count:       c.Count,
		fnp:         c.FNP,
		damage:      c.Damage,
	}
	if c.Temperature != nil {
		flat.temperature = *c.Temperature
		flat.hasTemperature = true
	}
	return flat
}

// fields adds to a line the fields that booked and open cycles share.
func (c flatCycle) fields(l line) line {
	if c.hasTemperature {
		l.float("temperature", c.temperature)
	}
	return l.integer("start_ns", c.start).
		float("range", c.strainRange).
		float("mean", c.mean).
		float("count", c.count).
		float("f_np", c.fnp).
		float("damage", c.damage)
}

// costliest ranks the most damaging cycles without sorting them all. Of equals, the earlier in the list ranks higher.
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
