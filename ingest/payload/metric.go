package payload

import (
	"cmp"
	"slices"
	"strings"
)

// metric is a line of InfluxDB's protocol, or the same in Telegraf's JSON.
// Its measurement and its tags are the decoder's labels.
type metric struct {
	fields  []field
	quality []byte // nil if it states none
}

type field struct {
	key   string
	value float64
}

func (d *Decoder) beginMetric(measurement []byte) {
	d.metric = metric{fields: d.metric.fields[:0]}
	d.labels = append(d.labels[:0], label{"measurement", d.key(measurement)})
}

// isQualityKey reports whether a tag or a field is the metric's quality.
func (d *Decoder) isQualityKey(key string) bool {
	return key == cmp.Or(d.format.Paths.Quality, "quality")
}

// setQuality keeps a copy, which is not nil even if it is empty.
func (m *metric) setQuality(quality []byte) { m.quality = append([]byte{}, quality...) }

func (d *Decoder) addTag(key string, value []byte) {
	switch {
	case len(d.labels) > maxTags:
		d.refusal = errTags
	case d.isQualityKey(key):
		d.metric.setQuality(value)
	default:
		d.scratch = append(d.scratch[:0], "tag."...)
		d.scratch = append(d.scratch, key...)
		placeholder := d.key(d.scratch)
		text := d.key(value[:min(len(value), maxName)])
		d.labels = append(d.labels, label{placeholder, text})
	}
}

// addField takes a field as it is written, and its value as a number or NaN.
func (d *Decoder) addField(key string, text []byte, value float64) {
	switch {
	case len(d.metric.fields) == maxItems:
		d.refusal = errTooMany
	case d.isQualityKey(key):
		d.metric.setQuality(text)
	default:
		d.metric.fields = append(d.metric.fields, field{key, value})
	}
}

// emitMetric emits each of the metric's fields.
func (d *Decoder) emitMetric(at markedTime) {
	var ok bool
	if d.metric.quality != nil {
		at, ok = d.applyQuality(at, d.metric.quality)
	} else {
		at, ok = d.applyQualityToken(at, absent)
	}
	if !ok {
		return
	}
	slices.SortFunc(d.labels, func(a, b label) int { return strings.Compare(a.placeholder, b.placeholder) })
	series := d.seriesName()
	for _, f := range d.metric.fields {
		d.emitFromSeries(series, f.key, reading{at: at, value: f.value})
	}
}

// seriesName joins the measurement and the values of the tags with commas.
func (d *Decoder) seriesName() string {
	d.scratch = d.scratch[:0]
	for i, l := range d.labels {
		if i > 0 {
			d.scratch = append(d.scratch, ',')
		}
		d.scratch = append(d.scratch, l.text...)
	}
	return string(d.scratch)
}
