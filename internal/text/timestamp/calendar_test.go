package timestamp_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

var spellings = []string{
	"8 Jan 2022 18:48:00",
	"08-JAN-22 6:48 pm",
	"January 8th, 2022 at 6:48:00 PM",
	"Sat, 08 Jan 2022 18:48:00 GMT",
	"Sat Jan  8 18:48:00 2022",
	"8. Januar 2022 19:48 MEZ",
	"2022年1月9日 3時48分00秒 JST",
	"20220108T184800Z",
	"2022-01-08-18:48",
	"2022.01.08 13:48:00 -0500",
	"2022-01-09 00:18:00 UTC+5:30",
	"2022-01-08 18:48:00:000",
	"２０２２/１/８ １８:４８",
}

func TestUsualSpellings(t *testing.T) {
	for _, text := range spellings {
		if got, err := timestamp.Date(text); got != 1641667680e9 || err != nil {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{
		"13/01/2026 10:00", "2026-02-30", "2026-01-05 24:00:01", "2026-01-05 10:60", "2026-01-05 13:00 PM",
		"2026-01-05 10:00 CST", "2026-01-05 10:00+25", "10:00",
	} {
		if got, err := timestamp.Date(text); err == nil {
			t.Errorf("%q: got %d", text, got)
		}
	}
}

func TestACalendarLearnsTheOrder(t *testing.T) {
	calendar := timestamp.Calendar{Orders: timestamp.AnyOrder}
	for _, step := range []struct {
		text, want string
		err        error
	}{
		{"02/02/2026", "2026-02-02", nil},
		{"01/02/2026", "", timestamp.ErrAmbiguous},
		{"1/13/2026", "2026-01-13", nil},
		{"01/02/2026", "2026-01-02", nil},
		{"13/01/2026", "", timestamp.ErrOtherOrder},
	} {
		got, err := calendar.Read([]byte(step.text))
		if !errors.Is(err, step.err) || !strings.HasPrefix(timestamp.Format(got.Time), step.want) {
			t.Errorf("%s: got %s, %v", step.text, timestamp.Format(got.Time), err)
		}
	}
}

// A calendar that remembers the day, and Date with and without its fast path, must all give the instant back.
func TestWhatTheStandardLibraryWritesIsReadBack(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		layout := rapid.SampledFrom([]string{
			time.RFC3339Nano,
			"2006-01-02 15:04:05.999999999 -0700",
			"2.1.2006 15:04:05,000000000 -0700",
			"Jan 2, 2006 3:04:05.999999999 PM -07:00",
			"Monday, 02-Jan-2006 15:04:05.999999999 -0700",
		}).Draw(t, "layout")
		zone := time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "quarter hours"))
		at := rapid.Int64Range(-4e18, 4e18).Draw(t, "time")
		calendar := timestamp.Calendar{Orders: timestamp.AnyOrder}
		for range 4 {
			at += rapid.Int64Range(0, 4e13).Draw(t, "step")
			text := time.Unix(0, at).In(zone).Format(layout)
			alone, _ := timestamp.Date(text)
			if got, err := calendar.Read([]byte(text)); got.Time != at || alone != at || !got.Zoned || err != nil {
				t.Fatalf("%s: got %v and %d, %v", text, got, alone, err)
			}
		}
	})
}

func TestCountIsExactAndAgreesWithNumber(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[0-9]{1,20}(\.[0-9]{1,11})?`).Draw(t, "text")
		unit := rapid.SampledFrom([]time.Duration{1, time.Millisecond, time.Second, time.Hour}).Draw(t, "unit")
		got, ok := timestamp.Count([]byte(text), unit)
		if !ok {
			return
		}
		want, _ := new(big.Rat).SetString(text)
		want.Mul(want, big.NewRat(int64(unit), 1))
		general, err := timestamp.Number(text, unit)
		if want.RatString() != fmt.Sprint(got) || general != got || err != nil {
			t.Fatalf("got %d, want %v; Number gives %d, %v", got, want, general, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range append(spellings, "1641667732.35", "1e300", "2112-12-31 23:59:59-23:59") {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := timestamp.Parse(text); err == nil && (got > timestamp.Limit+1e4 || got < -timestamp.Limit-1e4) {
			t.Errorf("%d is past the limit", got)
		}
		want, err := time.Parse(time.RFC3339, text)
		if err == nil && want.Year() > 1900 && want.Year() < 2100 && want.Format(time.RFC3339Nano) == text {
			if got, err := timestamp.Date(text); err == nil && got != want.UnixNano() {
				t.Errorf("got %d, want %v", got, want)
			}
		}
	})
}
