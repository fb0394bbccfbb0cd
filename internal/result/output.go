package result

// Output is what a point has produced since it was last asked.
type Output struct {
	Booking
	Trends []Trend
	Peaks  Peaks
	Bounds StrainBounds
}

// Peaks are the highest values since output was last taken, so that the alert rules miss none between two readings.
type Peaks struct {
	Known       bool
	Temperature float64 // °C
	Ramp        float64 // K/min
}

// With returns the higher of each.
func (p Peaks) With(o Peaks) Peaks {
	switch {
	case !o.Known:
		return p
	case !p.Known:
		return o
	}
	return Peaks{Known: true, Temperature: max(p.Temperature, o.Temperature), Ramp: max(p.Ramp, o.Ramp)}
}
