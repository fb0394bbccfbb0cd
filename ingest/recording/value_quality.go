package recording

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// verdict is what a quality says of its value.
type verdict uint8

const (
	undecided verdict = iota
	good
	bad
)

var (
	goodWord = regexp.MustCompile(`^(?i)(good|gut|ok|okay|valid|normal|true|no ?error|success)`)
	// badWord matches what historians write in place of a value, or beside one that they disown.
	badWord = regexp.MustCompile(`^(?i)(bad|uncertain|questionable|invalid|schlecht|ungültig|i/o timeout|` +
		`comm? ?fail|no data|no sample|no result|not connect|shutdown|scan off|intf shut|pt created|configure|` +
		`calc failed|out of serv|over ?range|under ?range|arc off-line|unit down|sensor fail)`)
)

// qualityOf gives a column's quality in the current row, which is empty if it has none.
func (r *reader) qualityOf(column *valueColumn) []byte {
	if column.qualityField == noField {
		return nil
	}
	return r.fields[column.qualityField]
}

// hasGoodQuality reports whether the source vouches for a column's value in the current row.
func (r *reader) hasGoodQuality(column *valueColumn) (bool, error) {
	text := r.qualityOf(column)
	if len(text) == 0 {
		return true, nil
	}
	if given := r.file.options.goodQuality; given != nil {
		isText := func(code string) bool { return strings.EqualFold(strings.TrimSpace(code), string(text)) }
		return slices.ContainsFunc(given, isText), nil
	}
	// GOODGAIN
	if bytes.EqualFold(text, []byte("good")) {
		return true, nil
	}
	if column.qualityIsStatus {
		return !badWord.Match(text), nil
	}
	code, isCode := qualityCode(text)
	if !isCode {
		// A number that is not whole is a measurement, such as the quality of steam.
		return goodWord.Match(text) || isNumber(string(text)), nil
	}
	if own, _ := judgeCode(code); own != undecided {
		return own == good, nil
	}
	if r.zeroQuality == undecided {
		var err error
		r.zeroQuality, err = r.judgeZero()
		if err != nil {
			return false, err
		}
	}
	return code == 0 && r.zeroQuality == good, nil
}

// qualityCode reads a whole number that words may follow, such as 192, 0x80000000 or "0 (Good)".
// A negative one is taken as the same 32 bits without a sign.
func qualityCode(text []byte) (uint32, bool) {
	if len(text) == 0 || text[0] != '-' && (text[0] < '0' || text[0] > '9') {
		return 0, false
	}
	number, _, _ := bytes.Cut(bytes.TrimSuffix(text, []byte(".0")), []byte(" "))
	code, err := strconv.ParseInt(string(number), 0, 64)
	return uint32(code), err == nil
}

// judgeCode judges the numbers that quality columns hold. OPC DA calls 192 to 255 good, some
// historians give 100 per cent, and OPC UA sets one of the top two bits for all that is not good.
// It also says what the code implies of 0, which is bad in the first two and good in the last.
func judgeCode(code uint32) (own, ofZero verdict) {
	switch {
	case code >= 192 && code <= 255 || code == 100:
		return good, bad
	case code >= 1<<30:
		return bad, good
	case code <= 1:
		return undecided, undecided
	}
	return bad, undecided
}

// judgeZero finds out from the file's other codes what a quality of 0 means.
func (r *reader) judgeZero() (verdict, error) {
	ofZero := undecided
	var otherCode string
	err := r.scanFile(func(scan *reader) bool {
		for i := range scan.valueColumns {
			text := scan.qualityOf(&scan.valueColumns[i])
			code, isCode := qualityCode(text)
			if !isCode || code == 0 {
				continue
			}
			otherCode = string(text)
			_, ofZero = judgeCode(code)
			if ofZero != undecided {
				return true
			}
		}
		return false
	})
	switch {
	case err != nil || ofZero != undecided:
		return ofZero, err
	case otherCode != "":
		return undecided, refuse("the qualities 0 and 1 are good in some historians and bad in others, "+
			"and this file's %s does not settle it; %s", otherCode, askFor("good_quality", "CODE"))
	}
	r.file.addDoubt("quality", "every quality is 0, which is taken as good; to confirm it, %s",
		askFor("good_quality", "0"))
	return good, nil
}
