// Package ingest aligns the samples of several channels by event time.
// Its sub-packages fetch them from brokers and files, and decode them.
package ingest

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// Sample is one reading of one channel.
type Sample struct {
	Channel string  // as [ChannelKey] gives it
	Time    int64   // Unix nanoseconds
	Value   float64 // in the channel's own unit; NaN if the source gave no number
	Mark    Mark
}

// Mark is what a source said of a sample, besides its value. It is stored, so each keeps its number, below 8.
type Mark uint8

// The marks. Zero is none.
const (
	// Untimed had no time of its own, and bears that of its arrival.
	Untimed Mark = iota + 1
	// Disowned was sent with a bad quality.
	Disowned
	// Died stands for the news that the sensor's device has gone offline.
	Died
	// Retimed came from a clock that had jumped, and bears the time that it would otherwise have shown.
	Retimed
	// Missed stands for the news that messages before this time may have been lost.
	// It matters only to a channel that is sent on change, whose silence it makes a gap.
	Missed
)

var markNames = [...]string{Untimed: "untimed", Disowned: "disowned", Died: "died", Retimed: "retimed", Missed: "missed"}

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

// Reason says why input was set aside. Its values appear in results and metrics.
type Reason string

// The reasons for setting input aside.
const (
	Malformed      Reason = "malformed"       // a message or row that cannot be read
	BadTime        Reason = "bad_time"        // a time that is missing, unreadable or far in the past
	FarFuture      Reason = "far_future"      // a time far ahead of the clock or of its neighbours
	UnknownChannel Reason = "unknown_channel" // a channel that is not configured
	NotANumber     Reason = "not_a_number"    // NaN, infinity or text
	Impossible     Reason = "impossible"      // outside the channel's limits
	Duplicate      Reason = "duplicate"       // a channel and time already taken
	Conflict       Reason = "conflict"        // a duplicate with another value; the first stands
	Late           Reason = "late"            // its time had already been counted
	Ambiguous      Reason = "ambiguous"       // it can be read in several ways, and an option must say which
	WrongUnit      Reason = "wrong_unit"      // its stated unit is not the channel's
	UnknownAlias   Reason = "unknown_alias"   // a Sparkplug metric whose birth was not seen
	Lost           Reason = "lost"            // messages that a sequence number shows to be missing
)

// The reasons for which a sensor is not believed, besides [NotANumber].
const (
	OpenCircuit Reason = "open_circuit" // a reading that no sound sensor can give
	OutOfRange  Reason = "out_of_range" // outside the limits that the user set
	Silent      Reason = "silent"       // no sample came
	Stuck       Reason = "stuck"        // the same value, for too long
	Spike       Reason = "spike"        // one sample, far from those around it
	Jump        Reason = "jump"         // a step that the measured quantity cannot make
	BadQuality  Reason = "bad_quality"  // its source does not vouch for it
	Offline     Reason = "offline"      // its device was reported dead
	Replaced    Reason = "replaced"     // a declared change of zero
)

// Rejection is input that was set aside.
type Rejection struct {
	Reason  Reason
	Channel string // empty if a whole message or row was set aside
	Time    int64  // Unix nanoseconds; meaningful only with a Channel
	Detail  string
}

// RejectTime sets aside a record whose time could not be read.
func RejectTime(err error) Rejection {
	if errors.Is(err, timestamp.ErrTooLate) {
		return Rejection{Reason: FarFuture, Detail: err.Error()}
	}
	return Rejection{Reason: BadTime, Detail: err.Error()}
}

// MaxMessageSize is in bytes.
const MaxMessageSize = 8 << 20

// Oversize sets aside a message of a size above [MaxMessageSize].
func Oversize(size int) Rejection {
	return Rejection{Reason: Malformed, Detail: fmt.Sprintf("%d bytes is over the limit of %d", size, MaxMessageSize)}
}
