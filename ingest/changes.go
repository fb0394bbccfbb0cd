package ingest

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// change is a sample whose value differs from the one before it.
type change struct {
	time     int64
	interval int64 // since the change before
	step     float64
}

// changeHistory holds a channel's latest changes.
type changeHistory struct {
	ring   [format2.AlignerChanges]change
	count  int   // of all that were added
	latest int64 // the time of the latest, or of the first sample
}

func (h *changeHistory) add(at int64, step float64) {
	h.ring[h.count%len(h.ring)] = change{time: at, interval: at - h.latest, step: step}
	h.count++
	h.latest = at
}

// forgetEarlier keeps only the latest change.
func (h *changeHistory) forgetEarlier() {
	h.ring[0] = *h.back(0)
	h.count = 1
}

// known is how many changes are remembered, up to a limit.
func (h *changeHistory) known(limit int) int { return min(h.count, len(h.ring), limit) }

// back returns the change that came so many before the latest.
func (h *changeHistory) back(n int) *change { return &h.ring[(h.count-1-n)%len(h.ring)] }

func (h *changeHistory) smallestStep() float64 {
	smallest := math.Inf(1)
	for i := range h.known(len(h.ring)) {
		smallest = min(smallest, math.Abs(h.ring[i].step))
	}
	return smallest
}

// shortestInterval is that among the latest n changes.
func (h *changeHistory) shortestInterval(n int) int64 {
	shortest := int64(math.MaxInt64)
	for i := range h.known(n) {
		shortest = min(shortest, h.back(i).interval)
	}
	return shortest
}

// endsInSuccessiveRows reports whether no value was repeated before any of the latest n changes.
func (h *changeHistory) endsInSuccessiveRows(n int, row int64) bool {
	return h.count >= n && h.latest-h.back(n-1).time+h.back(n-1).interval < int64(n)*row+row/2
}

// continues reports whether a change goes the same way as the one before it.
func (h *changeHistory) continues(n int) bool {
	return n+1 < h.known(len(h.ring)) && h.back(n).step*h.back(n+1).step > 0
}

// isWave reports whether the latest n changes go up and down in a pattern that repeats exactly.
// A generated signal does so, and a measured one does not.
func (h *changeHistory) isWave(n int) bool {
	for period := 2; period <= n/2; period++ {
		repeats, turns := true, false
		for i := 0; i+period < n && repeats; i++ {
			step := h.back(i).step
			repeats = math.Abs(step-h.back(i+period).step) <= 1e-6*math.Abs(step)
			turns = turns || !h.continues(i)
		}
		if repeats && turns {
			return true
		}
	}
	return false
}
