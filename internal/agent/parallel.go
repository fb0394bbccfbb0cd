package agent

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// eachInParallel does n jobs on as many cores as there are.
func eachInParallel(n int, job func(i int)) {
	var taken atomic.Int64
	work := func() {
		for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
			job(i)
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// inParallel is [eachInParallel] for jobs that can fail. It returns the error of the first, in their order, that does.
func inParallel(n int, job func(i int) error) error {
	failures := make([]error, n)
	eachInParallel(n, func(i int) { failures[i] = job(i) })
	return cmp.Or(failures...)
}
