package recording

import (
	"bytes"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

var markNames = map[byte]string{'.': "point", ',': "comma"}

// decimalMark is the one mark that all values of a file must have.
type decimalMark struct {
	char byte // a point or a comma, or 0 until something settles it
	line int  // the line that settled it, or 0 if the user gave it
}

// applyDecimalMark gives a number's value under the file's decimal mark, which the first number with a mark settles.
func (r *reader) applyDecimalMark(number delimited.Number, text []byte) (float64, error) {
	switch {
	case r.decimal.char != 0:
	case number.Ambiguous():
		mark, err := r.findDecimalMark(text)
		if err != nil {
			return 0, err
		}
		r.decimal = mark
	default:
		r.decimal = decimalMark{char: number.ProvenMark(), line: r.row.Line}
	}
	value, fits := number.With(r.decimal.char)
	switch {
	case fits:
		return value, nil
	case r.decimal.line == 0:
		return 0, refuse("%q does not have the decimal %s that was given", text, markNames[r.decimal.char])
	}
	return 0, refuse("%q does not have the decimal %s of line %d; save the file with one decimal mark",
		text, markNames[r.decimal.char], r.decimal.line)
}

// findDecimalMark finds out from the rest of the file whether a number such as 1,234 has thousands or decimals.
func (r *reader) findDecimalMark(ambiguous []byte) (decimalMark, error) {
	written := decimalMark{char: ambiguous[bytes.IndexAny(ambiguous, ".,")], line: r.row.Line}
	if written.char == '.' && (r.separator == ',' || r.separator == ' ') {
		return written, nil
	}
	provesWritten := func(field []byte) bool {
		number, _ := delimited.ParseNumber(string(field))
		return number.ProvenMark() == written.char
	}
	var proven decimalMark // by the value of a channel
	var provenElsewhere bool
	var hasSmallWhole bool
	err := r.scanFile(func(scan *reader) bool {
		for _, column := range scan.valueColumns {
			number, ok := delimited.ParseNumber(string(scan.fields[column.field]))
			if char := number.ProvenMark(); char != 0 {
				proven = decimalMark{char: char, line: scan.row.Line}
				return true
			}
			value, _ := number.With(0)
			hasSmallWhole = hasSmallWhole || ok && !number.Ambiguous() && math.Abs(value) < 1000
		}
		// The other columns of the first rows, such as the time, may bear out the mark as it is written.
		if !provenElsewhere && scan.rowCount <= headLines {
			provenElsewhere = slices.ContainsFunc(scan.fields, provesWritten)
		}
		return false
	})
	switch {
	case err != nil || proven.char != 0:
		return proven, err
	case provenElsewhere:
		return written, nil
	// Where a mark parts thousands, the numbers below 1000 are whole. Without any such, the usual mark is decimal.
	case written.char == delimited.UsualMark(r.separator) && !hasSmallWhole:
		return written, nil
	}
	return decimalMark{}, refuse(
		"%q may have a decimal %s or a thousands separator, and no other number settles it; %s",
		ambiguous, markNames[written.char], askFor("decimal", "point or comma"))
}
