package delimited

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const (
	// A float64 holds this many digits, and the powers of ten that go with them, exactly.
	// Their quotient is then rounded once, and so is what strconv gives.
	exactDigits     = 15
	maxNumberLength = 400
)

var (
	powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}
	typeset     = strings.NewReplacer("−", "-", "–", "-", "’", "'")
	grouped     = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:[,' ]\d{3})+|(?:,\d\d)+,\d{3})(?:\.\d*)?$`),
		',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?$`),
	}
)

// Plain reads the number that a text starts with, such as -12.5 or 1e-3, exactly as
// strconv.ParseFloat would. It returns the number's length, which is 0 if there is none.
func Plain(text []byte, mark byte) (value float64, length int) {
	if len(text) == 0 {
		return 0, 0
	}
	i := 0
	if text[0] == '-' || text[0] == '+' {
		i = 1
	}
	var mantissa int64
	first, decimals := i, 0
	for ; i < len(text) && text[i]-'0' < 10; i++ {
		mantissa = mantissa*10 + int64(text[i]-'0')
	}
	digits := i - first
	if i < len(text) && text[i] == mark && mark != 0 {
		for i, first = i+1, i+1; i < len(text) && text[i]-'0' < 10; i++ {
			mantissa = mantissa*10 + int64(text[i]-'0')
		}
		decimals = i - first
	}
	switch digits += decimals; {
	case digits == 0:
		return 0, 0
	case digits > exactDigits || i < len(text) && text[i]|0x20 == 'e':
		return longNumber(text, i, mark)
	}
	if value = float64(mantissa) / powersOfTen[decimals]; text[0] == '-' {
		value = -value
	}
	return value, i
}

// longNumber reads a number with many digits or an exponent, whose digits end at end.
func longNumber(text []byte, end int, mark byte) (float64, int) {
	if end < len(text) && text[end]|0x20 == 'e' {
		if end++; end < len(text) && (text[end] == '-' || text[end] == '+') {
			end++
		}
		for end < len(text) && text[end]-'0' < 10 {
			end++
		}
	}
	var room [32]byte
	number := text[:end]
	if mark == ',' {
		number = append(room[:0], number...)
		if i := bytes.IndexByte(number, ','); i >= 0 {
			number[i] = '.'
		}
	}
	value, err := strconv.ParseFloat(string(number), 64)
	if err != nil {
		return 0, 0
	}
	return value, end
}

// Number is what a field means with a decimal point and with a decimal comma.
type Number struct {
	point, comma     float64
	byPoint, byComma bool
}

// ParseNumber also reads a spreadsheet's spellings: thousands separators, a typeset or
// trailing minus sign, and negatives in brackets. It reports false for what is no number.
func ParseNumber(text string) (n Number, ok bool) {
	if len(text) > maxNumberLength || !strings.ContainsFunc(text, func(r rune) bool { return r >= '0' && r <= '9' || r >= '０' && r <= '９' }) {
		return n, false
	}
	text = strings.Trim(typeset.Replace(norm.NFKC.String(text)), `="' `)
	if inner, opens := strings.CutPrefix(text, "("); opens && strings.HasSuffix(inner, ")") {
		text = "-" + strings.TrimSuffix(inner, ")")
	} else if rest, ends := strings.CutSuffix(text, "-"); ends {
		text = "-" + rest
	}
	n.point, n.byPoint = spelledWith(text, '.')
	n.comma, n.byComma = spelledWith(text, ',')
	return n, n.byPoint || n.byComma
}

func spelledWith(text string, mark byte) (float64, bool) {
	value, length := Plain([]byte(text), mark)
	if length > 0 && length < len(text) && grouped[mark].MatchString(text) {
		text = strings.Map(func(r rune) rune {
			if r != rune(mark) && strings.ContainsRune(",.' ", r) {
				return -1
			}
			return r
		}, text)
		value, length = Plain([]byte(text), mark)
	}
	return value, length > 0 && length == len(text)
}

// With is the value given a decimal mark, if the field can have that mark.
func (n Number) With(mark byte) (float64, bool) {
	if mark == ',' || mark == 0 && !n.byPoint {
		return n.comma, n.byComma
	}
	return n.point, n.byPoint
}

// Shows is the decimal mark that the field proves, or 0.
func (n Number) Shows() byte {
	switch {
	case n.byPoint == n.byComma:
		return 0
	case n.byPoint:
		return '.'
	}
	return ','
}

// Ambiguous reports whether the field is like 1,234, whose mark may part thousands or decimals.
func (n Number) Ambiguous() bool { return n.byPoint && n.byComma && n.point != n.comma }

// UsualMark is the decimal mark of the countries that part fields by a separator.
func UsualMark(separator byte) byte {
	if separator == ';' {
		return ','
	}
	return '.'
}
