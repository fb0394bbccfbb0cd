package engine

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
)

// Refusal is a rejection with the index of the sample whose arrival caused it.
// That is the rejected sample itself, unless it showed an earlier one's time to be wrong.
type Refusal struct {
	Sample int
	ingest.Rejection
}

func appendRefusals(refusals []Refusal, sample int, rejections []ingest.Rejection) []Refusal {
	for _, r := range rejections {
		refusals = append(refusals, Refusal{Sample: sample, Rejection: r})
	}
	return refusals
}

func rejectionsOf(refusals []Refusal) []ingest.Rejection {
	return convertAll(refusals, func(r Refusal) ingest.Rejection { return r.Rejection })
}

// distinct orders refusals by sample, in place. Where one arrival made several points reject the same channel at the
// same time, it keeps the first point's rejection.
func distinct(refusals []Refusal) []Refusal {
	if len(refusals) < 2 {
		return refusals
	}
	slices.SortStableFunc(refusals, func(a, b Refusal) int { return cmp.Compare(a.Sample, b.Sample) })
	type identity struct {
		sample  int
		channel string
		time    int64
	}
	seen := map[identity]bool{}
	kept := refusals[:0]
	for _, r := range refusals {
		id := identity{sample: r.Sample, channel: r.Channel, time: r.Time}
		if !seen[id] {
			seen[id] = true
			kept = append(kept, r)
		}
	}
	return kept
}
