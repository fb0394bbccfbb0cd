package plantyear

import (
	"fmt"
	"math"
)

// exportHeld repeats each scan in faster rows. Rows of 10 s cover only a sixth of the record, to save time.
func exportHeld(rec *record, r random) string {
	type rates struct{ scan, row int }
	chosen := pick(r, rates{60, 10}, rates{60, 30}, rates{60, 30}, rates{120, 60}, rates{120, 60}, rates{300, 60})
	part := span{0, rec.year.length}
	if chosen.row == 10 {
		part = rec.anySpan(r, float64(rec.year.length/6), float64(rec.year.length/6))
	}
	for _, c := range rec.channels {
		c.replace(part, resample(thin(c.during(part), chosen.scan), chosen.row, 2*chosen.scan, held)...)
	}
	return fmt.Sprintf("a scan each %d s in rows of %d s, %v", chosen.scan, chosen.row, part)
}

// exportInterpolated draws straight lines between the scans, in rows that need not fall on them.
func exportInterpolated(rec *record, r random) string {
	type rates struct{ scan, row int }
	chosen := pick(r, rates{60, 30}, rates{60, 45}, rates{120, 60}, rates{120, 60}, rates{180, 60}, rates{300, 60})
	for _, c := range rec.channels {
		c.samples = resample(thin(c.samples, chosen.scan), chosen.row, 2*chosen.scan, interpolated)
	}
	return fmt.Sprintf("a scan each %d s in rows of %d s", chosen.scan, chosen.row)
}

func exportCoarsely(rec *record, r random) string {
	interval := pick(r, 2, 2, 5, 5, 10, 15) * minute
	for _, c := range rec.channels {
		c.samples = thin(c.samples, interval)
	}
	return fmt.Sprintf("a sample each %v", duration(interval))
}

// deviation is a historian's tolerance, from one in kelvin. Each is the same share of its instrument's span.
func (c *channel) deviation(kelvin float64) float64 { return kelvin * c.byUnit(800, 25, 4000) / 800 }

// exportDeadBand gives the stored values alone, configured as the manual says, or repeats them at each scan.
func exportDeadBand(rec *record, r random) string {
	kelvin := r.logUniform(0.1, 2)
	longest := pick(r, 10*minute, hour)
	form := pick(r, "as stored", "in rows")
	for _, c := range rec.channels {
		c.samples = deadBand(c.samples, c.deviation(kelvin), longest)
		if form == "in rows" {
			c.samples = resample(c.samples, scan, longest, held)
		} else {
			c.settings = append(c.settings, "on_change: true", maxGap(longest))
		}
	}
	return fmt.Sprintf("%.2g K and at least each %v, %s", kelvin, duration(longest), form)
}

// exportSwingingDoor gives the stored values alone, or interpolates them at each scan.
// Some plants take the stored values for a dead band's, and configure them so.
func exportSwingingDoor(rec *record, r random) string {
	kelvin := r.logUniform(0.1, 2)
	longest := pick(r, hour, 8*hour)
	form := pick(r, "as stored", "as stored", "in rows", "in rows", "as stored with on_change")
	for _, c := range rec.channels {
		c.samples = swingingDoor(c.samples, c.deviation(kelvin), longest)
		switch form {
		case "in rows":
			c.samples = resample(c.samples, scan, longest, interpolated)
		case "as stored":
			c.settings = append(c.settings, maxGap(longest))
		default:
			c.settings = append(c.settings, "on_change: true", maxGap(longest))
		}
	}
	return fmt.Sprintf("%.2g K and at least each %v, %s", kelvin, duration(longest), form)
}

func maxGap(longest int) string { return fmt.Sprintf("max_gap: %d s", longest+2*scan) }

// thin keeps the samples at multiples of an interval.
func thin(samples []sample, interval int) (kept []sample) {
	for _, s := range samples {
		if s.time%interval == 0 {
			kept = append(kept, s)
		}
	}
	return kept
}

func held(before, _ sample, _ int) float64 { return before.value }

func interpolated(before, after sample, t int) float64 {
	return before.value + (after.value-before.value)*float64(t-before.time)/float64(after.time-before.time)
}

// resample gives a row at each multiple of an interval. Samples further apart than longest have a gap between them.
func resample(samples []sample, interval, longest int, value func(before, after sample, t int) float64) []sample {
	rows := make([]sample, 0, len(samples))
	for i, before := range samples {
		after := sample{before.time + 1, before.value}
		if i+1 < len(samples) && samples[i+1].time-before.time <= longest {
			after = samples[i+1]
		}
		for t := (before.time + interval - 1) / interval * interval; t < after.time; t += interval {
			rows = append(rows, sample{t, value(before, after, t)})
		}
	}
	return rows
}

// mustStore reports whether a historian stores a sample whatever its value: at an end of the record, or because the
// next one would come too long after the last that it stored.
func mustStore(samples []sample, i int, stored []sample, longest int) bool {
	return i == 0 || i == len(samples)-1 || samples[i+1].time-stored[len(stored)-1].time > longest
}

// deadBand stores a sample that differs from the last stored by more than the deviation.
func deadBand(samples []sample, deviation float64, longest int) (stored []sample) {
	for i, s := range samples {
		if mustStore(samples, i, stored, longest) || math.Abs(s.value-stored[len(stored)-1].value) > deviation {
			stored = append(stored, s)
		}
	}
	return stored
}

// swingingDoor stores a sample when the line from the last stored one to the next sample would pass further than the
// deviation from any sample between them.
func swingingDoor(samples []sample, deviation float64, longest int) (stored []sample) {
	lowest, highest := math.Inf(-1), math.Inf(1) // the slopes that such a line may have
	for i, s := range samples {
		if !mustStore(samples, i, stored, longest) {
			pivot := stored[len(stored)-1]
			elapsed := float64(s.time - pivot.time)
			lowest = max(lowest, (s.value-deviation-pivot.value)/elapsed)
			highest = min(highest, (s.value+deviation-pivot.value)/elapsed)
			slope := (samples[i+1].value - pivot.value) / float64(samples[i+1].time-pivot.time)
			if lowest <= slope && slope <= highest {
				continue
			}
		}
		stored = append(stored, s)
		lowest, highest = math.Inf(-1), math.Inf(1)
	}
	return stored
}
