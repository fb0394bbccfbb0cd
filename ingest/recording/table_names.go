package recording

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// These are what headers call the columns that are no channels, as [compactName] gives them, the likeliest first.
var (
	timeNames = strings.Fields(`time timestamp datetime dateandtime zeit uhrzeit zeitstempel datumzeit datumuhrzeit
		時刻 時間 日時 temps heure hora tiempo seconds elapsed t ts utc epoch date datum 日付`)
	dateNames    = strings.Fields("date datum datetime dateandtime datumzeit datumuhrzeit day 日付 日時 fecha")
	millisNames  = strings.Fields("ms msec millis millitm millisecond milliseconds")
	counterNames = strings.Fields(`index idx no nr n i id number record row line sample scan point step count cycle
		unnamed0 番号`)
	noteNames = strings.Fields(`comment comments note notes remark remarks event events marker annotation
		kommentar bemerkung`)
	tagNames = strings.Fields(`tag tagname tagid tagpath field channel kanal signal sensor variable varname
		pointname point item itemid name`)
	valueNames   = strings.Fields("value wert messwert val varvalue reading pv 値")
	qualityNames = strings.Fields("quality opcquality qualitycode statuscode qualität validity status qual 品質")
	unitNames    = strings.Fields("unit units uom engunits einheit 単位")
)

// timeWords mark a time column when they are one word of its name.
var timeWords = strings.Fields("time timestamp datetime zeit uhrzeit zeitstempel elapsed date datum")

// visibleName drops the characters that show as nothing, and gives full-width ones their plain forms.
func visibleName(name string) string {
	dropInvisible := func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Cf) {
			return -1
		}
		return r
	}
	return strings.Map(dropInvisible, norm.NFKC.String(name))
}

// bareKey is the [ingest.ChannelKey] of a column's name, without what follows that in brackets.
func bareKey(field string) string {
	name, _ := delimited.NameAndUnit(field)
	return ingest.ChannelKey(name)
}

// nameWords are the runs of letters and digits in a column's name.
func nameWords(field string) []string {
	return strings.FieldsFunc(bareKey(field), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// compactName makes "Date/Time", "date_time" and "DateTime (UTC)" alike.
func compactName(field string) string { return strings.Join(nameWords(field), "") }

// fieldCalled gives the first field whose name has a key, with or without its brackets, or noField.
func fieldCalled(fields []string, key string) int {
	return slices.IndexFunc(fields, func(field string) bool {
		return ingest.ChannelKey(field) == key || bareKey(field) == key
	})
}

// channelFilter says, by its key, whether the caller wants a channel. A nil filter wants all, and
// so cannot help to tell the channels from a table's other columns.
type channelFilter func(key string) bool

func (wanted channelFilter) wantsAll() bool { return wanted == nil }

func (wanted channelFilter) wants(key string) bool { return wanted.wantsAll() || wanted(key) }

// wantsField reports whether a field names a wanted channel, with or without a unit in brackets.
func (wanted channelFilter) wantsField(field string) bool {
	return wanted.wants(ingest.ChannelKey(field)) ||
		wanted.wants(bareKey(field)) ||
		wanted.wants(bareKey(visibleName(field)))
}

// isChannel reports whether a field is known to name a channel, which it never is if all are wanted.
func (wanted channelFilter) isChannel(field string) bool {
	return !wanted.wantsAll() && wanted.wantsField(field)
}

// isWholeName reports whether all of a field, any brackets included, is known to be a channel's name.
func (wanted channelFilter) isWholeName(field string) bool {
	return !wanted.wantsAll() && wanted(ingest.ChannelKey(field))
}

// cutKnownUnit parts a known unit in brackets from a name, unless the brackets are part of a channel's name.
func (wanted channelFilter) cutKnownUnit(field string) (name, unit string) {
	name, unit = delimited.NameAndUnit(field)
	if !delimited.IsUnit(unit) || wanted.isWholeName(field) {
		return field, ""
	}
	return name, unit
}

// findNonChannel gives the field that has the likeliest of some names and is no channel, or noField.
func (wanted channelFilter) findNonChannel(fields, names []string) int {
	best := noField
	bestRank := len(names)
	for i, field := range fields {
		rank := slices.Index(names, compactName(field))
		if rank >= 0 && rank < bestRank && !wanted.isChannel(field) {
			best = i
			bestRank = rank
		}
	}
	return best
}
