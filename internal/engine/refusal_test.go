package engine

import (
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
)

// One sample can refute a long run of earlier times at every point. To compare each of these refusals with those
// before it would take 10¹¹ comparisons, and the test would not end.
func TestAFloodOfRefusalsIsMergedInOrder(t *testing.T) {
	const times = 300_000
	var refusals []Refusal
	for _, point := range []string{"first", "second"} {
		for at := range int64(times) {
			rejection := ingest.Rejection{Reason: ingest.FarFuture, Channel: "a", Time: at, Detail: point}
			refusals = append(refusals, Refusal{Sample: 1, Rejection: rejection})
		}
	}
	otherArrival := Refusal{Sample: 0, Rejection: refusals[0].Rejection}
	otherChannel := Refusal{Sample: 1, Rejection: ingest.Rejection{Channel: "b"}}

	got := distinct(append(refusals, otherArrival, otherChannel))
	if len(got) != times+2 || got[0] != otherArrival || got[times+1] != otherChannel {
		t.Fatalf("got %d refusals, from %v to %v", len(got), got[0], got[len(got)-1])
	}
	for at, r := range got[1 : times+1] {
		if r.Time != int64(at) || r.Detail != "first" {
			t.Fatalf("refusal %d is %v", at, r)
		}
	}
}
