package source

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// ExcerptLength is how many bytes of a message are kept to show what was set aside.
const ExcerptLength = 256

// Raw is a message as a broker delivered it.
type Raw struct {
	payload.Message
	size int // of the whole body, of which an oversize message keeps only an excerpt
}

// NewRaw drops most of a body that is too large to be read, so that it holds no memory while it waits.
func NewRaw(topic string, body []byte, arrival time.Time) Raw {
	raw := Raw{payload.Message{Topic: topic, Body: body, Arrival: arrival.UnixNano()}, len(body)}
	if raw.size > ingest.MaxMessageSize {
		raw.Body = slices.Clone(body[:ExcerptLength])
	}
	return raw
}

// BatchDecoder builds batches for the sources whose messages are in one of the formats of [payload].
type BatchDecoder struct {
	decoder  *payload.Decoder
	memory   []byte
	messages []Message
	samples  []ingest.Sample // of all those messages
}

// NewBatchDecoder returns a decoder that remembers what a bookmark's did.
func NewBatchDecoder(format payload.Format, from Bookmark, to Receiver) (*BatchDecoder, error) {
	d := &BatchDecoder{decoder: payload.NewDecoder(format), memory: from.Decoder}
	err := d.decoder.Recall(from.Decoder)
	d.decoder.Continue(to.Counted)
	return d, err
}

// Add decodes a message into the batch. It returns the replies that the message calls for.
func (d *BatchDecoder) Add(raw Raw, position int64) []payload.Reply {
	var decoded payload.Decoded
	if raw.size > ingest.MaxMessageSize {
		decoded.Rejections = []ingest.Rejection{ingest.Oversize(raw.size)}
	} else {
		decoded = d.decoder.Decode(raw.Message)
	}
	first := len(d.samples)
	d.samples = append(d.samples, decoded.Samples...)
	d.messages = append(d.messages, Message{
		Topic:      raw.Topic,
		Position:   position,
		Excerpt:    raw.Body[:min(len(raw.Body), ExcerptLength)],
		Samples:    d.samples[first:],
		Units:      slices.Clone(decoded.Units),
		Rejections: slices.Clone(decoded.Rejections),
	})
	return decoded.Replies
}

// Deliver hands over the messages so far, with the decoder's memory in their bookmark, and starts a new batch.
func (d *BatchDecoder) Deliver(to Receiver, after Bookmark) {
	// keptSamples bounds the buffer that a source holds on to after one large batch.
	const keptSamples = 1 << 16
	if memory, changed := d.decoder.Memory(); changed {
		d.memory = memory
	}
	after.Decoder = d.memory
	to.Deliver(Batch{Messages: d.messages, Bookmark: after})

	clear(d.messages) // each holds on to its body
	d.messages = d.messages[:0]
	d.samples = d.samples[:0]
	if cap(d.samples) > keptSamples {
		d.samples = nil
	}
}
