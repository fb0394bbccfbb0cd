package payload_test

import (
	"fmt"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

const epoch = 1767607200

// tick delivers the value that was measured at a true second, by a clock that was wrong by some seconds and
// after a delay. It returns the second and the mark that the sample is given.
func (h *host) tick(second, wrong, delay int64) (int64, ingest.Mark) {
	jitter := second * 7919 % 400 * 1e6
	s := h.take(payload.Message{
		Topic:   "tee",
		Body:    fmt.Appendf(nil, `{"time": %d, "a": %d}`, epoch+second+wrong, second),
		Arrival: (epoch+second+delay)*1e9 + jitter,
	}).Samples[0]
	return s.Time/1e9 - epoch, s.Mark
}

func TestAJumpOfALiveClockIsUndone(t *testing.T) {
	for _, wrong := range []int64{90, 3600, 30 * 365 * 86400, -90, -3600, -epoch} {
		h := newHost(t, payload.Format{})
		for second := range int64(900) {
			astray := second >= 100 && second < 600
			var delay int64
			if second == 300 || second == 700 { // it is away for 150 s, and what it had last comes again
				h.restart()
				h.tick(second-1, wrong*oneIf(astray), 151)
			}
			if second%400 >= 300 || second >= 400 && second < 450 || second >= 800 && second < 850 {
				delay = 150 - (second-300)%400
			}
			got, mark := h.tick(second, wrong*oneIf(astray), delay)
			if proving := wrong < 0 && second >= 100 && second <= 111; proving && got == second+wrong {
				continue
			}
			if got != second || astray != (mark == ingest.Retimed) {
				t.Fatalf("with an error of %d s, second %d becomes %d, marked %q", wrong, second, got, mark)
			}
		}
		if h.writes != 2 {
			t.Errorf("a jump of %d s and its end made %d writes", wrong, h.writes)
		}
	}
}

func TestOneJumpAfterAnother(t *testing.T) {
	errors := []int64{0, 3600, 600, -900, -4000, 7200, 0, 150, 0, -300, 0}
	h := newHost(t, payload.Format{})
	for second := range int64(len(errors) * 5000) {
		got, _ := h.tick(second, errors[second/5000], 0)
		if got != second && (second%5000 > 11 || got > second-60) {
			t.Fatalf("second %d becomes %d", second, got)
		}
	}
}

func oneIf(on bool) int64 {
	if on {
		return 1
	}
	return 0
}

func TestOtherTimesAreLeftAlone(t *testing.T) {
	// Each gives the second that is sent, and its delay, at a second after 300 of live data.
	for name, then := range map[string]func(now int64) (second, delay int64){
		"an outage":                         func(now int64) (int64, int64) { return now + 7200, 0 },
		"a slow queue":                      func(now int64) (int64, int64) { return now, 7200 },
		"a replay at its own pace":          func(now int64) (int64, int64) { return now - 300, 300 },
		"a fast replay of older data":       func(now int64) (int64, int64) { return 10*now - 90_000, 90_000 - 9*now },
		"paced history beside live data":    func(now int64) (int64, int64) { return now - now%2*9000, now % 2 * 9000 },
		"paced history long after the last": func(now int64) (int64, int64) { return now - 9000, 12_000 },
	} {
		h := newHost(t, payload.Format{})
		for now := range int64(600) {
			second, delay := now, int64(0)
			if now >= 300 {
				second, delay = then(now)
			}
			got, mark := h.tick(second, 0, delay)
			if got != second || mark == ingest.Retimed || h.writes > 0 {
				t.Fatalf("%s: second %d becomes %d", name, second, got)
			}
		}
	}
	for name, h := range map[string]*host{
		"a trusted clock":     newHost(t, payload.Format{TrustClock: true}),
		"the receiver's jump": newHost(t, payload.Format{}),
	} {
		for second := range int64(100) {
			wrong, delay := 3600*oneIf(second > 50), int64(0)
			if !h.format.TrustClock {
				wrong, delay = 0, -wrong
			}
			if got, _ := h.tick(second, wrong, delay); got != second+wrong {
				t.Fatalf("%s: second %d becomes %d", name, second, got)
			}
		}
	}
}
