package payload

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// Guess says which format a message looks like, with the path of its records if they are nested.
// It reports false if it looks like none.
func Guess(m Message) (Format, bool) {
	d := NewDecoder(Format{})
	d.begin(m)
	body := d.text()
	switch {
	case strings.HasPrefix(m.Topic, sparkplugNamespace):
		return Format{Name: Sparkplug}, true
	case len(body) == 0 || len(body) > ingest.MaxMessageSize:
		return Format{}, false
	case looksLikeJSON(body):
		return d.guessJSON()
	case len(body) <= longestWord && !math.IsNaN(parseNumber(body)):
		return Format{Name: Number}, true
	}
	const longestLine = 64 << 10
	d.begin(Message{Body: body[:min(len(body), longestLine)]})
	d.readLines()
	return Format{Name: Influx}, len(d.out.Samples) > 0
}

func looksLikeJSON(body []byte) bool { return body[0] == '{' || body[0] == '[' }

// guessJSON goes by the first record that looks like more than plain JSON,
// as a SenML pack may open with a record that holds a base time alone.
func (d *Decoder) guessJSON() (format Format, found bool) {
	json := &d.json
	d.eachValue(func() {
		if found && format.Name != JSON || !json.is(0, jsonObject) {
			return
		}
		found = true
		format.Name = json.likelyFormat(0)
		if format.Name != JSON && format.Name != Waveform {
			return
		}
		for i := range json.children(0) {
			if json.isArrayOf(i, jsonObject) {
				format.Name = json.likelyFormat(i + 1)
				format.Paths.Records = json.tokens[i].key
			}
		}
		if format.Name == Telegraf {
			format.Paths.Records = "" // That format finds its batches by itself.
		}
	})
	return format, found
}

// evidentFormat is the format whose keys a record has, or JSON if those keys can be the names of channels.
func (s *jsonScanner) evidentFormat(record int) string {
	var hasSenMLName, hasFields, hasValue bool
	for i := range s.children(record) {
		member := &s.tokens[i]
		switch {
		case member.kind == jsonString && member.key == "bn":
			return SenML
		case member.kind == jsonString && member.key == "n":
			hasSenMLName = true
		case member.kind == jsonObject && member.key == "fields":
			hasFields = true
		case member.kind.isScalar() && (member.key == "value" || member.key == "v"):
			hasValue = true
		}
	}
	switch {
	case hasSenMLName && s.hasScalar(record, "v"):
		return SenML
	case hasFields && s.is(s.find(record, "name"), jsonString):
		return Telegraf
	case hasValue && s.is(s.findScalar(record, nameKeys...), jsonString):
		return Tag
	}
	return JSON
}

// likelyFormat is evidentFormat, but also knows the records that the json format can read in part.
func (s *jsonScanner) likelyFormat(record int) string {
	if evident := s.evidentFormat(record); evident != JSON {
		return evident
	}
	if s.hasScalar(record, "value") {
		return Tag
	}
	for i := record; i < s.end(record); i++ {
		if s.isArrayOf(i, jsonNumber) {
			return Waveform
		}
	}
	return JSON
}

// suggestFormat adds to a rejection the option that would have read the message.
func (d *Decoder) suggestFormat(r *ingest.Rejection) {
	const longestGuessed = 1 << 20
	unreadable := r.Reason == ingest.Malformed || r.Reason == ingest.Ambiguous
	if !unreadable || len(d.message.Body) > longestGuessed {
		return
	}
	guess, ok := Guess(d.message)
	if !ok || guess.Name == cmp.Or(d.format.Name, JSON) {
		return
	}
	r.Detail += fmt.Sprintf("; it looks like format: %s", guess.Name)
	if guess.Paths.Records != "" {
		r.Detail += fmt.Sprintf(", with paths.records: %.80s", guess.Paths.Records)
	}
}
