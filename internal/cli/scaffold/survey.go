package scaffold

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
)

// A channel seems stored on change if, over enough samples, hardly any repeats the one
// before, and the longest interval is many times the shortest in more than a stray case.
const (
	enoughSamples = 10
	unevenFactor  = 5
	strayShare    = 0.02
)

// Survey watches samples, in time order, for what a [Channel] says of their values.
// The zero value is ready for use.
type Survey struct{ channels map[string]*sighting }

type sighting struct {
	first, least, most, latest float64
	at, shortest               int64
	count, repeats, long       int
}

// Add takes a sample.
func (s *Survey) Add(sample ingest.Sample) {
	value := sample.Value
	if math.IsNaN(value) || math.IsInf(value, 0) || sample.Mark.Fault() != "" {
		return
	}
	c := s.channels[sample.Channel]
	if c == nil {
		if s.channels == nil {
			s.channels = map[string]*sighting{}
		}
		s.channels[sample.Channel] = &sighting{value, value, value, value, sample.Time, math.MaxInt64, 1, 0, 0}
		return
	}
	interval := sample.Time - c.at
	if interval <= 0 {
		return
	}
	if c.shortest = min(c.shortest, interval); interval/unevenFactor >= c.shortest {
		c.long++
	}
	if value == c.latest {
		c.repeats++
	}
	c.least, c.most, c.latest, c.at, c.count = min(c.least, value), max(c.most, value), value, sample.Time, c.count+1
}

// Channel describes a channel, with its least, first and greatest values for examples.
func (s *Survey) Channel(name, unit string) Channel {
	found := Channel{Name: name, Unit: unit}
	if c := s.channels[ingest.ChannelKey(name)]; c != nil {
		stray := strayShare * float64(c.count)
		found.Examples = slices.Compact([]float64{c.least, c.first, c.most})
		found.OnChange = c.count >= enoughSamples && float64(c.repeats) <= stray && float64(c.long) > max(1, stray)
	}
	return found
}
