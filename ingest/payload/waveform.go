package payload

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	// A block's sample rate must lie between these, in Hz.
	minRate, maxRate = 1e-6, 1e9
	// rateTolerance is the share by which a block's rate may differ from the configured one.
	rateTolerance = 1e-3
)

var (
	rateKeys = []string{"rate", "sample_rate", "samplerate", "sampling_rate", "fs", "hz"}
	// blockKeys hold the samples of a block that has one channel, named beside it or by the topic.
	blockKeys = []string{"values", "samples", "data", "y"}
)

// readWaveforms reads records that hold arrays of evenly spaced samples.
func (d *Decoder) readWaveforms() { d.eachRecord(d.format.Paths.Records, d.readWaveform) }

func (d *Decoder) readWaveform(record int) {
	header, ok := d.readHeader(record, startKeys)
	if !ok {
		return
	}
	header.hertz, header.rateToken, ok = d.recordRate(record)
	if !ok {
		return
	}
	if header.timeToken == absent {
		// A block is sent once its last sample is taken, so it began before its arrival.
		duration := float64(d.json.longestArray(record)-1) * 1e9 / header.hertz
		header.at.time -= int64(min(duration, timestamp.Limit))
	}
	block := d.findSingleBlock(record)
	if block == absent {
		d.readChannels(record, &header)
		return
	}
	if name, ok := d.recordName(record); ok {
		d.emitBlock(name, block, &header, d.recordUnit(record))
	}
}

// findSingleBlock finds the array of a record that has one channel.
func (d *Decoder) findSingleBlock(record int) int {
	keys := blockKeys
	if d.format.Paths.Values != "" {
		keys = []string{d.format.Paths.Values}
	}
	for _, key := range keys {
		if i := d.json.find(record, key); d.json.is(i, jsonArray) {
			return i
		}
	}
	return absent
}

// longestArray is the number of tokens in a record's longest array, and at least 1.
func (s *jsonScanner) longestArray(record int) int {
	longest := 1
	for i := record; i < s.end(record); i++ {
		if s.is(i, jsonArray) {
			longest = max(longest, s.end(i)-i-1)
		}
	}
	return longest
}

// recordRate gives a block's sample rate, and the token that states a rate or an interval.
// It reports false once it has set the record aside.
func (d *Decoder) recordRate(record int) (hertz float64, source int, ok bool) {
	json := &d.json
	configured := d.format.SampleRate
	hertz = configured
	source = json.findConfigured(record, d.format.Paths.Rate, rateKeys...)
	if source != absent {
		hertz = json.number(source)
	} else {
		source = json.findScalar(record, "dt")
		if source != absent && configured == 0 {
			hertz = 1 / json.number(source)
		}
	}
	inRange := hertz >= minRate && hertz <= maxRate // It is false for NaN.
	switch {
	case source == absent && configured == 0:
		const detail = "the block states no rate; name its key with the option paths.rate, or give sample_rate"
		d.rejectf(ingest.Ambiguous, detail)
	case !inRange:
		d.rejectf(ingest.Malformed, "%g Hz is not a block's rate", hertz)
	case configured != 0 && math.Abs(hertz/configured-1) > rateTolerance:
		d.rejectf(ingest.Ambiguous, "the block states %g Hz, and the option sample_rate %g Hz", hertz, configured)
	default:
		ok = true
	}
	return hertz, source, ok
}

// emitBlock emits the items of an array, from the header's time on and at its rate.
func (d *Decoder) emitBlock(name string, block int, header *recordHeader, unit string) {
	json := &d.json
	r := reading{at: header.at, unit: unit}
	count := 0
	for i := range json.children(block) {
		// Each time is worked out from the start, so that a rate such as 3 Hz gathers no error.
		offset := math.Round(float64(count) * 1e9 / header.hertz)
		count++
		switch kind := json.tokens[i].kind; {
		case !kind.isScalar():
			d.rejectf(ingest.Malformed, "%.80q holds an %s where a sample should be", name, kind)
			return
		case offset > timestamp.Limit || header.at.time+int64(offset) > timestamp.Limit:
			d.reject(ingest.RejectTime(timestamp.ErrTooLate))
			return
		case kind != jsonNull:
			r.at.time = header.at.time + int64(offset)
			r.value = json.number(i)
			d.emitNamed(name, r)
		}
	}
}
