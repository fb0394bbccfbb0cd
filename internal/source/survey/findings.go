package survey

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// Findings are what the messages in one format held.
type Findings struct {
	Format   payload.Format
	Messages int
	Samples  int       // It counts the usable samples of the listed channels.
	Channels []Channel // They are sorted by name.
	Unlisted int       // It counts the samples of the channels that came after the first maxChannels.
	Problems []Problem // They are sorted by reason.
}

// Channel is one that arrived.
type Channel struct {
	Name     string    // It is as [ingest.ChannelKey] gives it.
	Unit     string    // It is the latest that a message stated, if any did.
	Samples  int       // It counts the usable numbers.
	Unusable int       // It counts text, bad qualities and Sparkplug deaths.
	Untimed  bool      // Some samples had no time of their own.
	Examples []float64 // These are its first few different values.
	Topics   []string  // These are the first few that it came on.
}

// Problem is input that was set aside for one reason, with the first example.
type Problem struct {
	ingest.Rejection
	Topic string
	Count int
}

// Topics returns filters for the topics that the channels were heard on.
func (f Findings) Topics() []string {
	if f.Format.Name == payload.Sparkplug {
		return []string{"spBv1.0/#"} // Births and deaths are needed too, and have topics of their own.
	}
	var topics []string
	for _, channel := range f.Channels {
		topics = append(topics, channel.Topics...)
	}
	slices.Sort(topics)
	return slices.Compact(topics)
}
