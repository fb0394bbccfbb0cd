package payload

import (
	"math"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	// senmlVersion is that of RFC 8428. A pack of a later one must not be used.
	senmlVersion = 10
	// senmlAbsolute is the least time that counts from 1970. One below 2²⁸ s counts from now.
	senmlAbsolute = int64(1 << 28 * time.Second)
)

// senmlBase is the base fields, each of which holds until a later record sets it again.
type senmlBase struct {
	name, unit string
	time       int64 // in nanoseconds
	value      float64
}

// readSenML reads a pack of RFC 8428, in JSON. A fault in a base field spoils the whole pack.
func (d *Decoder) readSenML() {
	var base senmlBase
	usable := true
	d.eachRecord("", func(record int) {
		if usable {
			usable = d.readSenMLBase(record, &base)
		}
		if usable {
			d.readSenMLRecord(record, &base)
		}
	})
	if !usable {
		d.out.Samples = d.out.Samples[:0]
		d.out.Units = d.out.Units[:0]
	}
}

// readSenMLBase takes a record's base fields. It reports false if the pack must not be used.
func (d *Decoder) readSenMLBase(record int, base *senmlBase) bool {
	json := &d.json
	for i := range json.children(record) {
		switch key := json.tokens[i].key; key {
		case "bn":
			// One byte over the limit is enough to have the name refused when it is used.
			name := json.text(i)
			base.name = string(name[:min(len(name), maxName+1)])
		case "bu":
			base.unit = unitName(json.text(i))
		case "bv":
			base.value = json.number(i)
		case "bt":
			at, err := parseTime(json.text(i), time.Second)
			if err != nil {
				d.reject(ingest.RejectTime(err))
				return false
			}
			base.time = at
		case "bver":
			if version := json.number(i); version > senmlVersion || math.IsNaN(version) {
				const detail = "the pack is of SenML version %.20s, and only those up to %d are read"
				d.rejectf(ingest.Malformed, detail, json.text(i), senmlVersion)
				return false
			}
		default:
			if strings.HasSuffix(key, "_") {
				const detail = "the pack has the SenML extension %.40q, without which it must not be read"
				d.rejectf(ingest.Malformed, detail, key)
				return false
			}
		}
	}
	return true
}

func (d *Decoder) readSenMLRecord(record int, base *senmlBase) {
	json := &d.json
	// A string, a boolean, data or a sum is a reading that is not a number.
	r := reading{value: math.NaN(), unit: base.unit}
	if value := json.find(record, "v"); value != absent {
		r.value = base.value + json.number(value)
	} else if !json.hasScalar(record, "vs", "vb", "vd", "s") {
		setsBase := json.hasScalar(record, "bn", "bt", "bu", "bv", "bs", "bver")
		if !setsBase || json.hasScalar(record, "n", "t") {
			d.rejectf(ingest.Malformed, "the record has no SenML value")
		}
		return
	}
	if unit := json.find(record, "u"); unit != absent {
		r.unit = unitName(json.text(unit))
	}
	d.scratch = append(d.scratch[:0], base.name...)
	if name := json.find(record, "n"); name != absent {
		d.scratch = append(d.scratch, json.text(name)...)
	}
	if len(d.scratch) == 0 {
		d.rejectf(ingest.Malformed, "the record has no SenML name")
		return
	}
	at, ok := d.senmlTime(record, base.time)
	if !ok {
		return
	}
	r.at = at
	d.labels = append(d.labels[:0], label{"unit", r.unit})
	d.emitFromSeries(r.unit, d.key(d.scratch), r)
}

func (d *Decoder) senmlTime(record int, baseTime int64) (markedTime, bool) {
	at := baseTime
	if own := d.json.find(record, "t"); own != absent {
		offset, err := parseTime(d.json.text(own), time.Second)
		at += offset
		if err == nil && at > timestamp.Limit {
			err = timestamp.ErrTooLate
		}
		if err != nil {
			d.reject(ingest.RejectTime(err))
			return markedTime{}, false
		}
	}
	if at >= senmlAbsolute {
		return markedTime{time: at}, true
	}
	relative, ok := d.timeOfArrival()
	relative.time += max(at, -timestamp.Limit)
	return relative, ok
}
