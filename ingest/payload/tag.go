package payload

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
)

// valueKeys are the usual keys of the value, in a record that has one.
var valueKeys = []string{"value", "v", "val"}

// readTags reads records that each hold one value.
func (d *Decoder) readTags() { d.eachRecord(d.format.Paths.Records, d.readTag) }

func (d *Decoder) readTag(record int) {
	json := &d.json
	paths := &d.format.Paths
	value := json.findConfigured(record, paths.Value, valueKeys...)
	if value == absent && !json.hasNull(record) {
		const detail = "the record has no value; name its key with the option paths.value, " +
			"or an array of records with paths.records"
		d.rejectf(ingest.Malformed, detail)
		return
	}
	if paths.Name == "" && json.evidentFormat(record) == SenML {
		const detail = "if the record is not SenML, name the key of its channel with the option paths.name"
		d.rejectf(ingest.Ambiguous, detail)
		return
	}
	name, ok := d.recordName(record)
	if !ok {
		return
	}
	at, _, ok := d.recordTime(record, tagTimeKeys)
	if !ok {
		return
	}
	at, ok = d.applyQualityToken(at, json.findConfigured(record, paths.Quality, qualityKeys...))
	if ok {
		d.emitValue(name, record, value, at)
	}
}

// hasNull reports whether a record holds a null at any depth.
func (s *jsonScanner) hasNull(record int) bool {
	return slices.ContainsFunc(s.tokens[record:s.end(record)], func(t token) bool { return t.kind == jsonNull })
}
