package payload

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

var (
	rateKeys = []string{"rate", "sample_rate", "samplerate", "sampling_rate", "fs", "hz"}
	// blockKeys hold the samples of a block that has one channel, named beside it or by the topic.
	blockKeys = []string{"values", "samples", "data", "y"}
)

func (d *Decoder) readWaveforms() {
	t := &d.tape
	d.eachRecord(d.format.Paths.Records, func(record int) {
		h, ok := d.readHeading(record, startKeys)
		if !ok || !d.readRate(record, &h) {
			return
		}
		if h.time == absent { // a block is sent once its last sample is taken
			h.moment.time -= int64(min(float64(t.longestArray(record)-1)*1e9/h.hertz, timestamp.Limit))
		}
		block := d.loneBlock(record)
		if block == absent {
			d.readValues(record, &h)
			return
		}
		if name, ok := d.recordName(record); ok {
			d.emitBlock(name, block, &h, d.unitIn(record))
		}
	})
}

func (d *Decoder) loneBlock(record int) int {
	keys := blockKeys
	if d.format.Paths.Values != "" {
		keys = []string{d.format.Paths.Values}
	}
	for _, key := range keys {
		if i := d.tape.find(record, key); d.tape.is(i, array) {
			return i
		}
	}
	return absent
}

func (t *tape) longestArray(record int) int {
	longest := 1
	for i := record; i < int(t.tokens[record].next); i++ {
		if t.is(i, array) {
			longest = max(longest, int(t.tokens[i].next)-i-1)
		}
	}
	return longest
}

func (d *Decoder) readRate(record int, h *heading) bool {
	t, stated := &d.tape, d.format.SampleRate
	if h.rate = t.pick(record, d.format.Paths.Rate, rateKeys...); h.rate != absent {
		h.hertz = t.number(h.rate)
	} else if h.rate = t.pick(record, "", "dt"); h.rate != absent && stated == 0 {
		h.hertz = 1 / t.number(h.rate)
	} else {
		h.hertz = stated
	}
	switch {
	case h.rate == absent && stated == 0:
		d.rejectf(ingest.Ambiguous, "the block states no rate; name its key with the option paths.rate, or give sample_rate")
	case !(h.hertz >= 1e-6 && h.hertz <= 1e9):
		d.rejectf(ingest.Malformed, "%g Hz is not a block's rate", h.hertz)
	case stated != 0 && math.Abs(h.hertz/stated-1) > 1e-3:
		d.rejectf(ingest.Ambiguous, "the block states %g Hz, and the option sample_rate %g Hz", h.hertz, stated)
	default:
		return true
	}
	return false
}

func (d *Decoder) emitBlock(name string, block int, h *heading, unit string) {
	t, r, count := &d.tape, reading{moment: h.moment, unit: unit}, 0.0
	for i := range t.inside(block) {
		// Each time is worked out from the start, so that a rate such as 3 Hz gathers no error.
		offset := math.Round(count * 1e9 / h.hertz)
		switch count++; {
		case t.tokens[i].kind >= object:
			d.rejectf(ingest.Malformed, "%.80q holds an %s where a sample should be", name, kindNames[t.tokens[i].kind])
			return
		case offset > timestamp.Limit || h.moment.time+int64(offset) > timestamp.Limit:
			d.reject(ingest.RejectTime(timestamp.ErrTooLate))
			return
		case t.tokens[i].kind != null:
			r.time, r.value = h.moment.time+int64(offset), t.number(i)
			d.emitNamed(name, r)
		}
	}
}
