package timestamp

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"time"
)

// UnixSerial is the number that spreadsheets give 1 January 1970.
const UnixSerial = 25569

const maxNumberLength = 64

// UnixUnit tells seconds, milliseconds, microseconds and nanoseconds apart by the
// size of a Unix time. It is right for every date from 1974 on.
func UnixUnit(value float64) time.Duration {
	unit := time.Second
	for size := math.Abs(value); size >= 1e11 && unit > time.Nanosecond; size /= 1000 {
		unit /= 1000
	}
	return unit
}

// Number reads a decimal count of unit exactly: a float64 holds today's Unix time
// only to 0.2 µs, which would part samples that belong together.
func Number(text string, unit time.Duration) (int64, error) {
	rough, err := strconv.ParseFloat(text, 64)
	rough *= float64(unit)
	switch {
	case err != nil || math.IsNaN(rough) || rough < -Limit || len(text) > maxNumberLength:
		return 0, unusableNumber(text)
	case rough > Limit:
		return 0, fmt.Errorf("time %.40q %w", text, ErrTooLate)
	case math.Abs(rough) < 1e15: // A float64 is good to a fraction of a nanosecond here.
		return int64(math.Round(rough)), nil
	}

	wholeText, decimals, _ := strings.Cut(text, ".")
	whole, wholeErr := strconv.ParseInt(wholeText, 10, 64)
	part, partErr := strconv.ParseFloat("0."+decimals, 64)
	if wholeErr == nil && partErr == nil && !strings.ContainsAny(decimals, "eE") {
		return whole*int64(unit) + int64(math.Round(math.Copysign(part, rough)*float64(unit))), nil
	}

	// What remains has an exponent, so its point does not part whole units from the rest.
	exact, ok := new(big.Rat).SetString(text)
	if !ok {
		return 0, unusableNumber(text)
	}
	exact.Mul(exact, big.NewRat(int64(unit), 1))
	return new(big.Int).Quo(exact.Num(), exact.Denom()).Int64(), nil
}

func unusableNumber(text string) error {
	return fmt.Errorf("time %.40q is not a usable number", text)
}

// Count reads an unsigned count of unit whose decimals, after a point or a comma, come to whole nanoseconds.
// It reports false for any other text. Where it succeeds it agrees with [Number], and it allocates nothing.
func Count(text []byte, unit time.Duration) (int64, bool) {
	const maxDigits = 19 // as many as always fit a uint64
	var whole uint64
	digits := 0
	for ; digits < len(text) && isDigit(text[digits]); digits++ {
		whole = whole*10 + uint64(text[digits]-'0')
	}
	overflow, count := bits.Mul64(whole, uint64(unit))
	if digits == 0 || digits > maxDigits || overflow != 0 || count > Limit-uint64(unit) {
		return 0, false
	}
	if digits == len(text) {
		return int64(count), true
	}
	if text[digits] != '.' && text[digits] != ',' {
		return 0, false
	}
	scale := uint64(unit)
	for _, b := range text[digits+1:] {
		if !isDigit(b) || scale%10 != 0 {
			return 0, false
		}
		scale /= 10
		count += uint64(b-'0') * scale
	}
	return int64(count), true
}

// Serial reads a spreadsheet's count of days as a wall time. The count was rounded when it
// was saved, by up to precision, so the roundest time within that distance is taken.
func Serial(days float64, precision time.Duration) (int64, error) {
	const resolution = 10 * time.Microsecond // what a spreadsheet's 15 digits hold
	inRange := math.Abs(days-UnixSerial) < float64(Limit/nanosPerDay-2)
	if !inRange {
		return 0, fmt.Errorf("time %g is no spreadsheet's date", days)
	}
	whole, part := math.Modf(days)
	midnight := (int64(whole) - UnixSerial) * nanosPerDay
	exact := time.Duration(part * float64(nanosPerDay))
	for step := time.Second; step >= time.Millisecond; step /= 10 {
		if rounded := exact.Round(step); (rounded - exact).Abs() <= precision+resolution/2 {
			return midnight + int64(rounded), nil
		}
	}
	return midnight + int64(exact.Round(resolution)), nil
}
