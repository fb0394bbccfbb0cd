package delimited

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const (
	// exactDigits is how many digits a float64 always holds exactly.
	exactDigits     = 15
	maxNumberLength = 400
)

var (
	powersOfTen = [exactDigits + 1]float64{
		1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
	}
	typesetSigns = strings.NewReplacer("−", "-", "–", "-", "’", "'")
	// withThousands matches a number with thousands separators, by its decimal mark.
	// With a point, the digits may also be grouped in pairs, as in India.
	withThousands = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:[,' ]\d{3})+|(?:,\d\d)+,\d{3})(?:\.\d*)?$`),
		',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?$`),
	}
)

func isDigit(b byte) bool { return b-'0' < 10 }

func isSign(b byte) bool { return b == '-' || b == '+' }

// Plain reads a text that is just a number, such as -12.5 or 1e-3, exactly as strconv.ParseFloat would.
// The decimal mark is a point or a comma. With a mark of 0, the number must have none.
// For any other text it reports false, and gives the number that the text starts with, or 0.
func Plain(text []byte, mark byte) (value float64, ok bool) {
	if len(text) == 0 {
		return 0, false
	}
	start := 0
	if isSign(text[0]) {
		start = 1
	}
	mantissa, end := readDigits(text, start, 0)
	digits := end - start
	decimals := 0
	if end < len(text) && text[end] == mark && mark != 0 {
		start = end + 1
		mantissa, end = readDigits(text, start, mantissa)
		decimals = end - start
		digits += decimals
	}
	if digits == 0 {
		return 0, false
	}
	exponent := exponentLength(text[end:])
	end += exponent
	if digits > exactDigits || exponent > 0 {
		value, ok = parseFloat(text[:end])
		return value, ok && end == len(text)
	}
	// The quotient of two exact float64s is rounded once, and so is what strconv gives.
	// Working it out here saves a quarter of the CPU time of `assess` on a file of 16 channels.
	value = float64(mantissa) / powersOfTen[decimals]
	if text[0] == '-' {
		value = -value
	}
	return value, end == len(text)
}

// readDigits appends the digits at text[start:] to a mantissa, and says where they end.
func readDigits(text []byte, start int, mantissa int64) (int64, int) {
	end := start
	for ; end < len(text) && isDigit(text[end]); end++ {
		mantissa = mantissa*10 + int64(text[end]-'0')
	}
	return mantissa, end
}

// exponentLength is the length of the exponent, such as "e-3", that a text starts with. Its digits may be missing.
func exponentLength(text []byte) int {
	if len(text) == 0 || text[0] != 'e' && text[0] != 'E' {
		return 0
	}
	start := 1
	if len(text) > 1 && isSign(text[1]) {
		start = 2
	}
	_, end := readDigits(text, start, 0)
	return end
}

// parseFloat hands a number with either decimal mark to strconv.
func parseFloat(text []byte) (float64, bool) {
	var buffer [32]byte // on the stack, so that a number of usual length allocates nothing
	number := append(buffer[:0], text...)
	if comma := bytes.IndexByte(number, ','); comma >= 0 {
		number[comma] = '.'
	}
	value, err := strconv.ParseFloat(string(number), 64)
	if err != nil {
		return 0, false
	}
	return value, true
}

// Number is what a field means with a decimal point and with a decimal comma.
type Number struct {
	withPoint, withComma float64
	fitsPoint, fitsComma bool
}

// ParseNumber reads what [Plain] does, and also a spreadsheet's spellings: thousands separators, a typeset
// or trailing minus sign, and negatives in brackets. It reports false for what is no number.
func ParseNumber(text string) (n Number, ok bool) {
	isAnyDigit := func(r rune) bool { return r >= '0' && r <= '9' || r >= '０' && r <= '９' }
	if len(text) > maxNumberLength || !strings.ContainsFunc(text, isAnyDigit) {
		return Number{}, false
	}
	text = typesetSigns.Replace(norm.NFKC.String(text))
	text = strings.Trim(text, `="' `) // A spreadsheet keeps a number as text by ="12" or '12.
	switch {
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"):
		text = "-" + text[1:len(text)-1]
	case strings.HasSuffix(text, "-"):
		text = "-" + text[:len(text)-1]
	}
	n.withPoint, n.fitsPoint = parseWithMark(text, '.')
	n.withComma, n.fitsComma = parseWithMark(text, ',')
	return n, n.fitsPoint || n.fitsComma
}

// parseWithMark is [Plain] for a number that may have thousands separators.
func parseWithMark(text string, mark byte) (float64, bool) {
	if value, ok := Plain([]byte(text), mark); ok || !withThousands[mark].MatchString(text) {
		return value, ok
	}
	dropSeparator := func(r rune) rune {
		if r != rune(mark) && strings.ContainsRune(",.' ", r) {
			return -1
		}
		return r
	}
	return Plain([]byte(strings.Map(dropSeparator, text)), mark)
}

// With gives the value under a decimal mark, and whether the field can have that mark.
// With a mark of 0 it takes the one that fits, and the point if both do.
func (n Number) With(mark byte) (float64, bool) {
	if mark == ',' || mark == 0 && !n.fitsPoint {
		return n.withComma, n.fitsComma
	}
	return n.withPoint, n.fitsPoint
}

// ProvenMark is the decimal mark that the field must have, or 0 if both or neither fit.
func (n Number) ProvenMark() byte {
	switch {
	case n.fitsPoint == n.fitsComma:
		return 0
	case n.fitsPoint:
		return '.'
	}
	return ','
}

// Ambiguous reports whether the field is like 1,234, whose mark may part thousands or decimals.
func (n Number) Ambiguous() bool { return n.fitsPoint && n.fitsComma && n.withPoint != n.withComma }

// UsualMark is the decimal mark of the countries that part fields by a separator.
func UsualMark(separator byte) byte {
	if separator == ';' {
		return ','
	}
	return '.'
}
