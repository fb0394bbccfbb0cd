package main

import (
	"math"
	"sync"
)

const baselineSamples = 10_000_000

var baselineNoise = sync.OnceValue(func() []float64 { return autoregressive(baselineSamples, 0) })

// baseline is the reference for speeds on one core: the textbook loop on white noise.
func baseline() job { return new(textbookCounter).job(baselineNoise()) }

// textbookCounter is the four-point rainflow count as it is usually written. It keeps
// its memory from round to round, so that only counting is timed.
type textbookCounter struct {
	cycles  [][2]float64 // Each has the values at its two ends.
	residue []float64
}

func (t *textbookCounter) job(signal []float64) job {
	return job{samples: len(signal), run: func() error {
		t.count(signal)
		return nil
	}}
}

// count is one loop on purpose. Every speed is a ratio to it, so a change in its speed would change them all.
func (t *textbookCounter) count(signal []float64) {
	cycles := t.cycles[:0]
	stack := t.residue[:0]
	stack = append(stack, signal[0])
	last := signal[0]
	slope := 0.0
	for i := 1; i <= len(signal); i++ {
		peak := last
		turned := true // The last sample is a reversal.
		if i < len(signal) {
			step := signal[i] - last
			if step == 0 {
				continue
			}
			turned = step*slope < 0
			last = signal[i]
			slope = step
		}
		if !turned {
			continue
		}
		for n := len(stack); n >= 3; n -= 2 {
			a, b, c := stack[n-3], stack[n-2], stack[n-1]
			if inner := math.Abs(c - b); inner > math.Abs(b-a) || inner > math.Abs(peak-c) {
				break
			}
			cycles = append(cycles, [2]float64{b, c})
			stack = stack[:n-2]
		}
		stack = append(stack, peak)
	}
	t.cycles = cycles
	t.residue = stack
}
