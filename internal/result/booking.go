package result

import "slices"

// Booking is what has ended, and will not change.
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
	b.Cycles = append(b.Cycles, later.Cycles...)
	b.Gaps = append(b.Gaps, later.Gaps...)
	b.Faults = append(b.Faults, later.Faults...)
	b.Days = append(b.Days, later.Days...)
	b.Events = append(b.Events, later.Events...)
}

// Trim keeps up to limit of the latest faults, and of the latest cycles at an angle, newest first. It drops the gaps.
func (b *Booking) Trim(angle *float64, limit int) {
	b.Cycles = slices.DeleteFunc(b.Cycles, func(c Cycle) bool { return limit == 0 || !c.At(angle) })
	b.Cycles = newestCycles(b.Cycles, limit)
	b.Faults = newestFaults(b.Faults, limit)
	b.Gaps = nil
}

// newestCycles sorts in place, newest first, and keeps up to limit.
func newestCycles(cycles []Cycle, limit int) []Cycle {
	slices.SortStableFunc(cycles, func(a, b Cycle) int { return b.End.Compare(a.End) })
	return cycles[:min(len(cycles), limit)]
}

// newestFaults sorts in place, newest first, and keeps up to limit.
func newestFaults(faults []Fault, limit int) []Fault {
	slices.Reverse(SortFaults(faults))
	return faults[:min(len(faults), limit)]
}
