package result

import (
	"slices"
)

// Output is what a point has produced since it was last asked.
type Output struct {
	Booking
	Trends []Trend
	Peaks  Peaks
	Reach  Reach
}

// Booking is what has ended, and will not change. It is a stored format.
type Booking struct {
	Cycles []Cycle `json:"cycles"`
	Gaps   []Gap   `json:"gaps"`
	Faults []Fault `json:"faults"`
	Days   []Day   `json:"days"`
	Events []Event `json:"events"`
}

// Len counts its entries.
func (b *Booking) Len() int {
	return len(b.Cycles) + len(b.Gaps) + len(b.Faults) + len(b.Days) + len(b.Events)
}

// Add appends a later Booking.
func (b *Booking) Add(later Booking) {
	b.Cycles, b.Gaps, b.Faults = append(b.Cycles, later.Cycles...), append(b.Gaps, later.Gaps...), append(b.Faults, later.Faults...)
	b.Days, b.Events = append(b.Days, later.Days...), append(b.Events, later.Events...)
}

// Trim keeps up to limit of the latest faults, and of the latest cycles at an angle, newest first. It drops the gaps.
func (b *Booking) Trim(angle *float64, limit int) {
	b.Cycles = slices.DeleteFunc(b.Cycles, func(c Cycle) bool { return limit == 0 || !c.At(angle) })
	slices.SortStableFunc(b.Cycles, func(a, b Cycle) int { return b.End.Compare(a.End) })
	b.Faults = SortFaults(b.Faults)
	slices.Reverse(b.Faults)
	b.Cycles, b.Faults, b.Gaps = b.Cycles[:min(len(b.Cycles), limit)], b.Faults[:min(len(b.Faults), limit)], nil
}

// Peaks are the highest values since output was last taken, so that none falls between two looks.
type Peaks struct {
	Known             bool
	Temperature, Ramp float64
}

// With returns the higher of each.
func (p Peaks) With(o Peaks) Peaks {
	switch {
	case !o.Known:
		return p
	case !p.Known:
		return o
	}
	return Peaks{true, max(p.Temperature, o.Temperature), max(p.Ramp, o.Ramp)}
}
