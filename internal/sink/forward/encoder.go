package forward

import (
	"maps"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

const (
	// recordBytes keeps a record well under Kafka's default limit of 1 MB.
	recordBytes = 128 << 10
	// samplesAtOnce are added to a record before its size is looked at again.
	samplesAtOnce = 256
)

// Encoder turns samples into lines for the outbox. A channel that several components use goes to each.
type Encoder struct {
	users map[string][]string // the names of the components, by channel
}

// NewEncoder takes points, and the channels that each reads by its [plant.Key].
func NewEncoder(points []plant.Point, channels map[string][]string) *Encoder {
	e := &Encoder{users: map[string][]string{}}
	for _, p := range points {
		for _, channel := range channels[plant.Key(p.Component, p.Name)] {
			if users := e.users[channel]; len(users) == 0 || users[len(users)-1] != p.Component {
				e.users[channel] = append(users, p.Component)
			}
		}
	}
	return e
}

// Parcel keeps the order of each component's samples.
func (e *Encoder) Parcel(samples []ingest.Sample) outbox.Parcel {
	byComponent := map[string][]ingest.Sample{}
	for _, sample := range samples {
		for _, component := range e.users[sample.Channel] {
			byComponent[component] = append(byComponent[component], sample)
		}
	}
	var lines []byte
	for _, component := range slices.Sorted(maps.Keys(byComponent)) {
		for rest := byComponent[component]; len(rest) > 0; {
			var message []byte
			message, rest = nextMessage(rest)
			lines = append(lines, component...)
			lines = append(lines, '\t')
			lines = append(lines, message...)
			lines = append(lines, '\n')
		}
	}
	return outbox.Parcel{Target: outbox.Kafka, Lines: lines}
}

// nextMessage encodes as many samples as fit a record, and returns the others.
func nextMessage(samples []ingest.Sample) (message []byte, rest []ingest.Sample) {
	for len(samples) > 0 && len(message) < recordBytes {
		n := min(len(samples), samplesAtOnce)
		message = ingest.AppendJSON(message, samples[:n])
		samples = samples[n:]
	}
	return append(message, ']'), samples
}
