// Package influx writes results to InfluxDB, in the schema of docs/influxdb.md.
package influx

import (
	"errors"
	"time"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// Lines gathers line protocol for the outbox. Every line carries its event time,
// so writing one again overwrites it and doubles nothing.
type Lines struct {
	records lineprotocol.Encoder // never dropped
	trends  lineprotocol.Encoder // thinned when the outbox is full
}

// Take returns the lines so far and starts afresh. A line that could not be
// encoded is left out and reported.
func (l *Lines) Take() (parcels []outbox.Parcel, err error) {
	if lines := l.records.Bytes(); len(lines) > 0 {
		parcels = append(parcels, outbox.Parcel{Target: outbox.InfluxDB, Lines: lines})
	}
	if lines := l.trends.Bytes(); len(lines) > 0 {
		parcels = append(parcels, outbox.Parcel{Target: outbox.InfluxDB, Lines: lines, Trends: true})
	}
	err = errors.Join(l.records.Err(), l.trends.Err())
	*l = Lines{}
	return parcels, err
}

// Health is how an agent is doing.
type Health struct {
	Agent string
	// These three are counts over the life of the agent's ledger.
	Messages, Samples, SetAside int64
	// These three describe the present.
	SourcesDown, OutboxBytes, Partitions int64
}

// Health writes a line at the wall clock's time.
func (l *Lines) Health(h Health, now time.Time) {
	startLine(&l.trends, "agent", []tag{{"agent", h.Agent}}).
		integer("messages", h.Messages).
		integer("samples", h.Samples).
		integer("set_aside", h.SetAside).
		integer("sources_down", h.SourcesDown).
		integer("outbox_bytes", h.OutboxBytes).
		integer("partitions", h.Partitions).
		end(now)
}
