// Package source says what the agent needs of a place that samples come from. Each kind of source is a package
// in this folder, a file of keys in configs, and one line in the agent's list of sources.
package source

import (
	"context"

	"github.com/pipewarden/pipewarden/ingest"
)

// Source delivers messages in order, and delivers them again after a restart unless they were acknowledged.
type Source interface {
	// Identity names the source, for its bookmark and for people.
	Identity() Identity
	// Run delivers the messages after a bookmark until ctx ends, and reconnects for as long as that takes.
	// It returns an error only if no retry could help.
	Run(ctx context.Context, from Bookmark, to Receiver) error
	// Acknowledge says that every message up to a batch's bookmark is stored. It may be called while Run is.
	Acknowledge(through Bookmark) error
}

// Identity names a source.
type Identity struct {
	// Key is the name under which its bookmark is stored, so it must stay the same from one release to the next.
	Key           string
	URL, ClientID string
}

// Receiver takes what a running source has to say.
type Receiver struct {
	// Deliver takes a batch, and may block. The source may reuse the batch's slices once it returns.
	Deliver func(Batch)
	// Report takes nil while the source is subscribed, and otherwise the reason why it is not.
	Report func(problem error)
	// Counted is the newest time that had been counted when the source began, in Unix nanoseconds, or zero.
	Counted int64
}

// Batch is messages that are counted and stored together. It may have none, and only move the bookmark.
type Batch struct {
	Messages []Message
	Bookmark Bookmark // just after the last message
}

// Message is one decoded message.
type Message struct {
	Topic    string // for Kafka, the record's key
	Position int64  // see [Bookmark.Position]
	Excerpt  []byte // the start of its body, to be shown if it cannot be read
	Samples  []ingest.Sample
	// Units[i] is the unit that the message states for Samples[i], or "". It ends with the last that is stated.
	Units      []string
	Rejections []ingest.Rejection
}

// Bookmark is how far a source has been read, with all that it needs to carry on from there.
type Bookmark struct {
	Offset int64 // of the next message
	// Base keeps the position rising when the source's offsets start again.
	Base    int64
	Lost    int64  // messages that the source deleted before they were read
	Remade  int64  // times that its offsets started again
	Decoder []byte // what the decoder remembers, such as Sparkplug births
}

// Position is that of the next message. Positions only rise.
func (b Bookmark) Position() int64 { return b.Base + b.Offset }
