package main

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/rainflow"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// measureRainflow compares the counter behind every axis of every block with the textbook loop.
func measureRainflow(h testkit.Host) []figure {
	white := baselineNoise()
	smooth := autoregressive(baselineSamples, 0.95)
	var ours rainflow.Count
	var textbook textbookCounter
	for _, signal := range [][]float64{white, smooth} {
		ours.Find(signal)
		textbook.count(signal)
		sameEnds := func(cycle rainflow.Cycle, ends [2]float64) bool {
			return ends == [2]float64{signal[cycle.From], signal[cycle.To]}
		}
		if !slices.EqualFunc(ours.Closed, textbook.cycles, sameEnds) {
			h.Fatalf("the two counters find different cycles")
		}
	}
	ourJob := func(signal []float64) job {
		return job{samples: len(signal), run: func() error {
			ours.Find(signal)
			return nil
		}}
	}
	costs := costsOnOneCore(h, textbook.job(white), ourJob(white), textbook.job(smooth), ourJob(smooth))
	return []figure{
		costs[1].speedAgainst(costs[0], "rainflow alone, white noise", 1.3),
		costs[3].speedAgainst(costs[2], "rainflow alone, both on AR(1)", 1.3),
	}
}
