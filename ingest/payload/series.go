package payload

import (
	"fmt"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// takeoverSilence is how long a channel must have been silent for another series to take it over.
const takeoverSilence = int64(10 * time.Minute)

// channelSeries says where a channel's values come from.
// A series is a measurement with its tags, a Sparkplug device, or a SenML unit.
type channelSeries struct {
	current  string
	previous string // it may not take the channel back, or two slow series would take turns
	newest   int64  // the time of the channel's newest value
}

// emitFromSeries is [Decoder.emitNamed] for formats in which a name alone need not tell two sensors apart.
// Unless the option channel is set, it keeps two series from being mixed into one channel.
func (d *Decoder) emitFromSeries(series, name string, r reading) {
	if len(d.template) > 0 {
		d.emitNamed(name, r)
		return
	}
	known := d.names.series[name]
	switch {
	case known == nil:
		known = &channelSeries{current: series, previous: series, newest: r.at.time}
		d.names.series[name] = known
		d.names.bytes += len(series)
	case known.current == series:
	case r.at.time-known.newest > takeoverSilence && known.previous != series:
		known.previous = known.current
		known.current = series
	case r.at.mark == ingest.Died || r.at.mark == ingest.Missed:
		// News of another device says nothing about this channel.
		return
	default:
		const detail = "it comes from both %.80q and %.80q; set the option channel to tell them apart, as in %q"
		d.reject(ingest.Rejection{
			Reason:  ingest.Ambiguous,
			Channel: name,
			Time:    r.at.time,
			Detail:  fmt.Sprintf(detail, known.current, series, d.suggestTemplate()),
		})
		return
	}
	known.newest = max(known.newest, r.at.time)
	d.emit(name, r)
}

// suggestTemplate names a channel by all that the record says of its series.
func (d *Decoder) suggestTemplate() string {
	const maxLabels = 8
	var text strings.Builder
	for _, l := range d.labels[:min(len(d.labels), maxLabels)] {
		fmt.Fprintf(&text, "{%s}/", l.placeholder)
	}
	return text.String() + "{name}"
}
