// Package timestamp reads and writes times as Unix nanoseconds.
package timestamp

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"time"
)

// Limit bounds a time on both sides of 1970, at the years 1827 and 2112, so that
// the difference of any two fits an int64.
const Limit = 4_500_000_000_000_000_000

// ErrTooLate is a well-formed time past Limit.
var ErrTooLate = errors.New("lies beyond the year 2112")

// Date reads a date and time that stands alone. One with no zone is taken as UTC. A spelling
// such as 13/01/2026 is refused, as it would be ambiguous on other days of the month.
func Date(text string) (int64, error) {
	if stamp, ok := isoDate(text); ok {
		return stamp.Time, nil
	}
	calendar := Calendar{Orders: DayFirst}
	stamp, err := calendar.readAnew(text)
	if calendar.ordered && !calendar.dotted {
		return 0, fmt.Errorf("time %.40q %w; write it as 2026-01-05 10:00:00", text, ErrAmbiguous)
	}
	return stamp.Time, err
}

// isoDate is the quick way through "2026-01-05 10:00:00", which a gateway may send in every message.
func isoDate(text string) (Stamp, bool) {
	const length = len(time.DateOnly)
	if len(text) <= length || text[length] != ' ' && text[length] != 'T' {
		return Stamp{}, false
	}
	midnight, err := time.Parse(time.DateOnly, text[:length])
	stamp, ok := clockTime([]byte(text[length+1:]), 24)
	stamp.Time += midnight.UnixNano()
	return stamp, ok && err == nil && midnight.Year() > 1827 && midnight.Year() < 2112
}

// UnixUnit tells seconds, milliseconds, microseconds and nanoseconds apart by the
// size of a Unix time. It is right for every date from 1974 on.
func UnixUnit(value float64) time.Duration {
	unit := time.Second
	for value = math.Abs(value); value >= 1e11 && unit > 1; value /= 1000 {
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
	case err != nil || math.IsNaN(rough) || rough < -Limit || len(text) > 64:
		return 0, fmt.Errorf("time %.40q is not a usable number", text)
	case rough > Limit:
		return 0, fmt.Errorf("time %.40q %w", text, ErrTooLate)
	case math.Abs(rough) < 1e15: // a float64 is good to a fraction of a nanosecond here
		return int64(math.Round(rough)), nil
	}
	whole, fraction, _ := strings.Cut(text, ".")
	units, err := strconv.ParseInt(whole, 10, 64)
	part, partErr := strconv.ParseFloat("0."+fraction, 64)
	if err == nil && partErr == nil && !strings.ContainsAny(fraction, "eE") {
		return units*int64(unit) + int64(math.Round(math.Copysign(part, rough)*float64(unit))), nil
	}
	exact, ok := new(big.Rat).SetString(text)
	if !ok {
		return 0, fmt.Errorf("time %.40q is not a usable number", text)
	}
	exact.Mul(exact, big.NewRat(int64(unit), 1))
	return new(big.Int).Quo(exact.Num(), exact.Denom()).Int64(), nil
}

// Count is the quick part of [Number]: digits, and decimals that come to whole nanoseconds.
// It allocates nothing, and reports false for all else.
func Count(text []byte, unit time.Duration) (int64, bool) {
	var whole uint64
	i := 0
	for ; i < len(text) && isDigit(text[i]); i++ {
		whole = whole*10 + uint64(text[i]-'0')
	}
	high, count := bits.Mul64(whole, uint64(unit))
	if i == 0 || i > 19 || high != 0 || count > Limit-uint64(unit) {
		return 0, false
	}
	if i == len(text) {
		return int64(count), true
	}
	if text[i] != '.' && text[i] != ',' {
		return 0, false
	}
	scale := uint64(unit)
	for _, b := range text[i+1:] {
		if !isDigit(b) || scale%10 != 0 {
			return 0, false
		}
		scale /= 10
		count += uint64(b-'0') * scale
	}
	return int64(count), true
}

// Parse reads a date, or a Unix time in the unit that its size implies.
func Parse(text string) (int64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return Number(text, UnixUnit(value))
	}
	return Date(text)
}

// Time converts Unix nanoseconds to UTC.
func Time(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds).UTC() }

// Format writes RFC 3339 in UTC, with as many decimals as are needed.
func Format(nanoseconds int64) string { return Time(nanoseconds).Format(time.RFC3339Nano) }
