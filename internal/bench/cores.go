package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
)

const (
	manyPoints = 64
	manySteps  = 8192
)

// measureCores goes by the wall clock, so it needs two cores that have nothing else to do.
func measureCores() ([]figure, error) {
	config, err := configure(lines(manyPoints, boreKeys))
	if err != nil {
		return nil, err
	}
	channels, sources := linesChannels(manyPoints), plantLines(manyPoints)
	samples := make([]ingest.Sample, 0, manySteps*len(channels))
	for step := range manySteps {
		for i := range sources {
			r := sources[i].next()
			for k := range channelNames {
				samples = append(samples, ingest.Sample{Channel: channels[i*len(channelNames)+k], Time: timeOf(step), Value: r.channel(k)})
			}
		}
	}
	var engines [2]*engine.Engine
	together, err := speedUp(func(cores int) error {
		eng, err := engine.New(config.Plant(), 0)
		if err != nil {
			return err
		}
		for batch := range slices.Chunk(samples, batchSteps*len(channels)) {
			eng.AddAll(batch)
		}
		engines[cores-1] = eng
		return nil
	})
	if err == nil && !slices.EqualFunc(engines[0].Points, engines[1].Points, sameDamage) {
		err = errors.New("one core and two give different results")
	}
	together.what, together.atLeast = fmt.Sprintf("%d points like that of wall, on two cores", manyPoints), 1.7
	apart, failure := measureApart()
	return []figure{together, apart}, errors.Join(err, failure)
}

func sameDamage(a, b *engine.Point) bool {
	first, _ := outlook.Assess(a)
	second, _ := outlook.Assess(b)
	return first.FatigueDamage == second.FatigueDamage && first.CreepDamage == second.CreepDamage
}

// measureApart shows what the machine allows. Two virtual cores may be halves of one real core.
func measureApart() (figure, error) {
	config, err := configure(plantBore.config)
	if err != nil {
		return figure{}, err
	}
	record := plantRecord(manyPoints * manySteps / 2)
	apart, err := speedUp(func(int) error {
		var failures [2]error
		var both sync.WaitGroup
		for i := range failures {
			both.Go(func() { _, failures[i] = throughEngine(config, record, inBatches) })
		}
		both.Wait()
		return errors.Join(failures[:]...)
	})
	apart.what = "  two engines that share nothing"
	return apart, err
}

// speedUp runs a job on one core and on two in turn, and compares their best rounds.
func speedUp(job func(cores int) error) (figure, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var best, busy [2]float64 // seconds, and CPU time over those
	for round := range rounds {
		for i := range best {
			runtime.GOMAXPROCS(i + 1)
			runtime.GC()
			start, startCPU := time.Now(), cpuTime()
			if err := job(i + 1); err != nil {
				return figure{}, err
			}
			if elapsed := time.Since(start).Seconds(); round == 0 || elapsed < best[i] {
				best[i], busy[i] = elapsed, (cpuTime()-startCPU).Seconds()/elapsed
			}
		}
	}
	return figure{value: best[0] / best[1], unit: ratio, note: fmt.Sprintf("%.2f s with %.2f cores busy, against %.2f s with %.2f", best[1], busy[1], best[0], busy[0])}, nil
}
