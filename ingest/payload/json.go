package payload

import "github.com/pipewarden/pipewarden/ingest"

// readJSON reads records whose keys are the names of channels.
func (d *Decoder) readJSON() {
	d.eachRecord(d.format.Paths.Records, func(record int) {
		if d.format.Paths.Values == "" && d.json.evidentFormat(record) != JSON {
			d.rejectf(ingest.Malformed, "the record is not a set of channels")
			return
		}
		if header, ok := d.readHeader(record, timeKeys); ok {
			d.readChannels(record, &header)
		}
	})
}

// readChannels reads the members of a record, or of the object in it that the option paths.values names.
func (d *Decoder) readChannels(record int, header *recordHeader) {
	channels := record
	if path := d.format.Paths.Values; path != "" {
		channels = d.json.find(record, path)
		if !d.json.is(channels, jsonObject) {
			d.rejectf(ingest.Malformed, "the record has no object %q, which the option paths.values names", path)
			return
		}
	}
	d.keyPath = d.keyPath[:0]
	d.readMembers(channels, header)
}

// readMembers reads each member of an object as a channel. A nested value is named by its keys, joined with dots.
func (d *Decoder) readMembers(parent int, header *recordHeader) {
	json := &d.json
	prefixLength := len(d.keyPath)
	for i := range json.children(parent) {
		member := &json.tokens[i]
		inHeader := i == header.timeToken || i == header.qualityToken || i == header.rateToken
		if inHeader || member.kind == jsonNull || d.refusal != nil {
			continue
		}
		name := member.key
		if prefixLength > 0 || member.kind == jsonObject {
			d.keyPath = append(d.keyPath[:prefixLength], name...)
			name = d.key(d.keyPath)
		}
		switch {
		case member.kind.isScalar():
			if channel, ok := d.channel(name); ok {
				d.emit(channel, reading{at: header.at, value: json.number(i)})
			}
		case member.kind == jsonArray && header.hertz > 0:
			d.emitBlock(name, i, header, "")
		case member.kind == jsonArray:
			const detail = "%.80q is an array; set format: waveform if it holds samples, " +
				"paths.records if it holds records, or paths.values to pass it over"
			d.rejectf(ingest.Ambiguous, detail, name)
		case json.isValueObject(i):
			d.readValueObject(name, i, header.at)
		default:
			d.keyPath = append(d.keyPath, '.')
			d.readNested(i, *header)
		}
	}
}

// readNested lets an object's own time and quality stand for the values in it.
func (d *Decoder) readNested(object int, header recordHeader) {
	json := &d.json
	ok := true
	if own := json.findScalar(object, timeKeys...); own != absent && d.format.Paths.Time == "" {
		header.timeToken = own
		header.at, ok = d.replaceTime(header.at, own)
	}
	if own := json.findScalar(object, "quality"); ok && own != absent && own != header.qualityToken {
		header.qualityToken = own
		header.at, ok = d.applyQuality(header.at, json.text(own))
	}
	if ok {
		d.readMembers(object, &header)
	}
}

// isValueObject reports whether an object is one value with its particulars, and not a set of channels.
func (s *jsonScanner) isValueObject(object int) bool {
	for i := range s.children(object) {
		if member := &s.tokens[i]; member.key == "value" && member.kind.isScalar() {
			return true
		}
	}
	return false
}

// readValueObject reads one value, which may have its own time, quality, mark and unit.
func (d *Decoder) readValueObject(name string, object int, at markedTime) {
	json := &d.json
	ok := true
	if own := json.findScalar(object, tagTimeKeys...); own != absent {
		at, ok = d.replaceTime(at, own)
	}
	if quality := json.findScalar(object, qualityKeys...); ok && quality != absent {
		at, ok = d.applyQuality(at, json.text(quality))
	}
	if mark := json.find(object, "mark"); ok && mark != absent {
		at.mark, ok = d.readMark(json.text(mark))
	}
	doubted := json.findScalar(object, "doubted")
	if at.mark == 0 && doubted != absent && string(json.text(doubted)) == "true" {
		at.mark = ingest.Doubted
	}
	if ok {
		d.emitValue(name, object, json.find(object, "value"), at)
	}
}

// readMark reads what [ingest.AppendJSON] wrote of a forwarded sample's mark.
func (d *Decoder) readMark(name []byte) (ingest.Mark, bool) {
	for mark := ingest.Untimed; mark.String() != ""; mark++ {
		if mark.String() == string(name) {
			return mark, true
		}
	}
	d.rejectf(ingest.Malformed, "%.40q is not a mark", name)
	return 0, false
}
