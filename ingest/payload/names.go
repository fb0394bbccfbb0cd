package payload

import (
	"fmt"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/container/lookup"
)

const (
	// nameBudget bounds the bytes of new names in one message, and of those kept from earlier ones.
	nameBudget = 16 << 20
	maxNames   = 3 * maxItems // likewise
	// handover is how long a channel must have been silent for another origin to take it over.
	handover = int64(10 * time.Minute)
)

var errNames = fmt.Errorf("it has a name of over %d bytes, more than %d names, or %d MiB of them", maxName, maxNames, nameBudget>>20)

// names turns the names in messages into channel keys, with no allocation for one that it has met.
type names struct {
	template []part
	keys     lookup.Table[string]
	weight   int
	// What keys held before this message.
	oldCount, oldWeight int
	scratch             []byte
	owners              map[string]*owner
}

// label is what a placeholder stands for in the record being read.
type label struct{ placeholder, text string }

// owner is where a channel's values come from: a series, a device or a unit.
type owner struct {
	origin, former string
	latest         int64
}

func (n *names) begin() {
	if n.owners == nil || n.weight > nameBudget || n.keys.Len() > maxNames {
		n.keys, n.owners, n.weight = lookup.Table[string]{}, map[string]*owner{}, 0
	}
	n.oldCount, n.oldWeight = n.keys.Len(), n.weight
}

// key is [ingest.ChannelKey] of a name.
func (d *Decoder) key(name []byte) string {
	n := &d.names
	if key := n.keys.GetBytes(name); key != nil {
		return *key
	}
	if len(name) > maxName || n.keys.Len()-n.oldCount >= maxNames || n.weight-n.oldWeight > nameBudget {
		d.refusal = errNames
		return ""
	}
	text := string(name)
	key := ingest.ChannelKey(strings.ToValidUTF8(text, "\ufffd"))
	n.keys.Add(text, key)
	n.weight += len(name)
	return key
}

// channel is the channel of a value with the given key. It reports false if the message lacks a part of the name.
func (d *Decoder) channel(name string) (string, bool) {
	if len(d.names.template) == 0 {
		return name, true
	}
	text := d.names.scratch[:0]
	for _, p := range d.names.template {
		filling, ok := d.fill(p, name)
		if !ok {
			d.rejectf(ingest.Malformed, "it has no {%s} for the name of the channel; see the option channel", p.text)
			return "", false
		}
		text = append(text, filling...)
	}
	d.names.scratch = text
	return d.key(text), true
}

func (d *Decoder) fill(p part, name string) (string, bool) {
	switch {
	case !p.placeholder:
		return p.text, true
	case p.level != 0:
		return topicLevel(d.message.Topic, p.level)
	case p.text == "name":
		return name, name != ""
	case p.text == "topic":
		return d.message.Topic, d.message.Topic != ""
	}
	for _, l := range d.labels {
		if l.placeholder == p.text {
			return l.text, true
		}
	}
	return "", false
}

func topicLevel(topic string, level int) (string, bool) {
	if level < 0 {
		level += strings.Count(topic, "/") + 2
	}
	for text := range strings.SplitSeq(topic, "/") {
		if level--; level == 0 {
			return text, text != ""
		}
	}
	return "", false
}

// emitNamed emits a reading under a name, or under the topic if it has none.
func (d *Decoder) emitNamed(name string, r reading) {
	if d.refusal != nil {
		return
	}
	if name == "" && len(d.names.template) == 0 {
		if name = d.key([]byte(d.message.Topic)); name == "" {
			d.rejectf(ingest.Malformed, "neither the message nor its topic names a channel")
			return
		}
	}
	if channel, ok := d.channel(name); ok {
		d.emit(channel, r)
	}
}

// emitFrom is emitNamed for formats in which a name alone need not tell two sensors apart.
// Unless the option channel is set, it keeps two origins from being mixed into one channel.
func (d *Decoder) emitFrom(origin, name string, r reading) {
	if len(d.names.template) > 0 {
		d.emitNamed(name, r)
		return
	}
	o := d.names.owners[name]
	switch {
	case o == nil:
		o = &owner{origin: origin, former: origin, latest: r.time}
		d.names.owners[name], d.names.weight = o, d.names.weight+len(origin)
	case o.origin == origin:
	case r.time-o.latest > handover && o.former != origin:
		o.origin, o.former = origin, o.origin
	case r.mark == ingest.Died || r.mark == ingest.Missed:
		return
	default:
		d.reject(ingest.Rejection{Reason: ingest.Ambiguous, Channel: name, Time: r.time,
			Detail: fmt.Sprintf("it comes from both %.80q and %.80q; set the option channel to tell them apart, as in %q", o.origin, origin, d.fullTemplate())})
		return
	}
	o.latest = max(o.latest, r.time)
	d.emit(name, r)
}

// fullTemplate names a channel by all that the record says of its origin.
func (d *Decoder) fullTemplate() string {
	var text strings.Builder
	for _, l := range d.labels[:min(len(d.labels), 8)] {
		fmt.Fprintf(&text, "{%s}/", l.placeholder)
	}
	return text.String() + "{name}"
}
