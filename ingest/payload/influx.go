package payload

import (
	"bytes"
	"math"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/pipewarden/pipewarden/ingest"
)

// maxFaultyLines ends the reading of a message. For each error the library counts the lines
// from the start, so a flood of errors would take quadratic time.
const maxFaultyLines = 100

// readLines reads InfluxDB's line protocol.
func (d *Decoder) readLines() {
	body := d.text()
	// Some JSON is also a valid line.
	if len(body) == 0 || looksLikeJSON(body) {
		d.rejectf(ingest.Malformed, "it is not line protocol")
		return
	}
	lines := lineprotocol.NewDecoderWithBytes(body)
	faults := 0
	for count := 0; d.refusal == nil && lines.Next(); count++ {
		if count == maxItems {
			d.refusal = errTooMany
			return
		}
		if err := d.readLine(lines); err != nil {
			d.rejectf(ingest.Malformed, "it is not line protocol: %.200v", err)
			faults++
		}
		if faults == maxFaultyLines {
			d.rejectf(ingest.Malformed, "after %d faulty lines, the rest are not read", maxFaultyLines)
			return
		}
	}
}

// readLine emits nothing of a line that has a fault.
func (d *Decoder) readLine(lines *lineprotocol.Decoder) error {
	measurement, err := lines.Measurement()
	if err != nil {
		return err
	}
	d.beginMetric(measurement)
	if err := d.readLineTags(lines); err != nil {
		return err
	}
	if err := d.readLineFields(lines); err != nil {
		return err
	}
	stamp, err := lines.TimeBytes()
	if err != nil {
		return err
	}
	if at, ok := d.lineTime(stamp); ok {
		d.emitMetric(at)
	}
	return nil
}

func (d *Decoder) readLineTags(lines *lineprotocol.Decoder) error {
	for d.refusal == nil {
		key, value, err := lines.NextTag()
		if err != nil || key == nil {
			return err
		}
		d.addTag(d.key(key), value)
	}
	return nil
}

func (d *Decoder) readLineFields(lines *lineprotocol.Decoder) error {
	for d.refusal == nil {
		key, kind, text, err := lines.NextFieldBytes()
		if err != nil || key == nil {
			return err
		}
		value := math.NaN()
		if kind != lineprotocol.Bool {
			value = parseNumber(bytes.TrimSpace(text))
		}
		d.addField(d.key(key), text, value)
	}
	return nil
}

func (d *Decoder) lineTime(stamp []byte) (markedTime, bool) {
	if stamp == nil {
		return d.timeOfArrival()
	}
	return d.readTime(stamp)
}
