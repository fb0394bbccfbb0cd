package ingest

import (
	"errors"
	"fmt"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// Reason says why input was set aside. Its values appear in results and metrics, and are stored.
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

// MaxMessageSize is the size of the largest message that is read, in bytes.
const MaxMessageSize = 8 << 20

// Oversize sets aside a message of a size above [MaxMessageSize].
func Oversize(size int) Rejection {
	return Rejection{Reason: Malformed, Detail: fmt.Sprintf("%d bytes is over the limit of %d", size, MaxMessageSize)}
}
