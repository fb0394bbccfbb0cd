package payload_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// unsetSince is the error of a clock that has counted from the start of a year since a true second.
func unsetSince(year int, second int64) int64 {
	return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix() - epoch - second
}

func TestAClockThatAgreesWithOursIsNeverCorrected(t *testing.T) {
	const spell = 600
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		period := []int64{1, 4, 30}[random.IntN(3)]
		h := newHost(t, payload.Format{})
		for from := int64(0); from < 6*spell; from += spell {
			// Wrong spells, the first among them, alternate with right ones.
			var wrong int64
			if from%(2*spell) == 0 {
				wrong = []int64{
					3600, 700 + random.Int64N(80_000), 400 * 86400,
					unsetSince(1970, from), unsetSince(1980, from), unsetSince(2000, from), unsetSince(2010, from),
				}[random.IntN(7)]
			}
			for second := from; second < from+spell; second += period {
				got, mark := h.tick(second, wrong, 0)
				// Until the error is proved, a time is left as it is, or is so early that it will be late.
				proving := second <= from+max(12, 3*period) && (got == second+wrong || got < second-60)
				switch {
				case wrong == 0 && (got != second || mark != 0):
					t.Fatalf("second %d is right, and becomes %d, marked %q", second, got, mark)
				case wrong != 0 && !proving && (max(got-second, second-got) > 1 || mark != ingest.Retimed):
					t.Fatalf("second %d is wrong by %d s, and becomes %d, marked %q", second, wrong, got, mark)
				}
			}
		}
	})
}

func TestWhichTimesAreDoubted(t *testing.T) {
	const day = 86400
	for name, test := range map[string]struct {
		lag      func(second int64) int64
		retained bool
		from     int64 // the first second that is doubted
	}{
		"a steady lag":        {lag: func(int64) int64 { return 7200 }, from: 10},
		"a backlog":           {lag: func(second int64) int64 { return 7200 - 9*second }, from: 99},
		"an unset backlog":    {lag: func(second int64) int64 { return epoch - 9*second }},
		"retained, and old":   {lag: func(int64) int64 { return 30 * day }, retained: true},
		"retained, and fresh": {lag: func(int64) int64 { return 20 }, retained: true, from: 99},
	} {
		h := newHost(t, payload.Format{})
		for second := range int64(30) {
			at := epoch + second - test.lag(second)
			s := h.take(payload.Message{
				Topic: "tee", Body: fmt.Appendf(nil, `{"time": %d, "a": 1}`, at),
				Arrival: (epoch + second) * 1e9, Retained: test.retained,
			}).Samples[0]
			if s.Time != at*1e9 || (s.Mark == ingest.Doubted) != (second >= test.from) {
				t.Errorf("%s: second %d gives %v", name, second, s)
			}
		}
	}
}

func TestAClockThatCreptAheadDoesNotOverlapItself(t *testing.T) {
	h := newHost(t, payload.Format{})
	for second := range int64(100) {
		h.tick(second, 200, 0)
	}
	for second := int64(100); second < 400; second++ {
		body := fmt.Appendf(nil, `{"time": %d.5, "a": 1}`, epoch+second)
		got := show(h.take(payload.Message{Topic: "tee", Body: body, Arrival: (epoch + second + 1) * 1e9}))
		want := fmt.Sprintf("a@%d500=1", epoch+second)
		if second < 299 {
			want = "late"
		}
		if got != want {
			t.Fatalf("second %d gives %s, want %s", second, got, want)
		}
	}
}

func TestAReceiverThatWasBehindStopsCorrecting(t *testing.T) {
	h := newHost(t, payload.Format{})
	for second := range int64(200) {
		got, mark := h.tick(second, 0, -7200*oneIf(second < 100))
		if second > 112 && (got != second || mark != 0) {
			t.Fatalf("second %d becomes %d, marked %q", second, got, mark)
		}
	}
}

func TestARecordThatIsAheadKeepsToItsDevicesClock(t *testing.T) {
	d := payload.NewDecoder(payload.Format{})
	d.Continue((epoch + 3590) * 1e9)
	for second := range int64(30) {
		body := fmt.Appendf(nil, `{"time": %d, "a": 1}`, epoch+3600+second)
		s := d.Decode(payload.Message{Topic: "tee", Body: body, Arrival: (epoch + second) * 1e9}).Samples[0]
		if s.Time != (epoch+3600+second)*1e9 || s.Mark != 0 {
			t.Fatalf("second %d gives %v", second, s)
		}
	}
}
