package main

import (
	"fmt"
	"runtime"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// rounds is how often a measurement is repeated. The best round counts, as other programs can only slow one down.
const rounds = 5

// timing is how long something took. Its CPU time is that of the whole
// process, which takes in garbage collection and leaves out other programs.
type timing struct{ wall, cpu time.Duration }

func timed(run func()) timing {
	start := time.Now()
	startCPU := cpuTime()
	run()
	return timing{wall: time.Since(start), cpu: cpuTime() - startCPU}
}

// best returns the lesser of each time. A zero timing stands for no round so far.
func (t timing) best(next timing) timing {
	if t.wall == 0 {
		return next
	}
	return timing{wall: min(t.wall, next.wall), cpu: min(t.cpu, next.cpu)}
}

// job is work on a known number of samples.
type job struct {
	samples int
	run     func() error
}

// sampleCost is what a job spent on one sample.
type sampleCost struct{ nanoseconds, allocations float64 }

// speedAgainst is a figure of how many times as fast as a reference the job was.
func (c sampleCost) speedAgainst(reference sampleCost, what string, atLeast float64) figure {
	return figure{
		what:    what,
		value:   reference.nanoseconds / c.nanoseconds,
		unit:    ratio,
		atLeast: atLeast,
		note: fmt.Sprintf("%s ns a sample, against %s",
			threeDigits(c.nanoseconds), threeDigits(reference.nanoseconds)),
	}
}

// costsOnOneCore runs the jobs in turn, round after round, so that they meet the
// machine under the same load. It returns the cost of each job's best round in CPU time.
func costsOnOneCore(h testkit.Host, jobs ...job) []sampleCost {
	defer limitCores(1)()
	best := make([]sampleCost, len(jobs))
	for round := range rounds {
		for i, j := range jobs {
			cost := j.measure(h)
			if round == 0 || cost.nanoseconds < best[i].nanoseconds {
				best[i] = cost
			}
		}
	}
	return best
}

func (j job) measure(h testkit.Host) sampleCost {
	before := memoryStats().Mallocs
	spent := timed(func() { testkit.Must(h, j.run()) })
	allocations := memoryStats().Mallocs - before
	return sampleCost{
		nanoseconds: float64(spent.cpu) / float64(j.samples),
		allocations: float64(allocations) / float64(j.samples),
	}
}

// limitCores lets Go use so many cores until restore is called.
func limitCores(cores int) (restore func()) {
	previous := runtime.GOMAXPROCS(cores)
	return func() { runtime.GOMAXPROCS(previous) }
}

// memoryStats collects the garbage first, so that HeapAlloc is what is live.
func memoryStats() runtime.MemStats {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats
}

// liveBytes is the heap in use. A sync.Pool keeps its contents through one collection, so they may be counted.
func liveBytes() float64 { return float64(memoryStats().HeapAlloc) }

// liveBytesWithoutPools collects twice, which empties every sync.Pool.
func liveBytesWithoutPools() float64 {
	runtime.GC()
	return liveBytes()
}
