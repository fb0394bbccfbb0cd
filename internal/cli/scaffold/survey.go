package scaffold

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
)

// Survey watches samples, in time order, for what a [Channel] says of their values.
// The zero value is ready for use.
type Survey struct{ channels map[string]*channelStats }

// channelStats describes the usable samples of one channel.
type channelStats struct{ first, least, greatest float64 }

// Add takes a sample.
func (s *Survey) Add(sample ingest.Sample) {
	value := sample.Value
	if math.IsNaN(value) || math.IsInf(value, 0) || sample.Mark.Fault() != "" {
		return
	}
	if stats := s.channels[sample.Channel]; stats != nil {
		stats.least = min(stats.least, value)
		stats.greatest = max(stats.greatest, value)
		return
	}
	if s.channels == nil {
		s.channels = map[string]*channelStats{}
	}
	s.channels[sample.Channel] = &channelStats{first: value, least: value, greatest: value}
}

// Channel describes a channel, with its least, first and greatest values for examples.
func (s *Survey) Channel(name, unit string) Channel {
	found := Channel{Name: name, Unit: unit}
	if stats := s.channels[ingest.ChannelKey(name)]; stats != nil {
		found.Examples = slices.Compact([]float64{stats.least, stats.first, stats.greatest})
	}
	return found
}

// Columns describes every column of the files that the samples came from.
func (s *Survey) Columns(files []*recording.File) []Channel {
	var channels []Channel
	for _, file := range files {
		for _, column := range file.Columns {
			channels = append(channels, s.Channel(column.Name, column.Unit))
		}
	}
	return channels
}
