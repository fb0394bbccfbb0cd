package payload

import (
	"bytes"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// qualityKeys are the usual keys of the quality, in a record that has one value.
var qualityKeys = []string{"quality", "q", "status", "statuscode"}

// goodCode is the quality "good" in OPC DA and in Sparkplug B.
const goodCode = "192"

// applyQuality marks a value's time if its quality is bad.
// If the quality could mean either, it sets the value aside and reports false.
func (d *Decoder) applyQuality(at markedTime, quality []byte) (markedTime, bool) {
	var good bool
	switch {
	case len(d.format.Good) > 0:
		good = slices.ContainsFunc(d.format.Good, func(g string) bool { return strings.EqualFold(g, string(quality)) })
	case isPlainlyGood(quality):
		good = true
	case !isPlainlyBad(quality):
		const detail = "the quality %.40q may be good or bad (0 is good in OPC UA, and bad in OPC DA); " +
			"list the good ones with the option good"
		d.rejectf(ingest.Ambiguous, detail, quality)
		return at, false
	}
	if !good {
		at.mark = ingest.Disowned
	}
	return at, true
}

// applyQualityToken is applyQuality for a token, which may be absent unless the option paths.quality names it.
func (d *Decoder) applyQualityToken(at markedTime, quality int) (markedTime, bool) {
	if quality != absent {
		return d.applyQuality(at, d.json.text(quality))
	}
	if path := d.format.Paths.Quality; path != "" {
		d.rejectf(ingest.Malformed, "the record has no %q, which the option paths.quality names", path)
		return at, false
	}
	return at, true
}

func isPlainlyGood(quality []byte) bool {
	return startsWith(quality, "good") ||
		equalsAny(quality, "ok", "true", "valid", goodCode) ||
		bytes.Contains(quality, []byte("StatusGood"))
}

func isPlainlyBad(quality []byte) bool {
	return startsWith(quality, "bad") ||
		startsWith(quality, "uncertain") ||
		equalsAny(quality, "false", "invalid", "stale", "error", "fault", "questionable")
}

// startsWith reports whether a text starts with an ASCII word, in any letter case.
func startsWith(text []byte, word string) bool {
	return len(text) >= len(word) && equalsAny(text[:len(word)], word)
}
