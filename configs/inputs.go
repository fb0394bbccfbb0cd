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

// input reads a channel's name or a constant.
func (r plantReader) input(n node, kind units.Kind) Input {
	if !n.given() {
		return Input{}
	}
	text := strings.TrimSpace(n.text(""))
	if _, isChannel := r.channels[ingest.ChannelKey(text)]; isChannel || text == "" || !strings.ContainsAny(text[:1], "+-.0123456789") {
		return Input{Channel: r.channel(n, kind)}
	}
	value, limits := n.quantity(kind, 0), plausible[kind]
	n.expect(limits.Contains(value), "%s is not a plausible %s", text, kind)
	return Input{Constant: &value}
}

// channel reads the name of a channel that measures a kind of quantity, or any if kind is empty.
func (r plantReader) channel(n node, kind units.Kind) string {
	if !n.required() {
		return ""
	}
	name := n.text("")
	key := ingest.ChannelKey(name)
	channel, ok := r.channels[key]
	switch {
	case !ok && (len(r.channels) == 0 || len(n.doc.faults) > maxSuggestions):
		n.fault("the channel %q is not listed under channels", name)
	case !ok:
		n.fault("no channel is called %q; the nearest is %q", name, r.channels[nearest(name, slices.Sorted(maps.Keys(r.channels)))].Name)
	case kind != "" && channel.sensor.Unit.Kind != "" && channel.sensor.Quantity != kind:
		n.fault("the channel %q is in %s, which does not measure %s", name, channel.Unit, kind)
	}
	r.used[key] = true
	return key
}
