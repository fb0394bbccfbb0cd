package survey

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/ingest/payload"
)

// maxFormats bounds how many guessed formats are told apart.
const maxFormats = 16

// formatSet has a collector for each message format that was met. The
// first also takes the messages whose format is unknown or one too many.
type formatSet struct {
	guessing   bool
	collectors []*collector
}

// newFormatSet reads every message in one format or, given nil, guesses each message's.
func newFormatSet(format *payload.Format) *formatSet {
	first := payload.Format{Name: payload.JSON}
	if format != nil {
		first = *format
	}
	return &formatSet{guessing: format == nil, collectors: []*collector{newCollector(first)}}
}

func (s *formatSet) collectorFor(message payload.Message) *collector {
	if !s.guessing {
		return s.collectors[0]
	}
	guess, recognised := payload.Guess(message)
	for _, c := range s.collectors {
		if c.format.Name == guess.Name && c.format.Paths == guess.Paths {
			return c
		}
	}
	if !recognised || len(s.collectors) == maxFormats {
		return s.collectors[0]
	}
	added := newCollector(guess)
	s.collectors = append(s.collectors, added)
	return added
}

// findings returns those of each format, the one with most samples first.
func (s *formatSet) findings() []Findings {
	var all []Findings
	for _, c := range s.collectors {
		if c.messages > 0 || len(s.collectors) == 1 {
			all = append(all, c.findings())
		}
	}
	slices.SortStableFunc(all, func(a, b Findings) int {
		return cmp.Or(cmp.Compare(b.Samples, a.Samples), cmp.Compare(b.Messages, a.Messages))
	})
	return all
}
