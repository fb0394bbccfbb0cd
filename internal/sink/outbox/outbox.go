// Package outbox delivers lines from a queue on disk, in order, however long their targets are away.
// So a dead target stalls no input.
package outbox

// Target is where lines in the outbox are bound.
type Target string

// The targets.
const (
	InfluxDB Target = "influxdb"
	Kafka    Target = "kafka"
	Refused  Target = "refused"
)

// Counter names the counter of the bytes that wait for the target.
func (t Target) Counter() string { return "outbox." + string(t) }

// Parcel is whole lines for a target. Trends are line protocol, and may be thinned.
type Parcel struct {
	Target Target
	Lines  []byte
	Trends bool
}

// Batch is the oldest lines that wait for a target.
type Batch struct {
	Lines  []byte // empty if none wait
	Target Target
	Last   int64 // the queue's id of the last of them
}

// Refusal is lines that will never be taken, with the answer that says why.
type Refusal struct {
	Lines  []byte
	Answer string
}

// Queue keeps lines on disk until their targets have taken them.
type Queue interface {
	// NextBatch returns the lines to send next.
	NextBatch(target Target) (Batch, error)
	// Delivered removes a batch, and keeps the lines of it that were refused out of the way.
	Delivered(batch Batch, refusals []Refusal) error
}
