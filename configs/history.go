package configs

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

func (n node) formerNames() (names []string) {
	for _, item := range n.items() {
		names = append(names, item.name())
	}
	return names
}

// readHistory reads what the point was called before, and what it had used before.
func (p *pointDraft) readHistory(n node, formerComponents []string) {
	for _, component := range append([]string{p.Component}, formerComponents...) {
		for _, point := range append([]string{p.Name}, n.field("was").formerNames()...) {
			if name := (Name{Component: component, Point: point}); name != (Name{Component: p.Component, Point: p.Name}) {
				p.Formerly = append(p.Formerly, name)
			}
		}
	}
	prior := n.field("prior")
	if prior.is("none") {
		p.Prior = &Prior{}
	} else if prior.given() {
		prior.only("fatigue", "creep", "reason")
		prior.field("reason").required()
		prior.expect(prior.anyField("fatigue", "creep"), "needs fatigue or creep, as a fraction of life")
		p.Prior = &Prior{Fatigue: prior.field("fatigue").number(0), Creep: prior.field("creep").number(0), Reason: strings.TrimSpace(prior.field("reason").text(""))}
		prior.expect(min(p.Prior.Fatigue, p.Prior.Creep) >= 0 && max(p.Prior.Fatigue, p.Prior.Creep) <= 2, "fatigue and creep must be fractions of life, from 0 to 2")
		prior.field("reason").expect(p.Prior.Reason != "", "must say where the figures come from")
	}
}

// checkClaims refuses a former name that is still in use, or that two points claim.
func checkClaims(list node, points []Point) {
	fold := func(name Name) Name {
		return Name{Component: ingest.ChannelKey(name.Component), Point: ingest.ChannelKey(name.Point)}
	}
	owners := map[Name]int{}
	for i, p := range points {
		owners[fold(Name{Component: p.Component, Point: p.Name})] = i
	}
	for i, p := range points {
		for _, former := range p.Formerly {
			if other, taken := owners[fold(former)]; taken && other != i {
				list.fault("%s/%s was %s/%s, but that history belongs to %s/%s", p.Component, p.Name, former.Component, former.Point, points[other].Component, points[other].Name)
			}
			owners[fold(former)] = i
		}
	}
}

// recordSettings writes out all that decides the point's results, which holds no secret.
func (r plantReader) recordSettings(p *pointDraft, component, point node) {
	var text strings.Builder
	write := func(label string, n node, without ...string) {
		for _, name := range n.names() {
			if !slices.Contains(without, ingest.ChannelKey(name)) && !slices.Contains(outlookKeys, ingest.ChannelKey(name)) {
				fmt.Fprintf(&text, "%s.%s: %s\n", label, ingest.ChannelKey(name), n.field(name).written())
			}
		}
	}
	write("component", component, "points", "name", "was")
	write("point", point, "name", "was")
	for _, m := range p.Models {
		if m.Notch.Profile != nil {
			fmt.Fprintf(&text, "profile.%s: %s\n", m.Name, plant.ProfileFingerprint(m.Notch.Profile))
		}
	}
	for _, c := range p.Material.Constants {
		fmt.Fprintf(&text, "material.%s: %s\n", c.Key, c.Value)
	}
	for _, key := range r.channelsOf(p) {
		fmt.Fprintf(&text, "channel.%s: %s\n", key, r.channels[key].written)
	}
	p.Written = text.String()
	p.Hash = fmt.Sprintf("%x", sha256.Sum256([]byte(p.Written)))[:16]
}

// channelsOf lists the channels that a point reads, and those that they rest on.
func (r plantReader) channelsOf(p *pointDraft) []string {
	found := map[string]bool{}
	var visit func(keys ...string)
	visit = func(keys ...string) {
		for _, key := range keys {
			if c := r.channels[key]; c != nil && !found[key] {
				found[key] = true
				visit(append([]string{c.ColdJunction.Channel, c.CompensationTemperature.Channel, c.Dummy}, c.Backups...)...)
			}
		}
	}
	visit(append([]string{p.Pressure.Channel}, p.Thermometers...)...)
	for _, term := range p.Terms {
		visit(term.Channel)
	}
	if p.Gauges != nil {
		visit(p.Gauges.Channels...)
	}
	return slices.Sorted(maps.Keys(found))
}
