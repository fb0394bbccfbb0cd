// Package payload turns the messages of MQTT and Kafka into samples.
//
// A [Decoder] gives each message to the reader of its format, which has a file of that name. The readers share the
// rules for a value's time (times.go), its quality (quality.go) and its channel (template.go, series.go), and those
// of JSON share a scanner (scanner.go, tokens.go, records.go). A device's wrong clock is corrected last (clock.go).
package payload

import (
	"bytes"
	"fmt"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// Message is one delivery. For Kafka, Topic is the record's key.
type Message struct {
	Topic   string
	Body    []byte
	Arrival int64 // Unix nanoseconds
	// Retained is true if the broker kept the message from before the subscription,
	// so that Arrival says nothing of its age.
	Retained bool
}

// Reply is a message to publish in answer, where the source allows it.
type Reply struct {
	Topic string
	Body  []byte
}

// Decoded is all that a message held. Its slices are valid until the decoder's next message.
type Decoded struct {
	Samples []ingest.Sample
	// Units[i] is the unit that the message states for Samples[i], or "". It ends with the last that is stated.
	Units      []string
	Rejections []ingest.Rejection
	Replies    []Reply
}

// Decoder reads one source's messages, in their order of arrival.
// It reads no clock, and is not safe for concurrent use.
type Decoder struct {
	format   Format
	template []templatePart // of the format's Channel
	read     func(*Decoder)

	// These last from one message to the next.
	names  nameCache
	clocks clockCorrector
	nodes  edgeNodes

	// These belong to the message being read.
	message     Message
	out         Decoded
	unlisted    int     // the number of rejections past maxRejections
	refusal     error   // why the whole message is set aside, or nil
	arrivalTime int64   // the time of its samples that have none
	sender      sender  // whose clock timed it
	labels      []label // of the record being read
	// envelopeTime is the token with the time of a JSON value that holds records, or absent, or notSought.
	envelopeTime int

	// These are working memory, kept so that a usual message allocates nothing.
	json      jsonScanner
	metric    metric
	sparkplug sparkplugPayload
	keyPath   []byte // the keys above a nested JSON value
	scratch   []byte // a name that is being put together
}

var readers = map[string]func(*Decoder){
	"":        (*Decoder).readJSON,
	JSON:      (*Decoder).readJSON,
	Tag:       (*Decoder).readTags,
	Waveform:  (*Decoder).readWaveforms,
	Telegraf:  (*Decoder).readTelegraf,
	Influx:    (*Decoder).readLines,
	SenML:     (*Decoder).readSenML,
	Number:    (*Decoder).readNumber,
	Sparkplug: (*Decoder).readSparkplug,
}

// NewDecoder returns a decoder that remembers nothing yet.
// With a format that is not valid, it sets every message aside.
func NewDecoder(format Format) *Decoder {
	format.Paths = format.Paths.asKeys()
	template, err := parseTemplate(format)
	read, known := readers[format.Name]
	if !known {
		err = fmt.Errorf("%q is not a format", format.Name)
	}
	if err != nil {
		read = func(d *Decoder) { d.refusal = err }
	}
	return &Decoder{format: format, template: template, read: read}
}

// Decode returns whatever cannot be read as a rejection, and still decodes the rest.
func (d *Decoder) Decode(m Message) Decoded {
	d.begin(m)
	if len(m.Body) > ingest.MaxMessageSize {
		d.reject(ingest.Oversize(len(m.Body)))
		return d.out
	}
	d.read(d)
	if d.refusal != nil {
		d.out = Decoded{Rejections: []ingest.Rejection{{Reason: ingest.Malformed, Detail: d.refusal.Error()}}}
		return d.out
	}
	if d.unlisted > 0 {
		detail := fmt.Sprintf("%d more parts of the message were set aside", d.unlisted)
		d.out.Rejections = append(d.out.Rejections, ingest.Rejection{Reason: ingest.Malformed, Detail: detail})
	}
	if len(d.out.Samples) == 0 && len(d.out.Rejections) > 0 {
		d.suggestFormat(&d.out.Rejections[0])
	}
	switch {
	case m.Retained:
		doubtSamples(d.out.Samples, func(at int64) bool { return at < m.Arrival-smallestJump })
	case !d.format.TrustClock:
		d.clocks.correct(d.sender, m.Arrival, &d.out)
	}
	return d.out
}

// Continue tells the decoder the newest time that has been counted from any source, in Unix nanoseconds. While that is
// ahead of the time of arrival, it does not correct a new device's clock for being ahead. Call it after Recall.
func (d *Decoder) Continue(counted int64) { d.clocks.counted = counted }

// begin clears what belonged to the last message.
func (d *Decoder) begin(m Message) {
	d.message = m
	d.out = Decoded{
		Samples:    d.out.Samples[:0],
		Units:      d.out.Units[:0],
		Rejections: d.out.Rejections[:0],
		Replies:    d.out.Replies[:0],
	}
	d.unlisted = 0
	d.refusal = nil
	d.sender = sender{device: m.Topic}
	d.labels = d.labels[:0]
	d.names.begin()

	// Messages that arrive within one tick of the receiver's clock are put a nanosecond apart, so that they keep
	// their order and do not pass for duplicates. If that clock goes back by over a second, it is followed.
	d.arrivalTime++
	if m.Arrival > d.arrivalTime || m.Arrival < d.arrivalTime-int64(time.Second) {
		d.arrivalTime = m.Arrival
	}
}

// text is the body without the byte order mark, the NULs and the spaces that editors and C strings leave round it.
func (d *Decoder) text() []byte {
	body := bytes.TrimPrefix(d.message.Body, []byte("\ufeff"))
	return bytes.TrimSpace(bytes.Trim(body, "\x00"))
}

// reading is a sample before it has a channel.
type reading struct {
	at    markedTime
	value float64
	unit  string // as the message states it, or ""
}

// emit adds a sample to the output.
func (d *Decoder) emit(channel string, r reading) {
	if len(d.out.Samples) == maxValues {
		d.refusal = errTooMany
		return
	}
	if r.unit != "" {
		for len(d.out.Units) < len(d.out.Samples) {
			d.out.Units = append(d.out.Units, "")
		}
		d.out.Units = append(d.out.Units, r.unit)
	}
	// The sample is set in place, as a copy of a struct that was just written stalls the processor.
	d.out.Samples = append(d.out.Samples, ingest.Sample{})
	sample := &d.out.Samples[len(d.out.Samples)-1]
	sample.Channel = channel
	sample.Time = r.at.time
	sample.Value = r.value
	sample.Mark = r.at.mark
}

// reject sets aside a part of the message.
func (d *Decoder) reject(r ingest.Rejection) {
	if len(d.out.Rejections) == maxRejections {
		d.unlisted++
		return
	}
	d.out.Rejections = append(d.out.Rejections, r)
}

// rejectf is reject for a part that has no channel.
func (d *Decoder) rejectf(reason ingest.Reason, format string, args ...any) {
	rejection := ingest.Rejection{Reason: reason}
	if len(d.out.Rejections) < maxRejections {
		rejection.Detail = fmt.Sprintf(format, args...)
	}
	d.reject(rejection)
}

// absent stands for an index or a number that a message does not have.
const absent = -1
