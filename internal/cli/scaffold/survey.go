package scaffold

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
)

// A channel seems to be stored on change if it has enough samples, hardly any of them
// repeats the one before, and more than a stray few come after a long interval.
const (
	enoughSamples = 10
	longInterval  = 5    // An interval is long if it is at least so many times the shortest so far.
	strayShare    = 0.02 // So large a share of the samples may be exceptions.
)

// Survey watches samples, in time order, for what a [Channel] says of their values.
// The zero value is ready for use.
type Survey struct{ channels map[string]*channelStats }

// channelStats describes the usable samples of one channel. Its times are in nanoseconds.
type channelStats struct {
	first, least, greatest, latest float64
	latestTime, shortestInterval   int64
	count, repeats, longIntervals  int
}

// Add takes a sample.
func (s *Survey) Add(sample ingest.Sample) {
	value := sample.Value
	if math.IsNaN(value) || math.IsInf(value, 0) || sample.Mark.Fault() != "" {
		return
	}
	if stats := s.channels[sample.Channel]; stats != nil {
		stats.add(sample.Time, value)
		return
	}
	if s.channels == nil {
		s.channels = map[string]*channelStats{}
	}
	s.channels[sample.Channel] = &channelStats{
		first: value, least: value, greatest: value, latest: value,
		latestTime: sample.Time, shortestInterval: math.MaxInt64, count: 1,
	}
}

func (c *channelStats) add(time int64, value float64) {
	interval := time - c.latestTime
	if interval <= 0 {
		return
	}
	c.shortestInterval = min(c.shortestInterval, interval)
	if interval/longInterval >= c.shortestInterval {
		c.longIntervals++
	}
	if value == c.latest {
		c.repeats++
	}
	c.least = min(c.least, value)
	c.greatest = max(c.greatest, value)
	c.latest = value
	c.latestTime = time
	c.count++
}

func (c *channelStats) seemsStoredOnChange() bool {
	stray := strayShare * float64(c.count)
	return c.count >= enoughSamples && float64(c.repeats) <= stray && float64(c.longIntervals) > max(1, stray)
}

// Channel describes a channel, with its least, first and greatest values for examples.
func (s *Survey) Channel(name, unit string) Channel {
	found := Channel{Name: name, Unit: unit}
	if stats := s.channels[ingest.ChannelKey(name)]; stats != nil {
		found.Examples = slices.Compact([]float64{stats.least, stats.first, stats.greatest})
		found.OnChange = stats.seemsStoredOnChange()
	}
	return found
}

// Columns describes every column of the files that the samples came from.
func (s *Survey) Columns(files []*recording.File) []Channel {
	var channels []Channel
	for _, file := range files {
		for _, column := range file.Columns {
			channel := s.Channel(column.Name, column.Unit)
			// Only a file with one tag to a row gives each channel times of its own.
			channel.OnChange = channel.OnChange && file.Tagged
			channels = append(channels, channel)
		}
	}
	return channels
}
