package counting

import (
	"math"
	"slices"
	"sync"

	"github.com/pipewarden/pipewarden/internal/rainflow"
)

// roundOffShare of a block's extent is the largest range on axes II and III that is
// taken for round-off, which in a recording includes its printed digits.
const roundOffShare = 1e-5

// blockCount is a path with its frame and the rainflow count of each axis.
type blockCount struct {
	options rules
	path    []keptPoint
	line    polyline
	block   Block
	axes    [3]axisCount // with no cycles or residue for an axis within its floor
	floors  [3]float64   // the largest range on each axis that is no cycle
	// claimed is, per axis, the share of each segment that belongs to a cycle already booked.
	claimed  [3][]float64
	extent   float64 // the largest range on any axis
	straight bool    // the path keeps to axis I, but for round-off
	// leastOwnFNP is the range from which a cycle on axis I takes the f_NP of its own loop, and not the frame's.
	leastOwnFNP float64

	// A block that is counted in parts has a count for each axis I. Each books the cycles at the points that it owns.
	others []*blockCount
	owners []uint8 // by point; nil if the block is whole
	owner  uint8

	// These are working space for the search of the worst axis.
	trialCount axisCount
	swings     []swing
	loop       ownLoop
}

// blockCountPool shares among all Counters the megabyte that counting a block needs for a moment.
var blockCountPool = sync.Pool{New: func() any { return new(blockCount) }}

// countLevel finds the frame of a level and counts its axes. The caller must release the result.
func countLevel(points *level, height int, options *rules) *blockCount {
	c := blockCountPool.Get().(*blockCount)
	c.options = *options
	c.path = points.appendTo(c.path[:0])
	c.claimed = [3][]float64{}
	c.leastOwnFNP = math.Inf(1)
	c.block = Block{Level: height, Frame: c.line.frame(c.path, options.Method)}
	if options.timed() {
		c.addTiming()
	}
	c.countAxes()
	return c
}

// countAxes counts each axis of the block's frame.
func (c *blockCount) countAxes() {
	options := &c.options
	var spans [3]float64
	for i := range c.axes {
		spans[i] = c.axes[i].project(c.path, c.block.Frame.Axes[i])
	}
	c.extent = max(spans[0], spans[1], spans[2])
	c.straight = max(spans[1], spans[2]) <= roundOffShare*c.extent
	roundOffRange := max(options.Gate, roundOffShare*c.extent)
	c.floors = [3]float64{options.Gate, roundOffRange, roundOffRange}
	var cycles int
	for i := range c.axes {
		r := &c.axes[i]
		if spans[i] > c.floors[i] {
			r.count(c.path)
			cycles += len(r.closed) + len(r.residue)
		}
	}
	c.block.Cycles = make([]Cycle, 0, cycles)
}

func (c *blockCount) release() {
	c.block = Block{}
	c.options = rules{}
	c.others = nil
	c.owners = nil
	blockCountPool.Put(c)
}

// book adds a cycle to the block, unless it is within its axis's floor, or belongs to another part.
func (c *blockCount) book(axis int, s swing) {
	r := &c.axes[axis]
	if r.size(s.loop) <= c.floors[axis] {
		return
	}
	owned := c.ownedShare(&s)
	if owned == 0 {
		return
	}
	c.block.Cycles = append(c.block.Cycles, c.describe(r, &s))
	cycle := &c.block.Cycles[len(c.block.Cycles)-1]
	cycle.Axis = axis + 1
	if axis == 0 && cycle.Range >= c.leastOwnFNP {
		cycle.FNP = c.loop.measure(c.path, r.values, c.block.Frame.Axes[0], &s)
	}
	if c.options.Timing || c.options.FNP == PerCycle {
		c.measureCycle(cycle, s.loop)
	}
	cycle.Count *= owned
}

// describe gives a swing as a cycle on axis I, with the block's f_NP and no period.
func (c *blockCount) describe(r *axisCount, s *swing) Cycle {
	from := &c.path[s.from]
	to := &c.path[s.to]
	return Cycle{
		Axis:        1,
		Start:       min(from.Time, to.Time),
		End:         max(from.Time, to.Time),
		Range:       r.size(s.loop),
		Mean:        (r.values[s.from] + r.values[s.to]) / 2,
		Count:       s.count,
		Temperature: hotter(from.Temperature, s.hottest),
		MeanStress:  (from.Stress + to.Stress) / 2,
		FNP:         c.block.Frame.FNP,
	}
}

// finish books everything, for the top of the cascade.
func (c *blockCount) finish(repeated bool) (blocks []Block) {
	if c.options.FNP == Local {
		c.turnToWorst(everyCycle)
	}
	for _, count := range c.counts() {
		count.bookAll(repeated)
		blocks = append(blocks, count.block)
	}
	return blocks
}

func (c *blockCount) bookAll(repeated bool) {
	for axis := range c.axes {
		r := &c.axes[axis]
		if repeated {
			r.repeat()
		}
		for _, l := range r.closed {
			c.book(axis, r.closedSwing(l))
		}
		for i := range len(r.residue) - 1 {
			c.book(axis, halfSwing(r.residue, i, len(c.path)))
		}
	}
}

// split books the closed cycles that the level above will not see, and returns
// the skeleton that it will. The skeleton has at most limit points, besides the
// path's two ends.
func (c *blockCount) split(limit int) (blocks []Block, skeleton []keptPoint) {
	indices := c.chooseSkeleton(limit)
	for _, count := range c.counts() {
		count.bookAllBut(indices)
		blocks = append(blocks, count.block)
	}
	return blocks, c.skeleton(indices)
}

// bookAllBut books the closed cycles, except those that a skeleton holds.
func (c *blockCount) bookAllBut(skeleton []int) {
	var held skeletonCycles
	for axis := range c.axes {
		r := &c.axes[axis]
		held.find(r.values, skeleton)
		r.closed = slices.DeleteFunc(r.closed, func(l loop) bool { return held.take(r.values[l.from], r.values[l.to]) })
		if axis == 0 && c.options.FNP == Local {
			r.closed = c.withoutNearlyHeld(r.closed, &held)
		}
		for _, l := range r.closed {
			c.book(axis, r.closedSwing(l))
		}
	}
}

// skeletonCycles are the closed cycles of a skeleton on one axis. Matching them by value,
// not by position, is indifferent to which of two equal peaks a count picks.
type skeletonCycles struct {
	counts   map[[2]float64]int // by their lower and upper ends
	occupied [1 << 12]bool      // by slot; most of a block's cycles find theirs empty, and skip the map

	values []float64
	found  rainflow.Count
}

// find counts the values at some indices.
func (h *skeletonCycles) find(values []float64, indices []int) {
	h.values = resized(h.values, len(indices))
	for n, i := range indices {
		h.values[n] = values[i]
	}
	h.found.Find(h.values)
	h.counts = make(map[[2]float64]int, len(h.found.Closed))
	for _, c := range h.found.Closed {
		a, b := h.values[c.From], h.values[c.To]
		h.counts[[2]float64{min(a, b), max(a, b)}]++
		h.occupied[slot(a, b)] = true
	}
}

// take removes a cycle between two values, and reports whether there was one.
func (h *skeletonCycles) take(a, b float64) bool {
	if !h.occupied[slot(a, b)] {
		return false
	}
	key := [2]float64{min(a, b), max(a, b)}
	if h.counts[key] == 0 {
		return false
	}
	h.counts[key]--
	return true
}

// slot hashes a cycle's range to 12 bits, by multiplying with 2⁶⁴ over the golden ratio.
func slot(a, b float64) uint64 { return math.Float64bits(math.Abs(a-b)) * 0x9e3779b97f4a7c15 >> 52 }
