package result

import (
	"slices"

	"github.com/pipewarden/pipewarden/counting"
)

// History is a point's result with the lists behind it, open entries included.
// Days and Trace are oldest first, and the other lists newest first.
type History struct {
	Result Result  `merge:"drop"` // [MergeHistories] has it from [Merge]
	Cycles []Cycle `merge:"concat"`
	Faults []Fault `merge:"concat"`
	Spans  []Span  `merge:"concat"` // with their settings
	Days   []Day   `merge:"concat"`
	Events []Event `merge:"concat"`
	Matrix Matrix  `merge:"sum"`

	// Path and Trace show the latest readings only.
	Path  *counting.Drawing `merge:"latest"`
	Trace []Bin             `merge:"latest"`
}

// History adds to a part what its origin had booked before. It keeps up to limit of the latest faults, and of the
// latest cycles at the part's worst angle. The lists are in order only after [MergeHistories].
func (p Part) History(booked Booking, limit int) History {
	var all Booking
	all.Add(p.Latest)
	all.Add(booked)
	all.Trim(p.Result.Angle, limit)
	return History{
		Result: p.Result,
		Cycles: all.Cycles,
		Faults: all.Faults,
		Spans:  p.Spans,
		Days:   all.Days,
		Events: all.Events,
		Matrix: p.Matrix,
		Path:   p.Path,
		Trace:  p.Trace,
	}
}

// MergeHistories is [Merge] for results with their lists. It keeps up to limit of the latest cycles and faults.
func MergeHistories(parts map[string]History, limit int) (whole History, counted []string) {
	byOrigin := map[string]Result{}
	for origin, part := range parts {
		byOrigin[origin] = part.Result
	}
	var histories []History
	var results []Result
	for _, origin := range Origins(byOrigin) {
		part := parts[origin]
		results = append(results, part.Result)
		part.Faults = endQuietFaults(part.Faults, part.Result, results[0])
		histories = append(histories, part)
	}

	whole = mergeTagged(histories, results)
	whole.Result, counted = Merge(byOrigin)
	whole.Cycles = newestCycles(whole.Cycles, limit)
	whole.Faults = newestFaults(whole.Faults, limit)
	slices.SortStableFunc(whole.Spans, func(a, b Span) int { return b.Start.Compare(a.Start) })
	slices.SortStableFunc(whole.Events, func(a, b Event) int { return b.Start.Compare(a.Start) })
	slices.SortStableFunc(whole.Days, func(a, b Day) int { return a.End.Compare(b.End) })
	return whole, counted
}
