package timestamp_test

import (
	"errors"
	"testing"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

func TestEverySpellingOfOneInstantIsExact(t *testing.T) {
	const want = 1641667732_350000000 // 2022-01-08 18:48:52.35 UTC
	for _, text := range []string{
		"1641667732.35", "1641667732350", "1641667732350000", "1641667732350000000",
		"1.64166773235e9", "1641667732350.0",
		"2022-01-08T18:48:52.35Z", "2022-01-09T03:48:52.35+09:00",
		"2022-01-08 18:48:52.350", "2022-01-08T19:48:52.35+0100",
		"2022/1/8 18:48:52.35", "08.01.2022 18:48:52,35",
	} {
		if got, err := timestamp.Parse(text); got != want || err != nil {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
}

func TestUnusableTimes(t *testing.T) {
	for text, tooLate := range map[string]bool{
		"9999-01-01T00:00:00Z": true, "99999999999": true, "1e300": true, "0001-01-01T00:00:00Z": false,
		"-1e300": false, "NaN": false, "01/02/2026 10:00": false, "": false, "noon": false,
	} {
		if _, err := timestamp.Parse(text); err == nil || errors.Is(err, timestamp.ErrTooLate) != tooLate {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
