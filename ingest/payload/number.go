package payload

import (
	"bytes"
	"math"
	"strconv"

	"github.com/pipewarden/pipewarden/ingest"
)

// longestWord bounds, in bytes, a text that may stand in place of a number, as "I/O Timeout" does.
const longestWord = 64

// otherFormats are bytes that show a message to be JSON, line protocol or protobuf.
const otherFormats = "{[=\n\x08\x12"

// readNumber reads a message that is one bare number.
func (d *Decoder) readNumber() {
	body := bytes.Trim(d.text(), `"`)
	value := parseNumber(body)
	isWord := len(body) > 0 && len(body) <= longestWord && !bytes.ContainsAny(body, otherFormats)
	if math.IsNaN(value) && !isWord {
		d.rejectf(ingest.Malformed, "it is not a bare number")
		return
	}
	at, ok := d.timeOfArrival()
	if ok && string(body) != "null" {
		d.emitNamed("", reading{at: at, value: value})
	}
}

// parseNumber gives NaN for anything but a decimal number or an infinity.
func parseNumber(text []byte) float64 {
	// Go's own syntax also allows hexadecimal and underscores.
	if bytes.ContainsAny(text, "xX_") {
		return math.NaN()
	}
	return parseFloat(text)
}

// parseFloat gives NaN for a text that is no number, or is one too large for a float64.
func parseFloat(text []byte) float64 {
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}
