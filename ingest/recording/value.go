package recording

import (
	"math"
	"slices"
	"strconv"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// usualNoData are what loggers write for no reading. −999 is not among them, as it is an everyday strain.
var usualNoData = []float64{-9999, -9999.9, -9999.99, -99999, -999999, -1000000}

// valueColumn says where a row holds a channel's sample.
type valueColumn struct {
	channel      string // as [ingest.ChannelKey] gives it
	field        int
	time         *timeColumn
	qualityField int // or noField
	// A row's "status" may be about something else than its values, so only a word for bad counts in it.
	qualityIsStatus bool
}

// readValue gives a field as a number, or NaN, and marks it if its source says that it is bad.
func (r *reader) readValue(text []byte, goodQuality bool) (value float64, mark ingest.Mark, err error) {
	// Trying a plain number first saves 60% of the CPU time of `assess` on a file of 16 channels.
	value, isPlain := delimited.Plain(text, r.decimal.char)
	if !isPlain {
		value, err = r.readSpelledValue(text, goodQuality)
	}
	if slices.Contains(r.noData, value) && !math.IsInf(value, 0) { // Only a finite number can be such a code.
		value = math.NaN()
	}
	if !goodQuality || math.IsNaN(value) && badWord.Match(text) {
		mark = ingest.Disowned
	}
	return value, mark, err
}

// readSpelledValue reads a number in any spelling, and learns the decimal mark from it.
// A value of bad quality must not settle the mark or contradict it, so it is not read.
func (r *reader) readSpelledValue(text []byte, goodQuality bool) (float64, error) {
	number, ok := delimited.ParseNumber(string(text))
	if ok && goodQuality {
		return r.applyDecimalMark(number, text)
	}
	if value, err := strconv.ParseFloat(string(text), 64); err == nil && math.IsInf(value, 0) {
		return value, nil
	}
	return math.NaN(), nil
}
