package ingest

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Sample is one reading of one channel.
type Sample struct {
	Channel string  // as [ChannelKey] gives it
	Time    int64   // Unix nanoseconds
	Value   float64 // in the channel's own unit; NaN if the source gave no number
	Mark    Mark
}

// Mark is what a source said of a sample, besides its value.
// A mark is stored by its number, in three bits, and forwarded by its name, so neither may change.
type Mark uint8

// The marks. Zero is none.
const (
	// Untimed had no time of its own, and bears that of its arrival.
	Untimed Mark = 1
	// Disowned was sent with a bad quality.
	Disowned Mark = 2
	// Died stands for the news that the sensor's device has gone offline.
	Died Mark = 3
	// Retimed came from a clock that was wrong, and bears the time that it should have shown.
	Retimed Mark = 4
	// Missed stands for the news that messages before this time may have been lost.
	// It matters only to a channel that is sent on change, whose silence it makes a gap.
	Missed Mark = 5
	// Doubted bears a time far before its arrival, and is no ordinary backlog: its clock reads as if it were unset,
	// or lags at a steady pace, or a broker retained it. It is used, but other samples decide when a record opens.
	Doubted Mark = 6
)

var markNames = [...]string{
	Untimed:  "untimed",
	Disowned: "disowned",
	Died:     "died",
	Retimed:  "retimed",
	Missed:   "missed",
	Doubted:  "doubted",
}

// String is the mark's name in a JSON message, or "" for none.
func (m Mark) String() string {
	if int(m) >= len(markNames) {
		return ""
	}
	return markNames[m]
}

// Fault is why a sample with the mark cannot be used, or "" if it can.
func (m Mark) Fault() Reason {
	switch m {
	case Disowned:
		return BadQuality
	case Died:
		return Offline
	case Missed:
		return Lost
	}
	return ""
}

// ChannelKey is the form in which channel names are compared: without letter
// case or outer spaces.
func ChannelKey(name string) string {
	return strings.ToLower(norm.NFC.String(strings.TrimSpace(name)))
}
