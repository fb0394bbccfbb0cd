package timestamp

import (
	"bytes"
	"time"
)

// abbreviations are the zones' names that mean one offset the world over, in hours.
var abbreviations = map[string]time.Duration{
	"CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "WET": 0, "WEST": 1, "JST": 9, "KST": 9,
	"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PDT": -7, "AEST": 10, "AEDT": 11,
}

func isDigit(b byte) bool { return b-'0' < 10 }

// TimeOfDay reads "10:00", "10:00:00.25" or "10:00:00 PM". The hours may pass 24, as a stopwatch's do.
func TimeOfDay(text []byte) (Stamp, bool) { return clockTime(text, 99_999) }

func clockTime(text []byte, mostHours int64) (Stamp, bool) {
	var hours int64
	i := 0
	for ; i < len(text) && i < 5 && isDigit(text[i]); i++ {
		hours = hours*10 + int64(text[i]-'0')
	}
	minutes, ok := sexagesimal(text[i:])
	if i == 0 || !ok {
		return Stamp{}, false
	}
	past, rest := minutes*int64(time.Minute), text[i+3:]
	if seconds, ok := sexagesimal(rest); ok {
		var part int64
		part, rest = fraction(rest[3:])
		past += seconds*int64(time.Second) + part
	}
	if hours > mostHours || hours == mostHours && past > 0 {
		return Stamp{}, false
	}
	stamp := Stamp{Time: hours*int64(time.Hour) + past}
	if len(rest) == 0 {
		return stamp, true
	}
	return stamp.qualified(hours, rest)
}

// sexagesimal reads the ":59" that a text starts with.
func sexagesimal(text []byte) (int64, bool) {
	if len(text) < 3 || text[0] != ':' || text[1]-'0' > 5 || !isDigit(text[2]) {
		return 0, false
	}
	return int64(text[1]-'0')*10 + int64(text[2]-'0'), true
}

// fraction reads the decimals of a second, as nanoseconds. Some loggers put milliseconds after a colon.
func fraction(text []byte) (nanoseconds int64, rest []byte) {
	if len(text) < 2 || !isDigit(text[1]) || text[0] != '.' && text[0] != ',' && (text[0] != ':' || len(text) != 4) {
		return 0, text
	}
	i := 1
	for scale := int64(1e8); i < len(text) && isDigit(text[i]); i, scale = i+1, scale/10 {
		nanoseconds += int64(text[i]-'0') * scale
	}
	return nanoseconds, text[i:]
}

// qualified applies what follows a time of day: AM or PM, and an offset.
func (s Stamp) qualified(hours int64, rest []byte) (Stamp, bool) {
	if len(rest) == 1 && rest[0]|0x20 == 'z' {
		return Stamp{s.Time, true}, true
	}
	rest = bytes.TrimSpace(rest)
	if len(rest) >= 2 && rest[1]|0x20 == 'm' && (rest[0]|0x20 == 'a' || rest[0]|0x20 == 'p') {
		if hours > 12 {
			return Stamp{}, false
		}
		if s.Time %= int64(12 * time.Hour); rest[0]|0x20 == 'p' {
			s.Time += int64(12 * time.Hour)
		}
		if rest = bytes.TrimSpace(rest[2:]); len(rest) == 0 {
			return s, true
		}
	}
	offset, ok := Offset(rest)
	return Stamp{s.Time - int64(offset), true}, ok
}

// Offset reads how far a zone is ahead of UTC, from "Z", "UTC", "+01:00", "-0500", "UTC+9" or "CET".
func Offset(text []byte) (time.Duration, bool) {
	if len(text) == 0 {
		return 0, false
	}
	if text[0] != '+' && text[0] != '-' {
		if hours, ok := abbreviations[string(text)]; ok {
			return hours * time.Hour, true
		}
		name := text[:min(3, len(text))]
		if string(name) != "Z" && !bytes.EqualFold(name, []byte("UTC")) && !bytes.EqualFold(name, []byte("GMT")) {
			return 0, false
		}
		if text = text[len(name):]; len(text) == 0 {
			return 0, true
		}
	}
	text, _, _ = bytes.Cut(text, []byte(" ")) // a name may follow the number
	return signedOffset(text)
}

func signedOffset(text []byte) (time.Duration, bool) {
	if len(text) < 2 || text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	var number, digits time.Duration
	for i, b := range text[1:] {
		if isDigit(b) {
			number, digits = number*10+time.Duration(b-'0'), digits+1
		} else if b != ':' || i == 0 || i != len(text)-4 {
			return 0, false
		}
	}
	if digits <= 2 {
		number *= 100
	}
	offset := number/100*time.Hour + number%100*time.Minute
	if text[0] == '-' {
		offset = -offset
	}
	return offset, digits <= 4 && number/100 < 24 && number%100 < 60
}
