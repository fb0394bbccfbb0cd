package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// Result is a point's latest result, stored as JSON in the ledger and in Kafka's topic of results.
type Result struct {
	format1.Result
	RestsOn ResultRestsOn `json:"rests_on,omitzero"`
}

// ResultRestsOn is the part of the damage that rests on doubted readings, and the part that rests on gaps.
type ResultRestsOn struct {
	DoubtedFatigue float64 `json:"doubted_fatigue"`
	DoubtedCreep   float64 `json:"doubted_creep"`
	GapFatigue     float64 `json:"gap_fatigue"`
	GapCreep       float64 `json:"gap_creep"`
	Cause          string  `json:"cause"`       // of the most of that damage, in words
	CycleCause     string  `json:"cycle_cause"` // of the last day's costliest cycle, if that rests on one
}
