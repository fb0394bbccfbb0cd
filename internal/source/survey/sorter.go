package survey

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/ingest/payload"
)

// maxFormats bounds the guesses that are told apart. Messages in any other count against the first.
const maxFormats = 16

// sorter gives each message to the tally of its format.
type sorter struct {
	guessing bool
	tallies  []*tally
}

func newSorter(format *payload.Format) *sorter {
	if format == nil {
		return &sorter{true, []*tally{newTally(payload.Format{Name: payload.JSON})}}
	}
	return &sorter{false, []*tally{newTally(*format)}}
}

func (s *sorter) tallyFor(m payload.Message) *tally {
	if !s.guessing {
		return s.tallies[0]
	}
	guess, ok := payload.Guess(m)
	i := slices.IndexFunc(s.tallies, func(t *tally) bool { return t.Format.Name == guess.Name && t.Format.Paths == guess.Paths })
	if ok && i < 0 && len(s.tallies) < maxFormats {
		i, s.tallies = len(s.tallies), append(s.tallies, newTally(guess))
	}
	return s.tallies[max(0, i)]
}

func (s *sorter) findings() (all []Findings) {
	for _, t := range s.tallies {
		if t.Messages > 0 || len(s.tallies) == 1 {
			all = append(all, t.findings())
		}
	}
	slices.SortStableFunc(all, func(a, b Findings) int {
		return cmp.Or(cmp.Compare(b.Samples, a.Samples), cmp.Compare(b.Messages, a.Messages))
	})
	return all
}
