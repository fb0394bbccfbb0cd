package counting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

const (
	defaultBlockSize = 4096
	minBlockSize     = 64
	// roundOff is the smallest gate, far below any gauge's resolution.
	roundOff = 1e-13
)

// Options configure a [Counter]. The zero value is the improved method with no gate.
type Options struct {
	Method Method
	// Gate is the largest strain range that is dropped as noise, in the unit of the points: 20e-6 for 20 µε.
	// Without a gate, noise adds path length, and so weight in the frame, to every hold.
	Gate float64
	// BlockSize is the number of kept points in a block; 0 means 4096.
	BlockSize int
	FNP       Weighting
	// Timing asks for each cycle's Period and each frame's Covariance.
	Timing bool
}

// timed reports whether holds must be measured.
func (o Options) timed() bool { return o.Timing || o.FNP == ByTime }

// Weighting says over what f_NP is averaged.
type Weighting int

const (
	// ByLength averages along the block's path (Morishita 2016, eq. 3.16).
	ByLength Weighting = iota
	// PerCycle averages along each cycle's own part of it (Morishita 2016, §3.4).
	PerCycle
	// ByTime averages over the block's time, so that holds count (Itoh 2001, eq. 5).
	// Between kept points the path is taken to move at a steady speed.
	ByTime
	// Local averages along each cycle's own loop, about that loop's centre of gravity, and turns axis I to the
	// cycles that do most damage. Other load then takes little or nothing from a cycle, if axis I alone is summed.
	// It is our own extension of [Improved]. With [Conventional], and for a repeated path, it means [ByLength].
	Local
)

// Ranker tells a [Counter] which cycles matter most.
type Ranker interface {
	// Damage is that of a cycle, in any unit. It must depend on the cycle alone, whose Period is only an estimate.
	Damage(Cycle) float64
}

// rules are all that decides how a block is counted.
type rules struct {
	Options
	ranker Ranker // or nil
}

func (r *rules) rank(c Cycle) float64 {
	if r.ranker == nil {
		return c.Count * typicalDamage((1+c.FNP/2)*c.Range)
	}
	return r.ranker.Damage(c)
}

// Counter counts a path of any length. Make it with [NewCounter]. It is not safe for concurrent use.
//
// The cycles of a path are those that Add has returned, which are final, and
// those that Open returns, which later points may change.
type Counter struct {
	options rules
	gate    gate
	levels  cascade
}

// NewCounter returns a Counter with no history.
func NewCounter(options Options) (*Counter, error) {
	options.BlockSize = cmp.Or(options.BlockSize, defaultBlockSize)
	switch {
	case options.Method != Improved && options.Method != Conventional:
		return nil, fmt.Errorf("unknown counting method %d", options.Method)
	case options.FNP < ByLength || options.FNP > Local:
		return nil, fmt.Errorf("unknown weighting %d of f_NP", options.FNP)
	case !(options.Gate >= 0) || math.IsInf(options.Gate, 1):
		return nil, errors.New("the gate must be a finite strain, zero or more")
	case options.BlockSize < minBlockSize:
		return nil, fmt.Errorf("a block must hold at least %d points", minBlockSize)
	}
	options.Gate = max(options.Gate, roundOff)
	if options.FNP == Local && options.Method == Conventional {
		options.FNP = ByLength
	}
	return &Counter{
		options: rules{Options: options},
		gate:    gate{width: options.Gate, timed: options.timed()},
	}, nil
}

// RankBy gives the damage by which [Local] chooses axis I. Until it is called, or after it is called
// with nil, damage is taken to rise with the fifth power of (1 + f_NP/2) Range.
func (c *Counter) RankBy(ranker Ranker) { c.options.ranker = ranker }

// Add takes the next point and returns the blocks that it completes, usually
// none. A strain that is not finite is refused and leaves the Counter unchanged.
func (c *Counter) Add(p Point) ([]Block, error) {
	if c.options.BlockSize == 0 {
		return nil, errors.New("make the counter with NewCounter first")
	}
	if !p.Strain.usable() {
		return nil, fmt.Errorf("strain %v is not a usable number", p.Strain)
	}
	// It is filled field by field, as a whole copy of p, which was just written, would stall the processor.
	var next keptPoint
	next.Time = p.Time
	next.Strain = p.Strain
	next.Temperature = p.Temperature
	next.Stress = p.Stress
	next.hottest = p.Temperature
	if !c.gate.add(&next) {
		return nil, nil
	}
	c.levels.extend(0, &c.gate.anchor)
	var blocks []Block
	for level := 0; level < len(c.levels) && c.levels[level].size() >= c.options.BlockSize; level++ {
		blocks = append(blocks, c.levels.promote(level, &c.options)...)
	}
	return blocks, nil
}

// Open returns the cycles not yet booked, as if the path ended now, with the
// residue as half cycles. It leaves the Counter unchanged.
func (c *Counter) Open() []Block { return c.open(false) }

// OpenRepeated is like Open for a path that repeats without end: it returns to
// the first point and closes the residue into whole cycles.
func (c *Counter) OpenRepeated() []Block { return c.open(true) }

func (c *Counter) open(repeated bool) []Block {
	tip, ok := c.gate.pending()
	if !ok {
		return nil
	}
	levels := c.levels.clone()
	levels.extend(0, &tip)
	if tip.heldAfter > 0 { // the hold that is still going on
		tip.Time += int64(float64(tip.heldAfter) * 1e9)
		tip.heldBefore = 0
		tip.heldAfter = 0
		levels.extend(0, &tip)
	}
	top := len(levels) - 1
	options := c.options
	if repeated && options.FNP == Local {
		options.FNP = ByLength
	}
	if repeated {
		first := levels[top].first()
		first.Time = tip.Time + int64(float64(first.heldBefore)*1e9)
		first.hottest = first.Temperature
		levels.extend(0, &first)
	}
	var blocks []Block
	for level := range top {
		if levels[level].size() > 1 {
			blocks = append(blocks, levels.promote(level, &options)...)
		}
	}
	whole := countLevel(&levels[top], top, &options)
	defer whole.release()
	return append(blocks, whole.finish(repeated)...)
}

// Clone returns an independent copy. It is cheap, as the two share the points that they hold.
func (c *Counter) Clone() *Counter {
	return &Counter{options: c.options, gate: c.gate, levels: c.levels.clone()}
}
