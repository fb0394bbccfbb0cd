package payload

import (
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/container/lookup"
)

// nameCache turns the names in messages into channel keys, with no allocation for one that it has met.
// It also keeps the series that each channel comes from, so that one limit bounds both.
type nameCache struct {
	keys   lookup.Table[string]
	series map[string]*channelSeries // by channel
	bytes  int                       // of the names in both

	// These are what it held before the message being read.
	oldCount, oldBytes int
}

// begin starts a message, and empties the cache if it is over its limits.
func (c *nameCache) begin() {
	if c.series == nil || c.bytes > maxNameBytes || c.keys.Len() > maxNames {
		*c = nameCache{series: map[string]*channelSeries{}}
	}
	c.oldCount = c.keys.Len()
	c.oldBytes = c.bytes
}

// key is [ingest.ChannelKey] of a name. It reports false if the message is over a limit on names.
func (c *nameCache) key(name []byte) (string, bool) {
	if key := c.keys.GetBytes(name); key != nil {
		return *key, true
	}
	if len(name) > maxName || c.keys.Len()-c.oldCount >= maxNames || c.bytes-c.oldBytes > maxNameBytes {
		return "", false
	}
	text := string(name)
	key := ingest.ChannelKey(strings.ToValidUTF8(text, "\ufffd"))
	c.keys.Add(text, key)
	c.bytes += len(name)
	return key, true
}

// key is [ingest.ChannelKey] of a name. Past a limit on names, it refuses the message and returns "".
func (d *Decoder) key(name []byte) string {
	key, ok := d.names.key(name)
	if !ok {
		d.refusal = errNames
	}
	return key
}

// equalsAny reports whether a word is one of some ASCII options, in any letter case.
func equalsAny(word []byte, options ...string) bool {
	for _, option := range options {
		if len(word) == len(option) && strings.EqualFold(string(word), option) {
			return true
		}
	}
	return false
}

// unitName bounds a unit's length, and spells SenML's and UCUM's degree as the configuration does.
func unitName(unit []byte) string {
	const maxUnit = 32
	if string(unit) == "Cel" {
		return "degC"
	}
	return string(unit[:min(len(unit), maxUnit)])
}
