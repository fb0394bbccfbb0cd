package timestamp

import (
	"bytes"
	"time"
)

const (
	hoursPerDay = 24
	// A stopwatch's hours may have this many digits.
	maxHourDigits = 5
	maxHours      = 99_999
)

func isDigit(b byte) bool { return b-'0' < 10 }

// lower gives an ASCII letter in lower case.
func lower(b byte) byte { return b | 0x20 }

// TimeOfDay reads "10:00", "10:00:00.25" or "10:00:00 PM". The hours may pass 24, as a stopwatch's do.
func TimeOfDay(text []byte) (Stamp, bool) { return readTimeOfDay(text, maxHours) }

// readTimeOfDay gives the nanoseconds since midnight, which must not come to more than hourLimit hours.
func readTimeOfDay(text []byte, hourLimit int64) (Stamp, bool) {
	var hours int64
	digits := 0
	for ; digits < len(text) && digits < maxHourDigits && isDigit(text[digits]); digits++ {
		hours = hours*10 + int64(text[digits]-'0')
	}
	minutes, rest, ok := cutSixtieths(text[digits:])
	if digits == 0 || !ok {
		return Stamp{}, false
	}
	pastHour := minutes * int64(time.Minute)
	if seconds, afterSeconds, ok := cutSixtieths(rest); ok {
		var nanoseconds int64
		nanoseconds, rest = cutFraction(afterSeconds)
		pastHour += seconds*int64(time.Second) + nanoseconds
	}
	if hours > hourLimit || hours == hourLimit && pastHour > 0 {
		return Stamp{}, false
	}
	return applySuffix(hours*int64(time.Hour)+pastHour, rest)
}

// cutSixtieths reads the minutes or seconds, such as ":59", that a text starts with.
func cutSixtieths(text []byte) (count int64, rest []byte, ok bool) {
	if len(text) < 3 || text[0] != ':' || text[1]-'0' > 5 || !isDigit(text[2]) {
		return 0, text, false
	}
	return int64(text[1]-'0')*10 + int64(text[2]-'0'), text[3:], true
}

// cutFraction reads the decimals of a second, if there are any. Some loggers put milliseconds after a colon.
func cutFraction(text []byte) (nanoseconds int64, rest []byte) {
	if len(text) < 2 || !isDigit(text[1]) {
		return 0, text
	}
	hasMark := text[0] == '.' || text[0] == ',' || text[0] == ':' && len(text) == len(":000")
	if !hasMark {
		return 0, text
	}
	rest = text[1:]
	for scale := int64(1e8); len(rest) > 0 && isDigit(rest[0]); scale /= 10 {
		nanoseconds += int64(rest[0]-'0') * scale
		rest = rest[1:]
	}
	return nanoseconds, rest
}

// applySuffix applies what may follow a time of day: AM or PM, and an offset.
func applySuffix(sinceMidnight int64, suffix []byte) (Stamp, bool) {
	const halfDay = nanosPerDay / 2
	switch {
	case len(suffix) == 0:
		return Stamp{Time: sinceMidnight}, true
	case len(suffix) == 1 && lower(suffix[0]) == 'z':
		return Stamp{Time: sinceMidnight, Zoned: true}, true
	}
	suffix = bytes.TrimSpace(suffix)
	if len(suffix) >= 2 && lower(suffix[1]) == 'm' && (lower(suffix[0]) == 'a' || lower(suffix[0]) == 'p') {
		if sinceMidnight >= int64(13*time.Hour) {
			return Stamp{}, false
		}
		sinceMidnight %= halfDay
		if lower(suffix[0]) == 'p' {
			sinceMidnight += halfDay
		}
		suffix = bytes.TrimSpace(suffix[2:])
		if len(suffix) == 0 {
			return Stamp{Time: sinceMidnight}, true
		}
	}
	offset, ok := Offset(suffix)
	return Stamp{Time: sinceMidnight - int64(offset), Zoned: true}, ok
}
