package payload

import "github.com/pipewarden/pipewarden/ingest"

// readTelegraf reads metrics in Telegraf's JSON, alone or in batches.
func (d *Decoder) readTelegraf() {
	d.eachRecord("", func(record int) {
		if batch := d.json.find(record, "metrics"); d.json.is(batch, jsonArray) {
			d.visitRecords(batch, d.readTelegrafMetric)
		} else {
			d.readTelegrafMetric(record)
		}
	})
}

func (d *Decoder) readTelegrafMetric(record int) {
	json := &d.json
	name := json.find(record, "name")
	fields := json.find(record, "fields")
	if name == absent || !json.is(fields, jsonObject) {
		d.rejectf(ingest.Malformed, `the metric lacks its "name" or its "fields"`)
		return
	}
	d.beginMetric(json.text(name))
	if tags := json.find(record, "tags"); json.is(tags, jsonObject) {
		for i := range json.children(tags) {
			d.addTag(json.tokens[i].key, json.text(i))
		}
	}
	for i := range json.children(fields) {
		if !json.is(i, jsonNull) {
			d.addField(json.tokens[i].key, json.text(i), json.number(i))
		}
	}
	if at, _, ok := d.recordTime(record, timeKeys); ok {
		d.emitMetric(at)
	}
}
