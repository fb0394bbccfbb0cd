package configs

import (
	"maps"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// maxSuggestions bounds the faults that look for the nearest channel, which is slow among thousands.
const maxSuggestions = 100

// input reads a channel's name or a constant. Text that starts like a number is a constant, unless it names a channel.
func (r plantReader) input(n node, kind units.Kind) Input {
	if !n.given() {
		return Input{}
	}
	text := n.trimmed()
	startsLikeNumber := strings.IndexAny(text, "+-.0123456789") == 0
	if !startsLikeNumber || r.channels[ingest.ChannelKey(text)] != nil {
		return Input{Channel: r.channel(n, kind)}
	}
	value := n.quantity(kind, 0)
	n.expect(plausible[kind].Contains(value), "%s is not a plausible %s", text, kind)
	return Input{Constant: &value}
}

// channel reads the name of a channel that measures a kind of quantity, or any if kind is empty. It returns its key.
func (r plantReader) channel(n node, kind units.Kind) string {
	if !n.required() {
		return ""
	}
	name := n.text()
	key := ingest.ChannelKey(name)
	c := r.channels[key]
	switch {
	case c != nil:
		c.used = true
		fits := kind == "" || c.sensor.Quantity == "" || c.sensor.Quantity == kind
		n.expect(fits, "the channel %q is in %s, which does not measure %s", name, c.settings.Unit, kind)
	case len(r.channels) == 0 || len(n.doc.faults) > maxSuggestions:
		n.fault("the channel %q is not listed under channels", name)
	default:
		suggestion := r.channels[nearest(name, slices.Sorted(maps.Keys(r.channels)))]
		n.fault("no channel is called %q; the nearest is %q", name, suggestion.settings.Name)
	}
	return key
}
