package payload

import (
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// moment is a sample's time, and what its record says of it.
type moment struct {
	time int64
	mark ingest.Mark
}

// arrival is the moment of a record with no time. Like the others, it reports false once it has set the record aside.
func (d *Decoder) arrival() (moment, bool) {
	if d.message.Retained {
		d.rejectf(ingest.BadTime, "it has no time, and the broker retained it, so its age is unknown")
		return moment{}, false
	}
	return moment{d.stamp, ingest.Untimed}, true
}

func (d *Decoder) readTime(b []byte) (moment, bool) {
	at, err := parseTime(b, d.format.TimeUnit)
	if err != nil {
		d.reject(ingest.RejectTime(err))
	}
	return moment{time: at}, err == nil
}

// parseTime reads a date, or a Unix time whose size tells the unit if that is zero. The usual spellings allocate nothing.
func parseTime(b []byte, unit time.Duration) (int64, error) {
	if whole, fraction, places, ok := splitDecimal(b); ok && places <= 9 {
		if unit == 0 {
			unit = timestamp.UnixUnit(float64(whole))
		}
		if scale := uint64(unit); whole < timestamp.Limit/scale {
			return int64(whole*scale + (fraction*scale+tens[places]/2)/tens[places]), nil
		}
	}
	var date time.Time
	if len(b) > 10 && b[10] == 'T' && date.UnmarshalText(b) == nil && date.Unix() > 0 && date.Unix() < timestamp.Limit/int64(time.Second) {
		return date.UnixNano(), nil
	}
	if unit != 0 && len(b) > 0 && numberLength(b) == len(b) {
		return timestamp.Number(string(b), unit)
	}
	return timestamp.Parse(string(b))
}

// The usual keys of a time, best first.
var (
	timeKeys    = []string{"time", "timestamp", "ts", "datetime"}
	tagTimeKeys = []string{"time", "timestamp", "ts", "datetime", "t"}
	startKeys   = []string{"start", "t0", "time", "timestamp", "ts", "datetime"}
)

// recordTime gives a JSON record's time, or that of the message round it, and the token that held it.
func (d *Decoder) recordTime(record int, usual []string) (at moment, source int, ok bool) {
	t, path := &d.tape, d.format.Paths.Time
	if source = t.pick(record, path, usual...); source == absent && record != 0 {
		source = d.envelopeTime(usual)
	}
	switch {
	case source != absent:
		at, ok = d.readTime(t.text(source))
	case path != "":
		d.rejectf(ingest.BadTime, "the record has no %q, which the option paths.time names", path)
	default:
		if key := t.timeLike(record); key != "" {
			d.rejectf(ingest.Ambiguous, "the record has no usable %q, but %.80q looks like a time; name the right key with the option paths.time", usual[0], key)
		} else {
			at, ok = d.arrival()
		}
	}
	return at, source, ok
}

// envelopeTime searches once for each message, however many records lack a time.
func (d *Decoder) envelopeTime(usual []string) int {
	if d.tape.envelope == 0 {
		d.tape.envelope = d.tape.pick(0, d.format.Paths.Time, usual...)
	}
	return d.tape.envelope
}

// timeLike returns the key of a value in a record that may be its time, which arrival must then not replace.
func (t *tape) timeLike(record int) string {
	const year2001 = 1e9
	for i := record + 1; i < int(t.tokens[record].next); i++ {
		k := &t.tokens[i]
		if k.kind == object && t.isReading(i) {
			i = int(k.next) - 1 // it may have a time of its own
			continue
		}
		named := k.key == "t" || k.key == "ts" || strings.Contains(k.key, "time") || strings.Contains(k.key, "date") || strings.Contains(k.key, "epoch")
		content := t.text(i)
		dated := k.kind == text && len(content) >= 16 && skipDigits(content, 0) == 4 && content[4] == '-' && content[7] == '-'
		if k.key == "time" || dated || named && t.number(i) >= year2001 {
			return k.key
		}
	}
	return ""
}
