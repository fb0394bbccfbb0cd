package payload

import (
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// markedTime is a sample's time, in Unix nanoseconds, and the mark that its record gives it.
// A function that returns one with false has set the record aside.
type markedTime struct {
	time int64
	mark ingest.Mark
}

// The usual keys of a time, best first.
var (
	timeKeys    = []string{"time", "timestamp", "ts", "datetime"}
	tagTimeKeys = []string{"time", "timestamp", "ts", "datetime", "t"}
	startKeys   = []string{"start", "t0", "time", "timestamp", "ts", "datetime"}
)

// timeOfArrival is the time of a record that states none.
func (d *Decoder) timeOfArrival() (markedTime, bool) {
	if d.message.Retained {
		d.rejectf(ingest.BadTime, "it has no time, and the broker retained it, so its age is unknown")
		return markedTime{}, false
	}
	return markedTime{time: d.arrivalTime, mark: ingest.Untimed}, true
}

func (d *Decoder) readTime(text []byte) (markedTime, bool) {
	at, err := parseTime(text, d.format.TimeUnit)
	if err != nil {
		d.reject(ingest.RejectTime(err))
	}
	return markedTime{time: at}, err == nil
}

// replaceTime reads the time in a token in place of an outer record's, and keeps that record's bad quality.
func (d *Decoder) replaceTime(outer markedTime, source int) (markedTime, bool) {
	own, ok := d.readTime(d.json.text(source))
	if outer.mark != ingest.Untimed {
		own.mark = outer.mark
	}
	return own, ok
}

// recordTime gives a JSON record's time, or that of the message round it, and the token that held it.
func (d *Decoder) recordTime(record int, usualKeys []string) (at markedTime, source int, ok bool) {
	path := d.format.Paths.Time
	source = d.json.findConfigured(record, path, usualKeys...)
	if source == absent && record != 0 {
		source = d.findEnvelopeTime(usualKeys)
	}
	if source != absent {
		at, ok = d.readTime(d.json.text(source))
		return at, source, ok
	}
	if path != "" {
		d.rejectf(ingest.BadTime, "the record has no %q, which the option paths.time names", path)
		return markedTime{}, absent, false
	}
	if key := d.json.timeLikeKey(record); key != "" {
		const detail = "the record has no usable %q, but %.80q looks like a time; " +
			"name the right key with the option paths.time"
		d.rejectf(ingest.Ambiguous, detail, usualKeys[0], key)
		return markedTime{}, absent, false
	}
	at, ok = d.timeOfArrival()
	return at, absent, ok
}

// notSought stands for a token that has not been looked for yet.
const notSought = -2

// findEnvelopeTime searches the value round the records only once, however many of them lack a time.
func (d *Decoder) findEnvelopeTime(usualKeys []string) int {
	if d.envelopeTime == notSought {
		d.envelopeTime = d.json.findConfigured(0, d.format.Paths.Time, usualKeys...)
	}
	return d.envelopeTime
}

// timeLikeKey returns the key of a value in a record that may be its time, or "".
// The time of arrival must not be used in place of such a value.
func (s *jsonScanner) timeLikeKey(record int) string {
	const year2001 = 1e9 // in Unix seconds; any finer unit gives a larger number
	for i := record + 1; i < s.end(record); i++ {
		t := &s.tokens[i]
		if t.kind == jsonObject && s.isValueObject(i) {
			i = s.end(i) - 1 // It may have a time of its own.
			continue
		}
		isDate := t.kind == jsonString && looksLikeDate(s.text(i))
		if t.key == "time" || isDate || suggestsTime(t.key) && s.number(i) >= year2001 {
			return t.key
		}
	}
	return ""
}

func suggestsTime(key string) bool {
	return key == "t" || key == "ts" ||
		strings.Contains(key, "time") || strings.Contains(key, "date") || strings.Contains(key, "epoch")
}

func looksLikeDate(text []byte) bool {
	return len(text) >= len("2006-01-02T15:04") && skipDigits(text, 0) == 4 && text[4] == '-' && text[7] == '-'
}

// parseTime reads a date, or a Unix time whose size tells the unit if that is zero.
// A plain decimal number and a date in RFC 3339 allocate nothing.
func parseTime(text []byte, unit time.Duration) (int64, error) {
	if number, ok := parseDecimal(text); ok {
		if unit == 0 {
			unit = timestamp.UnixUnit(float64(number.whole))
		}
		if number.whole < timestamp.Limit/uint64(unit) {
			return number.nanoseconds(unit), nil
		}
	}
	if at, ok := parseRFC3339(text); ok {
		return at, nil
	}
	if unit != 0 && len(text) > 0 && numberLength(text) == len(text) {
		return timestamp.Number(string(text), unit)
	}
	return timestamp.Parse(string(text))
}

// parseRFC3339 reads the usual form of a date, from 1970 up to the last time that can be counted.
func parseRFC3339(text []byte) (int64, bool) {
	const dateLength = len("2006-01-02")
	if len(text) <= dateLength || text[dateLength] != 'T' {
		return 0, false
	}
	var date time.Time
	if err := date.UnmarshalText(text); err != nil {
		return 0, false
	}
	return date.UnixNano(), date.Unix() > 0 && date.Unix() < timestamp.Limit/int64(time.Second)
}

// decimal is whole + fraction/denominator. It keeps a Unix time exact, where a float64 would lose its nanoseconds.
type decimal struct{ whole, fraction, denominator uint64 }

// parseDecimal reads up to 19 digits, which may be followed by a point and up to 9 more.
func parseDecimal(text []byte) (decimal, bool) {
	const maxDigits, maxPlaces = 19, 9
	point := skipDigits(text, 0)
	if point == 0 || point > maxDigits {
		return decimal{}, false
	}
	number := decimal{denominator: 1}
	for _, c := range text[:point] {
		number.whole = 10*number.whole + uint64(c-'0')
	}
	if point == len(text) {
		return number, true
	}
	places := text[point+1:]
	if text[point] != '.' || len(places) > maxPlaces || skipDigits(places, 0) < len(places) {
		return decimal{}, false
	}
	for _, c := range places {
		number.fraction = 10*number.fraction + uint64(c-'0')
		number.denominator *= 10
	}
	return number, true
}

// nanoseconds converts a number of some unit, to the nearest nanosecond.
func (n decimal) nanoseconds(unit time.Duration) int64 {
	scale := uint64(unit)
	return int64(n.whole*scale + (n.fraction*scale+n.denominator/2)/n.denominator)
}
