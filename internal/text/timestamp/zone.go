package timestamp

import (
	"bytes"
	"fmt"
	"math"
	"time"
	_ "time/tzdata" // An edge device or a Windows desktop may have no zone files.
)

// zoneHours gives the offsets of the zones whose abbreviations mean one offset the world over.
var zoneHours = map[string]int{
	"CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "WET": 0, "WEST": 1, "JST": 9, "KST": 9,
	"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PDT": -7, "AEST": 10, "AEDT": 11,
}

// Location finds a zone by a name such as Europe/Berlin, or by a fixed offset.
func Location(name string) (*time.Location, error) {
	if location, err := time.LoadLocation(name); err == nil && name != "" && name != "Local" {
		return location, nil
	}
	if offset, ok := Offset([]byte(name)); ok {
		return time.FixedZone(name, int(offset.Seconds())), nil
	}
	return nil, fmt.Errorf("%q is neither a time zone such as Europe/Berlin nor an offset such as +01:00", name)
}

// Instants gives the first and last Unix times at which the clocks of a zone showed a wall time. They differ in the
// hour that is repeated when daylight saving ends. It reports false in the hour that is skipped when that starts.
func Instants(zone *time.Location, wall int64) (first, last int64, ok bool) {
	first = math.MaxInt64
	last = math.MinInt64
	// The offsets of a day before and a day after lie on both sides of any change.
	for _, nearby := range [2]int64{wall - nanosPerDay, wall + nanosPerDay} {
		offset := offsetAt(zone, nearby)
		if instant := wall - offset; offsetAt(zone, instant) == offset {
			first = min(first, instant)
			last = max(last, instant)
		}
	}
	return first, last, first <= last
}

// offsetAt gives the nanoseconds by which a zone is ahead of UTC at a Unix time.
func offsetAt(zone *time.Location, instant int64) int64 {
	_, seconds := time.Unix(0, instant).In(zone).Zone()
	return int64(seconds) * int64(time.Second)
}

// Offset reads how far a zone is ahead of UTC, from "Z", "UTC", "+01:00", "-0500", "UTC+9" or "CET".
func Offset(text []byte) (time.Duration, bool) {
	if len(text) == 0 {
		return 0, false
	}
	if !isSign(text[0]) {
		if hours, ok := zoneHours[string(text)]; ok {
			return time.Duration(hours) * time.Hour, true
		}
		name := text[:min(len("UTC"), len(text))]
		if string(name) != "Z" && !bytes.EqualFold(name, []byte("UTC")) && !bytes.EqualFold(name, []byte("GMT")) {
			return 0, false
		}
		text = text[len(name):]
		if len(text) == 0 {
			return 0, true
		}
	}
	text, _, _ = bytes.Cut(text, []byte(" ")) // A name may follow the number.
	return signedOffset(text)
}

func isSign(b byte) bool { return b == '+' || b == '-' }

// signedOffset reads "+9", "+0530" or "+05:30".
func signedOffset(text []byte) (time.Duration, bool) {
	if len(text) < 2 || !isSign(text[0]) {
		return 0, false
	}
	var number, digits int
	for i, b := range text[1:] {
		isColonBeforeMinutes := b == ':' && i > 0 && i == len(text)-len("+:00")
		switch {
		case isDigit(b):
			number = number*10 + int(b-'0')
			digits++
		case !isColonBeforeMinutes:
			return 0, false
		}
	}
	if digits <= 2 {
		number *= 100
	}
	hours := number / 100
	minutes := number % 100
	offset := time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	if text[0] == '-' {
		offset = -offset
	}
	return offset, digits <= 4 && hours < hoursPerDay && minutes < 60
}
