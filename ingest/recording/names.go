package recording

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// What headers call the columns that are no channels, as [squeezed] gives them, the likeliest first.
var (
	timeNames = strings.Fields("time timestamp datetime dateandtime zeit uhrzeit zeitstempel datumzeit datumuhrzeit 時刻 時間 日時 " +
		"temps heure hora tiempo seconds elapsed t ts utc epoch date datum 日付")
	timeWords    = strings.Fields("time timestamp datetime zeit uhrzeit zeitstempel elapsed date datum")
	dateNames    = strings.Fields("date datum datetime dateandtime datumzeit datumuhrzeit day 日付 日時 fecha")
	millisNames  = strings.Fields("ms msec millis millitm millisecond milliseconds")
	counterNames = append(strings.Fields("index idx no nr n i id number record row line sample scan point step count cycle unnamed0 番号"), "")
	noteNames    = strings.Fields("comment comments note notes remark remarks event events marker annotation kommentar bemerkung")
	tagNames     = strings.Fields("tag tagname tagid tagpath field channel kanal signal sensor variable varname pointname point item itemid name")
	valueNames   = strings.Fields("value wert messwert val varvalue reading pv 値")
	qualityNames = strings.Fields("quality opcquality qualitycode statuscode qualität validity status qual 品質")
	unitNames    = strings.Fields("unit units uom engunits einheit 単位")
)

func trimComment(field string) string { return strings.TrimLeft(field, "#% ") }

// asSeen is a name without the characters that show as nothing, and with full-width ones as their plain forms.
func asSeen(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Cf) {
			return -1
		}
		return r
	}, norm.NFKC.String(name))
}

// plainKey is a column's name as channels are compared, without what follows it in brackets.
func plainKey(field string) string {
	name, _ := delimited.NameAndUnit(field)
	return ingest.ChannelKey(name)
}

// words are a name's runs of letters and digits.
func words(field string) []string {
	return strings.FieldsFunc(plainKey(field), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// squeezed makes "Date/Time", "date_time" and "DateTime (UTC)" alike.
func squeezed(field string) string { return strings.Join(words(field), "") }

// timeRank is how surely a name is that of a time column: 0 for not at all.
func timeRank(field string) int {
	name := squeezed(field)
	if i := slices.Index(timeNames, name); i >= 0 {
		return 2 + len(timeNames) - i
	}
	parts := words(field)
	if slices.ContainsFunc(parts, func(word string) bool { return slices.Contains(timeWords, word) }) ||
		len(parts) == 2 && parts[0] == "t" && timeUnit(parts[1]) != 0 ||
		strings.HasSuffix(name, "time") || strings.HasSuffix(name, "timestamp") || len(name) > 2 && timeUnit(name) != 0 && name != "min" {
		return 1
	}
	return 0
}

func isTimeName(field string) bool { return timeRank(field) > 0 }
