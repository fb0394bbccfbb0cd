package sliding_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestAQueueKeepsItsOrder(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var buffer sliding.Buffer[int]
		var queue []int
		var first, next int
		for _, change := range rapid.SliceOfN(rapid.IntRange(-300, 200), 50, 200).Draw(t, "changes") {
			if change < 0 {
				taken := min(-change, len(queue))
				queue = queue[taken:]
				first += taken
				continue
			}
			queue = buffer.Extend(queue, change)
			for i := len(queue) - change; i < len(queue); i++ {
				queue[i] = next
				next++
			}
			for i, item := range queue {
				if item != first+i {
					t.Fatalf("item %d is %d, want %d", i, item, first+i)
				}
			}
		}
	})
}
