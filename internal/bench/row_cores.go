package main

import (
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	coresPoints = 64
	coresSteps  = 8192
)

// measureCores goes by the wall clock, so it needs two cores that have nothing else to do.
func measureCores(h testkit.Host) []figure {
	return []figure{measureOneEngine(h), measureTwoEngines(h)}
}

func measureOneEngine(h testkit.Host) figure {
	plant := newPlant(boreRosette, coresPoints)
	config := plant.config(h, "")
	samples := interleavedSamples(plant, coresSteps)
	engineOn := map[int]*engine.Engine{} // It has the latest that ran on each number of cores.
	speed := speedUpOnTwoCores(func(cores int) {
		e := newEngine(h, config)
		for batch := range slices.Chunk(samples, batchSteps*plant.points*len(plant.sensors)) {
			e.AddAll(batch)
		}
		engineOn[cores] = e
	})
	for i := range plant.points {
		onOne := resultOf(engineOn[1].Points[i])
		onTwo := resultOf(engineOn[2].Points[i])
		if !sameDamage(&onOne, &onTwo) {
			h.Fatalf("one core and two give different results")
		}
	}
	speed.what = fmt.Sprintf("%d points like that of wall, on two cores", coresPoints)
	speed.atLeast = 1.7
	return speed
}

// interleavedSamples has every channel of the plant at one step before any at the next.
func interleavedSamples(plant uniformPlant, steps int) []ingest.Sample {
	lines := plantLines(plant.points)
	channels := make([][]string, plant.points)
	for point := range channels {
		channels[point] = plant.channels(point)
	}
	samples := make([]ingest.Sample, 0, steps*plant.points*len(plant.sensors))
	for step := range steps {
		for point := range lines {
			r := lines[point].next()
			for k, channel := range channels[point] {
				value := r.of(plant.sensors[k])
				samples = append(samples, ingest.Sample{Channel: channel, Time: timeOf(step), Value: value})
			}
		}
	}
	return samples
}

// measureTwoEngines shows what the machine allows. Two virtual cores may be halves of one real core.
func measureTwoEngines(h testkit.Host) figure {
	config := newPlant(boreRosette, 1).config(h, "")
	record := plantRecord(coresPoints * coresSteps / 2)
	speed := speedUpOnTwoCores(func(int) {
		var engines errgroup.Group
		for range 2 {
			engines.Go(func() error {
				_, err := throughEngine(config, record, addInOneCall)
				return err
			})
		}
		testkit.Must(h, engines.Wait())
	})
	speed.what = "  two engines that share nothing"
	return speed
}

// speedUpOnTwoCores runs something on one core and on two in turn, and compares their best rounds.
func speedUpOnTwoCores(run func(cores int)) figure {
	fasterOf := func(best timing, cores int) timing {
		defer limitCores(cores)()
		runtime.GC()
		spent := timed(func() { run(cores) })
		if best.wall == 0 || spent.wall < best.wall {
			return spent
		}
		return best
	}
	var one, two timing
	for range rounds {
		one = fasterOf(one, 1)
		two = fasterOf(two, 2)
	}
	busyCores := func(t timing) float64 { return t.cpu.Seconds() / t.wall.Seconds() }
	return figure{
		value: one.wall.Seconds() / two.wall.Seconds(),
		unit:  ratio,
		note: fmt.Sprintf("%.2f s with %.2f cores busy, against %.2f s with %.2f",
			two.wall.Seconds(), busyCores(two), one.wall.Seconds(), busyCores(one)),
	}
}
