package timestamp

import "time"

// A device that boots with no time counts from an epoch, until its clock is set. The limits here are our own.
const (
	// lastEpochYear is the latest year whose start is taken for an epoch.
	lastEpochYear = 2016
	// longestUnset is how long a clock is taken to count from its epoch. Counting from zero, it may go on for years.
	longestUnset = 31 * 24 * time.Hour
	// leastSetting is the least by which a clock moves when it is first set, in nanoseconds.
	leastSetting = int64(5 * 365 * 24 * time.Hour)

	year1980 = int64(315532800e9)
	year2001 = int64(978307200e9)
)

// NearEpoch reports whether a time may come from a clock that was never set: it lies before 1980, or in the
// January of a year up to 2016, in any time zone. Such a time may also be true, or count from a recording's start.
func NearEpoch(at int64) bool {
	const day = 24 * time.Hour
	if at < year1980 {
		return true
	}
	date := Time(at).Add(day)
	return date.Year() <= lastEpochYear && time.Duration(date.YearDay()-1)*day <= longestUnset
}

// Unset reports whether a time comes from a clock that was never set, given a true date from the same record.
func Unset(at, date int64) bool { return date-at > leastSetting && date >= year2001 && NearEpoch(at) }
