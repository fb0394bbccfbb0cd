package mqttsource

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
)

func TestACommitWaitsForItsMessagesOrItsInterval(t *testing.T) {
	const spacing, patience = 10 * time.Millisecond, 255 * time.Millisecond
	for wanted, want := range map[int]int{1: 1, 10: 10, 25: 25, 200: 26} { // 26 arrive within the patience
		synctest.Test(t, func(t *testing.T) {
			q := newQueue()
			go func() {
				for range 300 {
					time.Sleep(spacing)
					q.put(t.Context(), mqtt.Message{Topic: "plant", Payload: []byte("1")})
				}
			}()
			if got := len(q.gather(t.Context(), wanted, patience)); got != want {
				t.Errorf("a commit that waits for %d messages took %d, want %d", wanted, got, want)
			}
			time.Sleep(time.Minute) // for the publisher to end
		})
	}
}
