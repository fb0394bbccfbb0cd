package engine

import (
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// angleOf names a spot by its position, if there are several to tell apart.
func angleOf(positions []float64, spot int) *float64 {
	if len(positions) < 2 {
		return nil
	}
	return &positions[spot]
}

// appendCycles lists the cycles of some blocks at one angle.
func appendCycles(cycles []result.Cycle, blocks []damage.Block, angle *float64) []result.Cycle {
	for _, block := range blocks {
		first := len(cycles)
		cycles = append(cycles, make([]result.Cycle, len(block.Cycles))...)
		for i := range block.Cycles {
			counted := &block.Cycles[i]
			listed := &cycles[first+i]
			listed.Angle = angle
			listed.Axis = counted.Axis
			listed.Level = block.Level
			listed.Start = timestamp.Time(counted.Start)
			listed.End = timestamp.Time(counted.End)
			listed.Range = counted.Range
			listed.Mean = counted.Mean
			listed.Count = counted.Count
			listed.FNP = counted.FNP
			listed.Damage = counted.Damage
			if knownTemperature(counted.Temperature) {
				listed.Temperature = &counted.Temperature
			}
		}
	}
	return cycles
}

// costliestSince returns the cycle with the most damage, of one and some more, that did not end before a time.
// It returns the zero value if there is none.
func costliestSince(since int64, costliest result.Cycle, more []result.Cycle) result.Cycle {
	if costliest.Damage > 0 && costliest.End.UnixNano() < since {
		costliest = result.Cycle{}
	}
	for i := range more {
		if more[i].Damage > costliest.Damage && more[i].End.UnixNano() >= since {
			costliest = more[i]
		}
	}
	return costliest
}

func storeCycle(c result.Cycle) format1.PointCycle {
	return format1.PointCycle{
		Angle:       c.Angle,
		Axis:        c.Axis,
		Level:       c.Level,
		Start:       c.Start,
		End:         c.End,
		Range:       c.Range,
		Mean:        c.Mean,
		Count:       c.Count,
		Temperature: c.Temperature,
		FNP:         c.FNP,
		Damage:      c.Damage,
		Open:        c.Open,
	}
}

func restoreCycle(c format1.PointCycle) result.Cycle {
	return result.Cycle{
		Angle:       c.Angle,
		Axis:        c.Axis,
		Level:       c.Level,
		Start:       c.Start,
		End:         c.End,
		Range:       c.Range,
		Mean:        c.Mean,
		Count:       c.Count,
		Temperature: c.Temperature,
		FNP:         c.FNP,
		Damage:      c.Damage,
		Open:        c.Open,
	}
}
