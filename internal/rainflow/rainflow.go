// Package rainflow finds the cycles of one signal by the four-point rule. With the
// residue taken as half cycles, it gives the results of ASTM E1049.
//
// A [Count] takes a whole signal, and a [Stream] one sample at a time. Of a run of
// equal samples, the first is the reversal.
package rainflow

import "slices"

// batch is how many samples are searched for reversals at a time, which keeps those in the nearest cache.
const batch = 512

// Cycle is a closed cycle between two reversals.
type Cycle struct{ From, To int32 }

// Count is the cycles of a signal, by the indices of their samples.
// The zero value is ready for [Count.Find], which reuses its memory.
type Count struct {
	Closed  []Cycle // in the order in which they close, so inner ones first
	Residue []int32 // the reversals that are left; the last is the latest extreme

	// heights holds each of the residue's values, negated in a valley, so
	// that one comparison tells whether a reversal reaches another of its kind.
	heights []float64
}

// Find counts a signal, which holds no NaN and fewer than 2³¹ samples.
func (c *Count) Find(signal []float64) {
	c.Closed = c.Closed[:0]
	c.Residue = c.Residue[:0]
	c.heights = c.heights[:0]
	if len(signal) == 0 {
		return
	}
	start := slices.IndexFunc(signal, func(x float64) bool { return x != signal[0] })
	if start < 0 {
		c.Residue = append(c.Residue, 0)
		return
	}
	rising := bit(signal[start] > signal[0])
	sign := float64(1 - 2*rising) // of the next reversal's height
	c.Residue = append(c.Residue, 0)
	c.heights = append(c.heights, sign*signal[0])
	sign = -sign
	var turns [2 * batch]int32
	for ; start < len(signal); start += batch {
		var found int
		found, rising = findTurns(&turns, rising, signal[:min(start+batch, len(signal))], start)
		sign = c.push(signal, turns[:found], sign)
		turns[0] = turns[found]
	}
	c.push(signal, turns[:1], sign)
}

// findTurns follows a signal from start on. Each sample overwrites the latest extreme, at turns[last], or
// moves on to the next entry if the signal has turned. In noise no processor could predict a branch on that.
func findTurns(turns *[2 * batch]int32, wasRising int, signal []float64, start int) (last, isRising int) {
	previous := signal[start-1]
	for i := start; i < len(signal); i++ {
		x := signal[i]
		if x == previous {
			continue
		}
		rising := bit(x > previous)
		last += rising ^ wasRising
		turns[last&(2*batch-1)] = int32(i)
		previous = x
		wasRising = rising
	}
	return last, wasRising
}

// push adds reversals to the residue, and closes the cycles that they complete. It returns the next one's sign.
func (c *Count) push(signal []float64, turns []int32, sign float64) float64 {
	n := len(c.Residue)
	closed := slices.Grow(c.Closed, (len(c.Residue)+len(turns))/2)
	residue := slices.Grow(c.Residue, len(turns))[:n+len(turns)]
	heights := slices.Grow(c.heights, len(turns))[:n+len(turns)]
	for _, i := range turns {
		height := sign * signal[i]
		// Comparing values, not ranges, keeps round-off out of the decision.
		for ; n >= 3 && height >= heights[n-2] && heights[n-3] >= heights[n-1]; n -= 2 {
			closed = append(closed, Cycle{residue[n-2], residue[n-1]})
		}
		residue[n] = i
		heights[n] = height
		sign = -sign
		n++
	}
	c.Closed = closed
	c.Residue = residue[:n]
	c.heights = heights[:n]
	return sign
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
