package payload

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// templatePart is a piece of a [Format]'s Channel: literal text, or the name of a placeholder.
type templatePart struct {
	text          string
	isPlaceholder bool
	// topicLevel counts from 1 at the start of the topic, or from −1 at its end. It is 0 for any other part.
	topicLevel int
}

// label is what a placeholder stands for in the record being read.
type label struct{ placeholder, text string }

func parseTemplate(f Format) ([]templatePart, error) {
	var parts []templatePart
	for rest := f.Channel; rest != ""; {
		literal, inBraces, opened := strings.Cut(rest, "{")
		parts = append(parts, templatePart{text: literal})
		if !opened {
			break
		}
		name, after, closed := strings.Cut(inBraces, "}")
		part, known := parsePlaceholder(f.Name, name)
		if !closed || !known {
			return nil, unknownPlaceholder(f.Name, name)
		}
		parts = append(parts, part)
		rest = after
	}
	hasName := slices.Contains(parts, templatePart{text: "name", isPlaceholder: true})
	oneValue := f.Name == Number || f.Name == Tag
	if len(parts) > 0 && !hasName && !oneValue {
		return nil, fmt.Errorf("%q lacks {name}, so all the values in a message would go to one channel", f.Channel)
	}
	return parts, nil
}

// parsePlaceholder reports false if a format has no placeholder of the name.
func parsePlaceholder(format, name string) (templatePart, bool) {
	part := templatePart{text: strings.ToLower(name), isPlaceholder: true}
	// The brace makes sure that nothing follows the number.
	if _, err := fmt.Sscanf(part.text+"}", "topic.%d}", &part.topicLevel); err != nil {
		part.topicLevel = 0
	}
	isTag := hasTags(format) && strings.HasPrefix(part.text, "tag.")
	return part, part.topicLevel != 0 || isTag || slices.Contains(placeholders(format), part.text)
}

func unknownPlaceholder(format, name string) error {
	known := append(placeholders(format), "topic.2", "topic.-1")
	if hasTags(format) {
		known = append(known, "tag.KEY")
	}
	return fmt.Errorf("%q is not one of this format's {%s}", "{"+name, strings.Join(known, "}, {"))
}

func hasTags(format string) bool { return format == Telegraf || format == Influx }

// placeholders are a format's, besides the topic's levels and a metric's tags.
func placeholders(format string) []string {
	switch format {
	case Telegraf, Influx:
		return []string{"name", "topic", "measurement"}
	case Sparkplug:
		return []string{"name", "group", "node", "device"}
	case SenML:
		return []string{"name", "topic", "unit"}
	case Number:
		return []string{"topic"}
	}
	return []string{"name", "topic"}
}

// emitNamed emits a reading under a name, or under the topic if it has none.
func (d *Decoder) emitNamed(name string, r reading) {
	if d.refusal != nil {
		return
	}
	if name == "" && len(d.template) == 0 {
		name = d.key([]byte(d.message.Topic))
		if name == "" {
			d.rejectf(ingest.Malformed, "neither the message nor its topic names a channel")
			return
		}
	}
	if channel, ok := d.channel(name); ok {
		d.emit(channel, r)
	}
}

// channel is the channel of a value with the given name. It reports false if the message lacks a part of the template.
func (d *Decoder) channel(name string) (string, bool) {
	if len(d.template) == 0 {
		return name, true
	}
	d.scratch = d.scratch[:0]
	for _, part := range d.template {
		text, ok := d.expand(part, name)
		if !ok {
			d.rejectf(ingest.Malformed, "it has no {%s} for the name of the channel; see the option channel", part.text)
			return "", false
		}
		d.scratch = append(d.scratch, text...)
	}
	return d.key(d.scratch), true
}

// expand returns what a part of the template stands for in a value with the given name.
func (d *Decoder) expand(part templatePart, name string) (string, bool) {
	switch {
	case !part.isPlaceholder:
		return part.text, true
	case part.topicLevel != 0:
		return topicLevel(d.message.Topic, part.topicLevel)
	case part.text == "name":
		return name, name != ""
	case part.text == "topic":
		return d.message.Topic, d.message.Topic != ""
	}
	for _, l := range d.labels {
		if l.placeholder == part.text {
			return l.text, true
		}
	}
	return "", false
}

// topicLevel reports false if the level is missing or empty.
func topicLevel(topic string, level int) (string, bool) {
	if level < 0 {
		levels := strings.Count(topic, "/") + 1
		level += levels + 1
	}
	for text := range strings.SplitSeq(topic, "/") {
		level--
		if level == 0 {
			return text, text != ""
		}
	}
	return "", false
}
