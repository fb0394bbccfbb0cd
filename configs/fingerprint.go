package configs

import (
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// writeSettings writes out all that decides a point's results, which holds no secret.
//
// The ledger stores spans of history by the hash of this text, so the same file must always give the same text.
// Values are spelled and ordered as the user wrote them, in whichever format.
func (r plantReader) writeSettings(p *Point, component, point node) string {
	var text strings.Builder
	writeLine := func(section, key, value string) {
		text.WriteString(section + "." + key + ": " + value + "\n")
	}
	writeSection := func(section string, n node, omitted ...string) {
		for _, name := range n.names() {
			key := ingest.ChannelKey(name)
			if !slices.Contains(omitted, key) && !slices.Contains(outlookKeys, key) {
				writeLine(section, key, n.field(name).written())
			}
		}
	}
	writeSection("component", component, "points", "name", "was")
	writeSection("point", point, "name", "was")
	for _, m := range p.Models {
		if m.Notch.Profile != nil {
			writeLine("profile", m.Name, plant.ProfileFingerprint(m.Notch.Profile))
		}
	}
	for _, constant := range p.Material.Constants {
		writeLine("material", constant.Key, constant.Value)
	}
	for _, key := range r.channelsOf(p) {
		writeLine("channel", key, r.channels[key].written)
	}
	return text.String()
}

// hashSettings gives the first 16 hexadecimal digits of the text's SHA-256.
func hashSettings(written string) string {
	sum := sha256.Sum256([]byte(written))
	return hex.EncodeToString(sum[:8])
}

// channelsOf lists the channels that a point reads, and those that they depend on.
func (r plantReader) channelsOf(p *Point) []string {
	found := map[string]bool{}
	var visit func(keys ...string)
	visit = func(keys ...string) {
		for _, key := range keys {
			if r.channels[key] == nil || found[key] {
				continue
			}
			found[key] = true
			c := &r.channels[key].settings
			visit(c.ColdJunction.Channel, c.CompensationTemperature.Channel, c.Dummy)
			visit(c.Backups...)
		}
	}
	visit(p.Pressure.Channel)
	visit(p.Thermometers...)
	for _, term := range p.Terms {
		visit(term.Channel)
	}
	if p.Gauges != nil {
		visit(p.Gauges.Channels...)
	}
	return slices.Sorted(maps.Keys(found))
}
