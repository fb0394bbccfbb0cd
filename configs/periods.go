package configs

import (
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// The world's time zones lie within these offsets from UTC.
const (
	furthestAhead  = 14 * time.Hour
	furthestBehind = 12 * time.Hour
)

// readPeriod reads a time, a whole day, or {from, to}.
func readPeriod(n node) ingest.Period {
	if !n.isMapping() {
		return readDate(n)
	}
	n.only("from", "to")
	period := ingest.Period{From: readDate(n.field("from")).From, To: readDate(n.field("to")).To}
	n.expect(n.faulty() || period.From <= period.To, "from must not be after to")
	return period
}

// readDate reads an instant. A date with no time of day spans the whole day, in any time zone.
func readDate(n node) ingest.Period {
	if !n.required() {
		return ingest.Period{}
	}
	text := n.trimmed()
	at, err := timestamp.Date(text)
	n.check(err)
	if strings.Contains(text, ":") {
		return ingest.Period{From: at, To: at}
	}
	return ingest.Period{From: at - int64(furthestAhead), To: at + int64(day+furthestBehind)}
}
