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
	// A time below 2²⁸ s counts from now.
	senmlAbsolute = int64(1 << 28 * time.Second)
)

// senmlBase is the base fields, each of which holds until a later record sets it again.
type senmlBase struct {
	name, unit string
	time       int64
	value      float64
	unusable   bool // the pack cannot be read on
}

func (d *Decoder) readSenML() {
	var base senmlBase
	d.eachRecord("", func(record int) {
		if base.unusable = base.unusable || !d.readSenMLBase(record, &base); !base.unusable {
			d.readSenMLRecord(record, &base)
		}
	})
	if base.unusable {
		d.out.Samples, d.out.Units = d.out.Samples[:0], d.out.Units[:0]
	}
}

func (d *Decoder) readSenMLBase(record int, base *senmlBase) bool {
	t := &d.tape
	for i := range t.inside(record) {
		var err error
		switch key := t.tokens[i].key; {
		case key == "bn":
			name := t.text(i)
			base.name = string(name[:min(len(name), maxName+1)])
		case key == "bu":
			base.unit = unitName(t.text(i))
		case key == "bv":
			base.value = t.number(i)
		case key == "bt":
			base.time, err = parseTime(t.text(i), time.Second)
		case key == "bver" && !(t.number(i) <= senmlVersion):
			d.rejectf(ingest.Malformed, "the pack is of SenML version %.20s, and only those up to %d are read", t.text(i), senmlVersion)
			return false
		case strings.HasSuffix(key, "_"):
			d.rejectf(ingest.Malformed, "the pack has the SenML extension %.40q, without which it must not be read", key)
			return false
		}
		if err != nil {
			d.reject(ingest.RejectTime(err))
			return false
		}
	}
	return true
}

func (d *Decoder) readSenMLRecord(record int, base *senmlBase) {
	t := &d.tape
	r := reading{value: math.NaN(), unit: base.unit}
	if value := t.find(record, "v"); value != absent {
		r.value = base.value + t.number(value)
	} else if t.pick(record, "", "vs", "vb", "vd", "s") == absent {
		if t.pick(record, "", "n", "t") != absent || t.pick(record, "", "bn", "bt", "bu", "bv", "bs", "bver") == absent {
			d.rejectf(ingest.Malformed, "the record has no SenML value")
		}
		return
	}
	if unit := t.find(record, "u"); unit != absent {
		r.unit = unitName(t.text(unit))
	}
	name := d.names.scratch[:0]
	name = append(name, base.name...)
	if own := t.find(record, "n"); own != absent {
		name = append(name, t.text(own)...)
	}
	if d.names.scratch = name; len(name) == 0 {
		d.rejectf(ingest.Malformed, "the record has no SenML name")
		return
	}
	var ok bool
	if r.moment, ok = d.senmlTime(record, base.time); ok {
		d.labels = append(d.labels[:0], label{"unit", r.unit})
		d.emitFrom(r.unit, d.key(name), r)
	}
}

func (d *Decoder) senmlTime(record int, at int64) (moment, bool) {
	if own := d.tape.find(record, "t"); own != absent {
		offset, err := parseTime(d.tape.text(own), time.Second)
		if at += offset; err == nil && at > timestamp.Limit {
			err = timestamp.ErrTooLate
		}
		if err != nil {
			d.reject(ingest.RejectTime(err))
			return moment{}, false
		}
	}
	if at >= senmlAbsolute {
		return moment{time: at}, true
	}
	now, ok := d.arrival()
	now.time += max(at, -timestamp.Limit)
	return now, ok
}
