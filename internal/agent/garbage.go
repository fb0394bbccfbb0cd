package agent

import (
	"os"
	"runtime/debug"
)

const (
	manyPoints = 200
	// leanGarbage is in per cent of the live heap.
	leanGarbage = 20
)

// limitGarbage keeps a large plant's memory from doubling between collections, unless GOGC says otherwise.
// Most of that memory is open cycles, which hold no pointers, so collecting more often costs little.
func limitGarbage(points int) {
	if points >= manyPoints && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(leanGarbage)
	}
}
