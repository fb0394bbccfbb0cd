package testkit

import (
	"math"
	"math/rand/v2"
)

// Series is a channel's readings, in time order. Its methods do to it what a historian does.
type Series []Reading

// Reading is a value at a time in seconds.
type Reading struct{ Second, Value float64 }

// Measure scans a signal, which has a value for each second, with a sensor that has noise and two decimals.
func Measure(signal []float64, scan, phase int, noise float64, random *rand.Rand) (s Series) {
	for second := phase; second < len(signal); second += scan {
		s = append(s, Reading{float64(second), signal[second] + noise*random.NormFloat64()})
	}
	return s.Rounded(0.01)
}

// Rounded gives each value as a multiple of a step.
func (s Series) Rounded(step float64) (rounded Series) {
	for _, r := range s {
		rounded = append(rounded, Reading{r.Second, math.Round(r.Value/step) * step})
	}
	return rounded
}

// Held repeats the latest value in rows so many seconds apart.
func (s Series) Held(row float64) Series {
	return s.inRows(row, func(before, _ Reading, _ float64) float64 { return before.Value })
}

// Interpolated gives rows so many seconds apart, on straight lines between the readings.
func (s Series) Interpolated(row float64) Series {
	return s.inRows(row, func(before, after Reading, second float64) float64 {
		return before.Value + (after.Value-before.Value)*(second-before.Second)/(after.Second-before.Second)
	})
}

func (s Series) inRows(row float64, value func(before, after Reading, second float64) float64) (rows Series) {
	for i, after := range s[1:] {
		for n := math.Ceil(s[i].Second / row); n*row < after.Second; n++ {
			rows = append(rows, Reading{n * row, value(s[i], after, n*row)})
		}
	}
	return rows
}

// DeadBand keeps a reading that differs from the last kept by more than a band, or comes so many seconds after it.
func (s Series) DeadBand(band, longest float64) Series {
	kept := Series{s[0]}
	for i, r := range s[1:] {
		last := kept[len(kept)-1]
		if math.Abs(r.Value-last.Value) > band || r.Second-last.Second >= longest || i == len(s)-2 {
			kept = append(kept, r)
		}
	}
	return kept
}

// SwingingDoor keeps a reading when the line from the last kept to the next would miss one between them by more than
// a deviation, or when it comes so many seconds after the last kept.
func (s Series) SwingingDoor(deviation, longest float64) Series {
	kept := Series{s[0]}
	lowest, highest := math.Inf(-1), math.Inf(1) // the slopes that such a line may have
	for i := 1; i < len(s)-1; i++ {
		last := kept[len(kept)-1]
		elapsed := s[i].Second - last.Second
		lowest = max(lowest, (s[i].Value-deviation-last.Value)/elapsed)
		highest = min(highest, (s[i].Value+deviation-last.Value)/elapsed)
		slope := (s[i+1].Value - last.Value) / (s[i+1].Second - last.Second)
		if slope < lowest || slope > highest || elapsed >= longest {
			kept = append(kept, s[i])
			lowest, highest = math.Inf(-1), math.Inf(1)
		}
	}
	return append(kept, s[len(s)-1])
}

// TwoShifting is some days of a header, 356 mm across with a wall of 55 mm and a diffusivity of 5.5 mm²/s, that is
// shut down each night. Each start opens with a quench by condensate. There is a value for each second.
type TwoShifting struct {
	Pressure          []float64 // MPa
	Bore, Mean, Outer []float64 // °C
}

// NewTwoShifting solves the conduction by explicit finite volumes. The first day begins at an hour of the day.
func NewTwoShifting(days int, hour float64) TwoShifting {
	const (
		rings       = 20
		inner       = 123.0 // mm
		width       = 55.0 / rings
		diffusivity = 5.5
		substeps    = 4
	)
	var h TwoShifting
	var wall [rings + 1]float64
	for second := -3600; second < days*86400; second++ {
		bore, pressure := twoShiftingDuty(math.Mod(24+hour+float64(second)/3600, 24))
		for i := range wall {
			if i == 0 || second == -3600 {
				wall[i] = bore
			}
		}
		var heat, volume float64
		for range substeps {
			old := wall
			heat, volume = bore*inner/2, inner/2
			for i := 1; i <= rings; i++ {
				radius := inner + float64(i)*width
				flow, ring := (radius-width/2)*(old[i-1]-old[i]), radius/2
				if i < rings {
					flow, ring = flow+(radius+width/2)*(old[i+1]-old[i]), radius
				}
				wall[i] += diffusivity / substeps / (width * width) * flow / ring
				heat, volume = heat+wall[i]*ring, volume+ring
			}
		}
		if second >= 0 {
			h.Pressure = append(h.Pressure, pressure)
			h.Bore = append(h.Bore, bore)
			h.Mean = append(h.Mean, heat/volume)
			h.Outer = append(h.Outer, wall[rings])
		}
	}
	return h
}

func twoShiftingDuty(hour float64) (bore, pressure float64) {
	corners := [...]struct{ hour, bore, pressure float64 }{
		{0, 568, 17}, {14, 568, 17}, {14.5, 505, 9}, {21.01, 400, 2}, {21.05, 300, 2}, {21.09, 300, 2},
		{21.14, 380, 2.5}, {21.55, 568, 10}, {22, 568, 17}, {24, 568, 17},
	}
	i := 1
	for corners[i].hour < hour {
		i++
	}
	from, to := corners[i-1], corners[i]
	share := (hour - from.hour) / (to.hour - from.hour)
	return from.bore + share*(to.bore-from.bore), from.pressure + share*(to.pressure-from.pressure)
}
