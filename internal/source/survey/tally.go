package survey

import (
	"maps"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

const (
	maxChannels = 100_000
	maxExamples = 3 // of values, and of topics, for one channel
)

// Findings are what the messages in one format held.
type Findings struct {
	Format            payload.Format
	Messages, Samples int
	Channels          []Channel // by name
	Unlisted          int       // samples of channels past the 100,000 that are listed
	Problems          []Problem // by reason
}

// Channel is one that arrived.
type Channel struct {
	Name     string // as [ingest.ChannelKey] gives it
	Unit     string // the latest that its messages stated, if any did
	Samples  int    // usable numbers
	Unusable int    // text, bad qualities and deaths
	Untimed  bool   // some bore no time
	Examples []float64
	Topics   []string // the first few
}

// Problem is input that was set aside for one reason, with the first example.
type Problem struct {
	ingest.Rejection
	Topic string
	Count int
}

type tally struct {
	Findings
	decoder  *payload.Decoder
	channels map[string]*Channel
	problems map[ingest.Reason]*Problem
}

func newTally(format payload.Format) *tally {
	return &tally{Findings{Format: format}, payload.NewDecoder(format), map[string]*Channel{}, map[ingest.Reason]*Problem{}}
}

func (t *tally) add(m payload.Message) []payload.Reply {
	decoded := t.decoder.Decode(m)
	t.Messages++
	for i, sample := range decoded.Samples {
		c := t.channels[sample.Channel]
		if c == nil && len(t.channels) == maxChannels {
			t.Unlisted++
			continue
		} else if c == nil {
			c = &Channel{Name: sample.Channel}
			t.channels[sample.Channel] = c
		}
		if c.note(sample, m.Topic); i < len(decoded.Units) && decoded.Units[i] != "" {
			c.Unit = decoded.Units[i]
		}
	}
	for _, r := range decoded.Rejections {
		if t.problems[r.Reason] == nil {
			t.problems[r.Reason] = &Problem{Rejection: r, Topic: m.Topic}
		}
		t.problems[r.Reason].Count++
	}
	return slices.Clone(decoded.Replies)
}

func (c *Channel) note(s ingest.Sample, topic string) {
	switch {
	case s.Mark == ingest.Missed:
		return
	case s.Mark.Fault() != "" || math.IsNaN(s.Value) || math.IsInf(s.Value, 0):
		c.Unusable++
	default:
		c.Samples, c.Untimed, c.Examples = c.Samples+1, c.Untimed || s.Mark == ingest.Untimed, withExample(c.Examples, s.Value)
	}
	c.Topics = withExample(c.Topics, topic)
}

func withExample[T comparable](examples []T, another T) []T {
	if len(examples) == maxExamples || slices.Contains(examples, another) {
		return examples
	}
	return append(examples, another)
}

func (t *tally) findings() Findings {
	f := t.Findings
	for _, name := range slices.Sorted(maps.Keys(t.channels)) {
		f.Channels, f.Samples = append(f.Channels, *t.channels[name]), f.Samples+t.channels[name].Samples
	}
	for _, reason := range slices.Sorted(maps.Keys(t.problems)) {
		f.Problems = append(f.Problems, *t.problems[reason])
	}
	return f
}

// Topics returns filters for those that the channels were heard on.
func (f Findings) Topics() []string {
	if f.Format.Name == payload.Sparkplug {
		return []string{"spBv1.0/#"} // deaths and births have topics of their own
	}
	var topics []string
	for _, c := range f.Channels {
		topics = append(topics, c.Topics...)
	}
	slices.Sort(topics)
	return slices.Compact(topics)
}
