package payload

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
)

// This file has what the formats in JSON share. A record is an object with the values of one time or one block.

// eachValue scans the message's JSON values in turn, and visits each as token 0.
func (d *Decoder) eachValue(visit func()) {
	err := d.json.eachValue(d.text(), &d.names, func() error {
		visit()
		return d.refusal
	})
	switch {
	case err == nil || d.refusal != nil:
	case isOverLimit(err):
		d.refusal = err
	default:
		d.rejectf(ingest.Malformed, "it is not JSON at byte %d: %v", d.json.position, err)
	}
}

// eachRecord visits the objects of a JSON message, or those at a path in it.
func (d *Decoder) eachRecord(path string, visit func(record int)) {
	d.eachValue(func() {
		d.envelopeTime = notSought
		records := 0
		if path != "" {
			records = d.json.find(0, path)
		}
		if records == absent {
			d.rejectf(ingest.Malformed, "it has no %q, which the option paths.records names", path)
			return
		}
		d.visitRecords(records, visit)
	})
}

// visitRecords visits an object, or the objects in arrays of any depth.
func (d *Decoder) visitRecords(i int, visit func(record int)) {
	if d.refusal != nil {
		return
	}
	switch kind := d.json.tokens[i].kind; kind {
	case jsonObject:
		visit(i)
	case jsonArray:
		for item := range d.json.children(i) {
			d.visitRecords(item, visit)
		}
	default:
		d.rejectf(ingest.Malformed, "a JSON %s stands where an object should", kind)
	}
}

// recordHeader is what a record says of all its values.
type recordHeader struct {
	at    markedTime
	hertz float64 // the sample rate of a waveform block, or zero

	// These are the tokens that say it, and so are not channels. Each may be absent.
	timeToken, qualityToken, rateToken int
}

// readHeader reports false once it has set the record aside.
func (d *Decoder) readHeader(record int, timeKeys []string) (h recordHeader, ok bool) {
	h.rateToken = absent
	h.qualityToken = d.json.findConfigured(record, d.format.Paths.Quality, "quality")
	h.at, h.timeToken, ok = d.recordTime(record, timeKeys)
	if !ok {
		return h, false
	}
	h.at, ok = d.applyQualityToken(h.at, h.qualityToken)
	return h, ok
}

// emitValue emits a record's one value, with its unit. A value that is absent is no reading,
// unless the record's quality says why.
func (d *Decoder) emitValue(name string, record, value int, at markedTime) {
	r := reading{at: at, value: math.NaN(), unit: d.recordUnit(record)}
	if value != absent {
		r.value = d.json.number(value)
	}
	if value != absent || at.mark.Fault() != "" {
		d.emitNamed(name, r)
	}
}

// recordUnit gives the unit that a record states, or "" if it states none.
func (d *Decoder) recordUnit(record int) string {
	unit := d.json.findScalar(record, "unit", "units")
	if unit == absent {
		return ""
	}
	return unitName(d.json.text(unit))
}

// nameKeys are the usual keys of a channel's name, in a record that has one channel.
var nameKeys = []string{"tag", "name", "id", "channel", "sensor", "tagname"}

// recordName gives the name that a record states, or "" if it states none.
// It reports false once it has set the record aside.
func (d *Decoder) recordName(record int) (name string, ok bool) {
	json := &d.json
	path := d.format.Paths.Name
	source := json.findConfigured(record, path, nameKeys...)
	switch {
	case source == absent && path != "":
		d.rejectf(ingest.Malformed, "the record has no %q, which the option paths.name names", path)
		return "", false
	case source == absent:
		return "", true
	case path != "":
		return d.key(json.text(source)), true
	}
	name = d.key(json.text(source))
	for _, key := range nameKeys {
		other := json.findScalar(record, key)
		if other != absent && d.key(json.text(other)) != name {
			const detail = "either %q or %q may name the channel; choose with the option paths.name"
			d.rejectf(ingest.Ambiguous, detail, json.tokens[source].key, key)
			return "", false
		}
	}
	return name, true
}
