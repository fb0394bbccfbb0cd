package recording_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// localRecord writes twelve hours of evenly spaced instants in local time, as a wide table, a long one, and one
// that runs newest first. It also gives what reading any of them must come to.
func localRecord(start time.Time, step time.Duration) (forms []string, want string) {
	var wide, tagA, tagB, samples []string
	for i := range int(12 * time.Hour / step) {
		at := start.Add(time.Duration(i) * step)
		local := at.Format(time.DateTime)
		wide = append(wide, fmt.Sprintf("%s,%d\n", local, i))
		tagA = append(tagA, fmt.Sprintf("a,%s,%d\n", local, i))
		tagB = append(tagB, fmt.Sprintf("b,%s,0\n", local))
		samples = append(samples, fmt.Sprintf("a@%d=%d", at.UnixMilli(), i))
	}
	newestFirst := slices.Clone(wide)
	slices.Reverse(newestFirst)
	forms = []string{
		"time,a\n" + strings.Join(wide, ""),
		"tag,time,value\n" + strings.Join(slices.Concat(tagB, tagA), ""),
		"time,a\n" + strings.Join(newestFirst, ""),
	}
	return forms, strings.Join(samples, " ")
}

func TestDaylightSavingChangesNoInterval(t *testing.T) {
	for _, test := range []struct{ zone, start string }{
		{"Europe/Berlin", "2025-10-25T22:00:00Z"},
		{"Europe/Berlin", "2025-03-29T22:00:00Z"},
		{"Europe/Berlin", "2025-10-26T00:00:00Z"},
		{"America/New_York", "2025-11-02T03:00:00Z"},
		{"Australia/Lord_Howe", "2025-04-05T12:00:00Z"},
	} {
		zone, err := time.LoadLocation(test.zone)
		testkit.Must(t, err)
		start, err := time.Parse(time.RFC3339, test.start)
		testkit.Must(t, err)
		for _, step := range []time.Duration{time.Minute, 30 * time.Minute, time.Hour} {
			if test.zone == "Australia/Lord_Howe" && step == time.Hour {
				continue // Only one row falls in its repeated half hour.
			}
			forms, want := localRecord(start.In(zone), step)
			for i, text := range forms {
				if got, err := read(t, text, "time_zone="+test.zone, "a"); got.String() != want || err != nil {
					t.Errorf("%v every %v, form %d: got %.200v, %v", test, step, i, got, err)
				}
			}
		}
	}
}

func TestDaylightSavingIsNeverGuessed(t *testing.T) {
	const inBerlin = "time_zone=Europe/Berlin"
	rows := func(day string, clocks ...string) string {
		return "time,a\n" + day + " " + strings.Join(clocks, ",1\n"+day+" ") + ",1\n"
	}
	for _, test := range []struct{ text, options, want string }{
		{rows("2025-10-26", "01:50", "02:10", "02:50", "02:00", "02:30"), "", "--time-zone"},
		{rows("2025-03-30", "01:50", "02:10"), inBerlin, "skip 2025-03-30 02:10:00"},
		{rows("2025-10-26", "01:50", "02:00", "02:00", "02:30", "02:30"), inBerlin, "no order that tells"},
		{rows("2025-10-26", "02:30", "02:50", "03:10"), inBerlin, "begins in the hour"},
	} {
		if _, err := read(t, test.text, test.options, "a"); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %q", test.text, err, test.want)
		}
	}
}
