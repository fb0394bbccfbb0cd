package survey

import (
	"maps"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

const (
	// maxChannels bounds the memory that a survey of a large broker takes.
	maxChannels = 100_000
	// maxExamples is how many values, and how many topics, are kept for one channel.
	maxExamples = 3
)

// collector decodes messages in one format, and gathers their [Findings].
type collector struct {
	format   payload.Format
	decoder  *payload.Decoder
	messages int
	unlisted int
	channels map[string]*Channel
	problems map[ingest.Reason]*Problem
}

func newCollector(format payload.Format) *collector {
	return &collector{
		format:   format,
		decoder:  payload.NewDecoder(format),
		channels: map[string]*Channel{},
		problems: map[ingest.Reason]*Problem{},
	}
}

func (c *collector) add(message payload.Message) []payload.Reply {
	decoded := c.decoder.Decode(message)
	c.messages++
	for i, sample := range decoded.Samples {
		channel := c.channel(sample.Channel)
		if channel == nil {
			c.unlisted++
			continue
		}
		channel.add(sample, message.Topic)
		if i < len(decoded.Units) && decoded.Units[i] != "" {
			channel.Unit = decoded.Units[i]
		}
	}
	for _, rejection := range decoded.Rejections {
		if c.problems[rejection.Reason] == nil {
			c.problems[rejection.Reason] = &Problem{Rejection: rejection, Topic: message.Topic}
		}
		c.problems[rejection.Reason].Count++
	}
	// The decoder reuses its slices, and the replies are sent while it may be at work on another message.
	return slices.Clone(decoded.Replies)
}

// channel finds or adds the channel with a name. It returns nil if there is no room for another.
func (c *collector) channel(name string) *Channel {
	if c.channels[name] == nil && len(c.channels) < maxChannels {
		c.channels[name] = &Channel{Name: name}
	}
	return c.channels[name]
}

func (c *collector) findings() Findings {
	found := Findings{Format: c.format, Messages: c.messages, Unlisted: c.unlisted}
	for _, name := range slices.Sorted(maps.Keys(c.channels)) {
		found.Channels = append(found.Channels, *c.channels[name])
		found.Samples += c.channels[name].Samples
	}
	for _, reason := range slices.Sorted(maps.Keys(c.problems)) {
		found.Problems = append(found.Problems, *c.problems[reason])
	}
	return found
}

func (c *Channel) add(sample ingest.Sample, topic string) {
	switch {
	case sample.Mark == ingest.Missed:
		return
	case sample.Mark.Fault() != "" || math.IsNaN(sample.Value) || math.IsInf(sample.Value, 0):
		c.Unusable++
	default:
		c.Samples++
		c.Untimed = c.Untimed || sample.Mark == ingest.Untimed
		c.Examples = withExample(c.Examples, sample.Value)
	}
	c.Topics = withExample(c.Topics, topic)
}

// withExample adds an example that is new, unless there are enough.
func withExample[T comparable](examples []T, another T) []T {
	if len(examples) == maxExamples || slices.Contains(examples, another) {
		return examples
	}
	return append(examples, another)
}
